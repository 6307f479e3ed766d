#include "io/text/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "escalier/errors.hpp"
#include "io/text/text.hpp"

namespace escalier::io {
namespace {

using Kind = Token::Kind;

std::optional<Kind> operator_kind(char32_t code) {
  switch (code) {
    case '+':
      return Kind::plus;
    case '-':
    case U'−':
    case U'–':
    case U'‐':
    case U'‑':
      return Kind::minus;
    case '*':
    case U'·':
    case U'×':
    case U'⋅':
    case U'∙':
    case U'∗':
      return Kind::times;
    case '/':
    case U'÷':
    case U'∕':
      return Kind::slash;
    case '^':
      return Kind::caret;
    case '(':
      return Kind::open;
    case ')':
      return Kind::close;
    case '=':
      return Kind::equals;
    default:
      return std::nullopt;
  }
}

std::string describe_stray(char32_t code, std::string_view text) {
  switch (code) {
    case ',':
      return "unexpected comma: write decimals with a point, and each polynomial by itself";
    case U'⁻':
      return "an exponent cannot be negative";
    default:
      return fmt::format("unexpected character {} (U+{:04X})", in_quotes(text),
                         static_cast<std::uint32_t>(code));
  }
}

bool is_function_name(std::string_view word) {
  constexpr std::array<std::string_view, 14> functions = {"sin",  "cos",  "tan", "cot", "sinh",
                                                          "cosh", "tanh", "exp", "log", "ln",
                                                          "sqrt", "abs",  "min", "max"};
  return std::ranges::find(functions, folded(word)) != functions.end();
}

}  // namespace

void SyntaxError::rethrow(std::string_view place, std::string_view text, std::size_t start) const {
  const std::string message =
      fmt::format("{}: {}{}", place, what(), caret_lines(text, start + offset));
  if (is_limit) {
    throw LimitError(message);
  }
  throw InputError(message);
}

int superscript_value(char32_t code) {
  return static_cast<int>(std::u32string_view(U"⁰¹²³⁴⁵⁶⁷⁸⁹").find(code));
}

Names::Names(const std::vector<std::string>& names) : names_(names) {
  for (const std::string& name : names) {
    numbers_.emplace(name, static_cast<algebra::Variable>(numbers_.size()));
    lengths_.push_back(name.size());
  }
  std::ranges::sort(lengths_);
  lengths_.erase(std::unique(lengths_.begin(), lengths_.end()), lengths_.end());
}

const algebra::Variable* Names::find(std::string_view name) const {
  const auto found = numbers_.find(name);
  return found == numbers_.end() ? nullptr : &found->second;
}

std::vector<std::string_view> Names::split(std::string_view word, std::size_t offset) const {
  std::vector<std::uint8_t> ways(word.size() + 1);
  std::vector<std::uint32_t> last_length(word.size() + 1);
  ways[0] = 1;
  for (std::size_t begin = 0; begin < word.size(); ++begin) {
    for (const std::size_t length : lengths_) {
      const std::size_t end = begin + length;
      if (ways[begin] > 0 && end <= word.size() && find(word.substr(begin, length)) != nullptr) {
        ways[end] = static_cast<std::uint8_t>(std::min(2, ways[end] + ways[begin]));
        last_length[end] = static_cast<std::uint32_t>(length);
      }
    }
  }
  if (ways.back() > 1) {
    throw SyntaxError(
        offset, in_quotes(word) + " splits into declared names in several ways; write the * signs");
  }
  if (ways.back() == 0) {
    std::string hint;
    const std::string_view stem = word.substr(0, word.find_last_not_of("0123456789") + 1);
    const auto similar = std::ranges::find(names_, folded(word), folded);
    if (find(stem) != nullptr) {
      hint = "; a power is written with ^, a product with *";
    } else if (similar != names_.end()) {
      hint = fmt::format("; did you mean {}?", in_quotes(*similar));
    }
    throw SyntaxError(offset,
                      fmt::format("{} is not a declared variable{}", in_quotes(word), hint));
  }
  std::vector<std::string_view> parts;
  for (std::size_t end = word.size(); end > 0; end -= last_length[end]) {
    parts.push_back(word.substr(end - last_length[end], last_length[end]));
  }
  return parts;
}

Lexer::Lexer(std::string_view text, const Names& names) : text_(text), names_(names) { advance(); }

Token Lexer::take() {
  const Token taken = token_;
  advance();
  return taken;
}

void Lexer::advance() {
  token_ = {};
  Character character = character_at(text_, next_);
  for (; is_space(character.code); character = character_at(text_, next_)) {
    token_.starts_line = token_.starts_line || character.code == '\n';
    next_ += character.bytes;
  }
  token_.offset = next_;
  if (character.bytes == 0) {
    return;
  }
  if (!queued_names_.empty() || starts_name(character.code)) {
    read_word();
  } else if (is_digit(character.code) ||
             (character.code == '.' && is_digit(character_at(text_, next_ + 1).code))) {
    read_number();
  } else if (const std::optional<Kind> kind = operator_kind(character.code)) {
    const std::string_view two = text_.substr(next_, 2);
    token_.kind = two == "**" ? Kind::caret : *kind;
    next_ += two == "**" || two == "==" ? 2 : character.bytes;
  } else if (superscript_value(character.code) >= 0) {
    token_.kind = Kind::superscript;
    for (; superscript_value(character.code) >= 0; character = character_at(text_, next_)) {
      next_ += character.bytes;
    }
  } else {
    throw SyntaxError(next_, describe_stray(character.code, text_.substr(next_, character.bytes)));
  }
  token_.text = text_.substr(token_.offset, next_ - token_.offset);
}

void Lexer::read_number() {
  const auto skip_digits = [&](std::size_t position) {
    while (position < text_.size() && is_digit(text_[position])) {
      ++position;
    }
    return position;
  };
  token_.kind = Kind::number;
  next_ = skip_digits(next_);
  if (character_at(text_, next_).code == '.') {
    next_ = skip_digits(next_ + 1);
  }
  if ((character_at(text_, next_).code | 0x20) != 'e') {
    return;
  }
  const Character sign = character_at(text_, next_ + 1);
  const std::optional<Kind> sign_kind = operator_kind(sign.code);
  const bool is_signed = sign_kind == Kind::plus || sign_kind == Kind::minus;
  const std::size_t digits = next_ + 1 + (is_signed ? sign.bytes : 0);
  const std::size_t end = skip_digits(digits);
  if (end == digits) {
    return;
  }
  // The letter, or any longer part of the word that it starts, might be a declared name.
  for (std::size_t stop = next_ + 1;;) {
    if (names_.find(text_.substr(next_, stop - next_)) != nullptr) {
      throw SyntaxError(next_, fmt::format("{} could be a power of ten or the variable {}; write "
                                           "10^n or a * sign",
                                           in_quotes(text_.substr(next_, end - next_)),
                                           in_quotes(text_.substr(next_, stop - next_))));
    }
    const Character more = character_at(text_, stop);
    if (!continues_name(more.code) || stop - next_ > 256) {
      break;
    }
    stop += more.bytes;
  }
  next_ = end;
}

void Lexer::read_word() {
  token_.kind = Kind::name;
  if (queued_names_.empty()) {
    std::size_t end = next_;
    for (Character c = character_at(text_, end); continues_name(c.code);
         c = character_at(text_, end)) {
      end += c.bytes;
    }
    const std::string_view word = text_.substr(next_, end - next_);
    if (const algebra::Variable* variable = names_.find(word)) {
      token_.variable = *variable;
      next_ = end;
      return;
    }
    if (is_function_name(word) && trim(text_.substr(end, 4)).starts_with('(')) {
      throw SyntaxError(next_, fmt::format("{} is a function, not a polynomial", in_quotes(word)));
    }
    queued_names_ = names_.split(word, next_);
  }
  token_.variable = *names_.find(queued_names_.back());
  next_ += queued_names_.back().size();
  queued_names_.pop_back();
}

}  // namespace escalier::io
