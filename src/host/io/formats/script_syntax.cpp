#include "io/formats/script_syntax.hpp"

namespace escalier::io {
namespace {

bool opens(char byte) { return byte == '(' || byte == '[' || byte == '{'; }
bool closes(char byte) { return byte == ')' || byte == ']' || byte == '}'; }

/// Just past the string or the pair of brackets that starts at the offset.
std::size_t group_end(std::string_view text, std::size_t offset) {
  std::size_t depth = 0;
  do {
    depth += opens(text[offset]) ? 1 : closes(text[offset]) ? -1 : 0;
    offset = text[offset] == '"' ? std::min(text.size() - 1, text.find('"', offset + 1)) : offset;
  } while (++offset < text.size() && depth > 0);
  return offset;
}

/// Where the chain of names, dots and brackets starts that ends at the offset, as `R.ideal(f)`.
std::size_t chain_start(std::string_view text, std::size_t end) {
  for (std::size_t depth = 0; end > 0; --end) {
    const char byte = text[end - 1];
    if (depth == 0 && !closes(byte) && byte != '.' && byte > 0 && !continues_name(byte)) {
      break;
    }
    depth += closes(byte) ? 1 : opens(byte) ? -1 : 0;
  }
  return end;
}

/// Where Macaulay2's `f g x^2` ends: only indices and powers bind tighter than a call.
std::size_t juxtaposition_end(std::string_view text, std::size_t offset) {
  while (offset < text.size()) {
    const char byte = text[offset];
    if (opens(byte) || byte == '"') {
      offset = group_end(text, offset);
    } else if (closes(byte) ||
               (std::string_view("+-*/%\\,;=<>|&:?!").find(byte) != std::string_view::npos &&
                text.substr(offset - 1, 2) != "_*")) {
      break;
    } else {
      ++offset;
    }
  }
  return offset;
}

bool starts_argument(std::string_view text) {
  return !text.empty() && (text[0] == '(' || text[0] == '{' || text[0] == '"' ||
                           (text[0] != '_' && starts_name(character_at(text, 0).code)));
}

std::optional<Call> method_call_in(std::string_view text) {
  const Pieces links = split_outside(text, ".");
  if (links.size() < 2) {
    return std::nullopt;
  }
  const std::optional<std::string_view> inside = enclosed(after_first_word(links.back()), "(");
  if (!inside) {
    return std::nullopt;
  }
  Call call{first_word(links.back()), split_outside(*inside, ",")};
  call.arguments.insert(call.arguments.begin(),
                        trim(text.substr(0, text.rfind('.', links.back().data() - text.data()))));
  return call;
}

}  // namespace

std::optional<Call> call_in(std::string_view text, const Language& language) {
  const std::string_view function = first_word(text);
  const std::string_view rest = after_first_word(text);
  if (const std::optional<std::string_view> inside = enclosed(rest, "(");
      inside && !function.empty()) {
    return Call{function, split_outside(*inside, ",")};
  }
  if (language.juxtaposes && !function.empty() && starts_argument(rest)) {
    return Call{function, {rest}};
  }
  return language.has_methods ? method_call_in(text) : std::nullopt;
}

std::string_view call_around(std::string_view word, std::string_view statement,
                             const Language& language) {
  std::size_t start = word.data() - statement.data();
  const std::string_view rest = trim(statement.substr(start + word.size()));
  if (language.juxtaposes ? !starts_argument(rest) : !rest.starts_with('(')) {
    return {};
  }
  const std::size_t end = (language.juxtaposes ? juxtaposition_end : group_end)(
      statement, rest.data() - statement.data());
  if (language.has_methods && start > 0 && statement[start - 1] == '.') {
    start = chain_start(statement, start);
  }
  return trim(statement.substr(start, end - start));
}

Pieces code_words(std::string_view text) {
  Pieces words;
  for (std::size_t next = 0; next < text.size();) {
    const std::size_t quote = std::min(text.size(), text.find('"', next));
    std::ranges::move(words_in(text.substr(next, quote - next)), std::back_inserter(words));
    next = quote < text.size() ? group_end(text, quote) : quote;
  }
  return words;
}

std::optional<std::pair<std::string_view, std::string_view>> assignment_in(
    std::string_view statement) {
  const Pieces sides = split_outside(statement, "=");
  const std::size_t sign =
      sides.empty() ? std::string_view::npos
                    : statement.find('=', sides[0].data() + sides[0].size() - statement.data());
  if (sign == std::string_view::npos || sign == 0 || statement.substr(sign, 2) == "==" ||
      statement[sign - 1] == '!') {
    return std::nullopt;
  }
  return std::pair(trim(statement.substr(0, statement[sign - 1] == ':' ? sign - 1 : sign)),
                   trim(statement.substr(sign + 1)));
}

Pieces statements_by_line(std::string_view text, std::string_view continuing) {
  Pieces statements;
  bool goes_on = false;
  for (const std::string_view line : split_outside(text, "\n;")) {
    if (!line.empty()) {
      const char* begin = goes_on ? statements.back().data() : line.data();
      (goes_on ? statements.back() : statements.emplace_back()) =
          std::string_view{begin, line.data() + line.size()};
      goes_on = continuing.find(line.back()) != std::string_view::npos;
    }
  }
  return statements;
}

}  // namespace escalier::io
