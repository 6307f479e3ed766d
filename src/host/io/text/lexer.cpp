#include "io/text/lexer.hpp"

#include <fmt/format.h>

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
    case '{':
      return Kind::open_brace;
    case '}':
      return Kind::close_brace;
    case '<':
    case '>':
    case U'≠':
    case U'≤':
    case U'≥':
    case U'⩽':
    case U'⩾':
      return Kind::relation;
    default:
      return std::nullopt;
  }
}

std::string describe_stray(char32_t code, std::string_view text) {
  switch (code) {
    case ',':
      return "unexpected comma: write decimals with a point, and each polynomial by itself";
    case U'⁻':
      return "write a negative exponent as ^-1";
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

/// Whether a word and the whole numbers in brackets after it may be a call, as in Rational(1, 2),
/// Binomial[4, 2], QQ(3) or S(1)/2, rather than a name with indices.
bool looks_like_a_call(std::string_view word, char32_t bracket, char32_t following) {
  constexpr std::array<std::string_view, 12> letters = {"alpha", "delta", "epsilon", "eta",
                                                        "theta", "kappa", "lambda",  "rho",
                                                        "sigma", "tau",   "phi",     "omega"};
  const auto is_capital = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
  const bool is_long = word.size() > 2 && std::ranges::all_of(word, [&](char letter) {
                         return is_capital(static_cast<char>(letter & ~0x20));
                       });
  if (bracket != '(') {
    return bracket == '[' && is_long && is_capital(word[0]);
  }
  return (is_long && std::ranges::count(letters, word) == 0) || word == "QQ" || word == "ZZ" ||
         word == "RR" || (word == "S" && following == '/');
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

std::string radicand_text(const Token& root) {
  if (is_digit(character_at(root.text, 0).code) || root.text.starts_with('.')) {
    return std::string(root.text.substr(0, root.text.find_first_of(" ^*")));
  }
  std::string digits;
  for (std::size_t offset = 0; offset < root.text.size();
       offset += character_at(root.text, offset).bytes) {
    const char32_t code = character_at(root.text, offset).code;
    if (is_digit(code) || code == '.' || code == '/' || operator_kind(code) == Kind::minus) {
      digits += code < 0x80 ? static_cast<char>(code) : '-';
    }
  }
  return digits.empty() ? "-1" : digits;
}

Lexer::Lexer(std::string_view text, const Names& names, Dialect dialect)
    : text_(text), names_(names), dialect_(dialect) {
  advance();
}

Token Lexer::take() {
  const Token taken = token_;
  advance();
  return taken;
}

void Lexer::advance() {
  const bool follows_number = token_.kind == Kind::number;
  const bool follows_caret = token_.kind == Kind::caret;
  token_ = {.follows_closely = true};
  Character character = character_at(text_, next_);
  for (; is_space(character.code); character = character_at(text_, next_)) {
    token_.starts_line = token_.starts_line || character.code == '\n';
    token_.follows_closely = false;
    next_ += character.bytes;
  }
  token_.offset = next_;
  if (character.bytes == 0 || (character.code == ';' && trim(text_.substr(next_ + 1)).empty())) {
    return;
  }
  if (!queued_names_.empty()) {
    read_queued();
  } else if (starts_name(character.code)) {
    read_word(follows_number && token_.follows_closely);
  } else if (is_digit(character.code) ||
             (character.code == '.' && is_digit(character_at(text_, next_ + 1).code))) {
    read_number();
    if (dialect_.has_roots && !follows_caret) {
      read_half_power();
    }
  } else if (character.code == U'√' && dialect_.has_roots) {
    read_root(next_ + character.bytes);
  } else if (superscript_value(character.code) >= 0) {
    token_.kind = Kind::superscript;
    for (; superscript_value(character.code) >= 0; character = character_at(text_, next_)) {
      next_ += character.bytes;
    }
  } else {
    read_operator(character.code, character.bytes);
  }
  token_.text = text_.substr(token_.offset, next_ - token_.offset);
}

void Lexer::read_operator(char32_t code, std::size_t bytes) {
  const char second = next_ + 1 < text_.size() ? text_[next_ + 1] : '\0';
  const auto is = [&](const char* two) { return text_[next_] == two[0] && second == two[1]; };
  const std::optional<Kind> kind = is("!=")   ? Kind::relation
                                   : is("**") ? Kind::caret
                                              : operator_kind(code);
  if (!kind) {
    throw SyntaxError(next_, describe_stray(code, text_.substr(next_, bytes)));
  }
  if (is("//") && !dialect_.has_double_slash) {
    throw SyntaxError(next_, "here // drops a remainder, which is not read; write /");
  }
  token_.kind = *kind;
  const bool is_pair = (second == '=' && *kind >= Kind::equals) || is("**") || is("//") || is("<>");
  next_ += is_pair ? 2 : bytes;
}

std::size_t Lexer::digits_end(std::size_t offset) const {
  while (offset < text_.size() && is_digit(text_[offset])) {
    ++offset;
  }
  return offset;
}

/// With the variables x and a, `0xa` is a product.
bool Lexer::is_hexadecimal() const {
  if (text_[next_] != '0' || character_at(text_, next_ + 1).code != 'x') {
    return false;
  }
  const std::string_view word = text_.substr(next_ + 1, word_end(text_, next_ + 1) - next_ - 1);
  return word.size() > 1 &&
         word.find_first_not_of("0123456789abcdefABCDEF", 1) == std::string_view::npos &&
         (dialect_.infers || names_.split(word, dialect_.is_short).ways == 0);
}

void Lexer::read_number() {
  token_.kind = Kind::number;
  if (is_hexadecimal()) {
    next_ = word_end(text_, next_ + 1);
    return;
  }
  next_ = digits_end(next_);
  if (dialect_.is_short) {
    const bool is_fraction =
        character_at(text_, next_).code == '/' && digits_end(next_ + 1) > next_ + 1;
    next_ = is_fraction ? digits_end(next_ + 1) : next_;
    if (next_ == token_.offset) {
      throw SyntaxError(next_, "write this decimal as a fraction");
    }
    return;
  }
  if (character_at(text_, next_).code == '.') {
    next_ = digits_end(next_ + 1);
  }
  if (text_.substr(next_, 2) == "*^") {
    const std::size_t digits = next_ + (character_at(text_, next_ + 2).code == '-' ? 3 : 2);
    next_ = digits_end(digits) > digits ? digits_end(digits) : next_;
    return;
  }
  if ((character_at(text_, next_).code | 0x20) != 'e') {
    return;
  }
  const Character sign = character_at(text_, next_ + 1);
  const std::optional<Kind> sign_kind = operator_kind(sign.code);
  const bool is_signed = sign_kind == Kind::plus || sign_kind == Kind::minus;
  const std::size_t digits = next_ + 1 + (is_signed ? sign.bytes : 0);
  const std::size_t end = digits_end(digits);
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

/// The radicand is digits alone after `√`, or any number in brackets.
void Lexer::read_root(std::size_t radicand) {
  token_.kind = Kind::root;
  const char32_t open = character_at(text_, radicand).code;
  std::size_t end = digits_end(radicand);
  bool is_number = end > radicand && character_at(text_, end).code != '.';
  if (const std::size_t close = text_.find(open == '[' ? ']' : ')', radicand);
      (open == '(' || open == '[') && close != std::string_view::npos) {
    const std::string inside = without_spaces(text_.substr(radicand + 1, close - radicand - 1));
    const std::size_t sign = inside.starts_with('-') ? 1 : inside.starts_with("−") ? 3 : 0;
    is_number =
        is_digit(character_at(inside, sign).code) && is_digit(inside.back()) &&
        inside.find_first_not_of("0123456789./", sign) == std::string::npos &&
        trim(text_.substr(radicand + 1, close - radicand - 1)).find(' ') == std::string_view::npos;
    end = close + 1;
  }
  if (!is_number) {
    throw SyntaxError(next_,
                      "the square root is a function, not a polynomial, and is read only of a "
                      "number; for the root of p, add a variable r with r^2 = p");
  }
  next_ = end;
}

/// Makes a root of the number that was just read, if `^(1/2)` follows.
void Lexer::read_half_power() {
  const std::string_view number = text_.substr(token_.offset, next_ - token_.offset);
  const std::string_view rest = text_.substr(next_, 16);
  if (const std::size_t sign = rest.find_first_not_of(' ');
      sign == std::string_view::npos || (rest[sign] != '^' && rest[sign] != '*')) {
    return;
  }
  const std::string power = without_spaces(rest.substr(0, rest.find(')') + 1));
  if ((power == "^(1/2)" || power == "**(1/2)") &&
      number.find_first_not_of("0123456789.") == std::string_view::npos) {
    token_.kind = Kind::root;
    next_ += rest.find(')') + 1;
  }
}

void Lexer::read_word(bool follows_number) {
  token_.kind = Kind::name;
  const std::size_t end = word_end(text_, next_);
  const std::string_view word = text_.substr(next_, end - next_);
  const algebra::Variable* variable = names_.find(word);
  std::size_t known_end = end;
  std::size_t longest = end;
  for (std::size_t count = 0; count < 16 && index_end(text_, longest) > longest; ++count) {
    longest = index_end(text_, longest);
    if (const auto* indexed = names_.find(without_spaces(text_.substr(next_, longest - next_)))) {
      variable = indexed;
      known_end = longest;
    }
  }
  // After a number, Singular sees only one-letter variables, whatever else the word may name.
  if (dialect_.is_short && follows_number && known_end == end) {
    if (Names::Splitting letters = names_.split(word, true, 1); letters.ways == 1) {
      queued_names_ = std::move(letters.parts);
      return read_queued();
    }
  }
  const char32_t after = character_at(text_, end).code;
  if (variable == nullptr && dialect_.has_roots) {
    if ((word == "sqrt" && after == '(') || (word == "Sqrt" && after == '[')) {
      return read_root(end);
    }
    if (longest == end && (word == "I" || (word == "i" && dialect_.has_small_i) ||
                           (word == "im" && dialect_.infers))) {
      token_.kind = Kind::root;
      next_ = end;
      return;
    }
  }
  if (variable == nullptr && is_function_name(word) &&
      (after == '[' || trim(text_.substr(end, 4)).starts_with('('))) {
    throw SyntaxError(next_, fmt::format("{} is a function, not a polynomial", in_quotes(word)));
  }
  if (dialect_.infers && longest == end && after == '(') {
    throw SyntaxError(
        next_, fmt::format("{} could be a function or a factor; write a * sign", in_quotes(word)));
  }
  if (dialect_.infers && variable == nullptr && longest > end &&
      looks_like_a_call(word, after, character_at(text_, longest).code)) {
    throw SyntaxError(next_, fmt::format("{} could be a function or a name with indices; write the "
                                         "number out, or declare the name under \"variables\"",
                                         in_quotes(word)));
  }
  if (dialect_.infers && variable == nullptr && (folded(word) == "pi" || word == "π")) {
    throw SyntaxError(next_, fmt::format("{} is no algebraic number; to use it as a name, declare "
                                         "it under \"variables\" or \"parameters\"",
                                         in_quotes(word)));
  }
  if (variable != nullptr && (!dialect_.infers || known_end == longest)) {
    token_.variable = *variable;
    next_ = known_end;
  } else if (dialect_.infers) {
    token_.variable = Token::unknown;
    next_ = longest;
  } else {
    Names::Splitting found =
        dialect_.splits_words ? names_.split(word, dialect_.is_short) : Names::Splitting();
    if (found.ways != 1) {
      throw SyntaxError(
          next_,
          found.ways == 0
              ? names_.complaint(text_.substr(next_, longest - next_))
              : in_quotes(word) + " splits into declared names in several ways; write the * signs");
    }
    queued_names_ = std::move(found.parts);
    read_queued();
  }
}

void Lexer::read_queued() {
  const algebra::Variable* variable = names_.find(queued_names_.back());
  token_.kind = variable != nullptr ? Kind::name : Kind::superscript;
  token_.variable = variable != nullptr ? *variable : 0;
  next_ += queued_names_.back().size();
  queued_names_.pop_back();
}

}  // namespace escalier::io
