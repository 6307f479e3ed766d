#include "io/formats/source.hpp"

#include <fmt/format.h>

#include <array>
#include "io/reading/polynomial_reader.hpp"

namespace escalier::io {
namespace {

constexpr std::size_t npos = std::string_view::npos;

/// Calls visit(offset, depth before it) for each character outside quotes.
template <class Visit>
void with_depths(std::string_view text, const Visit& visit) {
  std::ptrdiff_t depth = 0;
  for (std::size_t next = 0; next < text.size(); ++next) {
    const char byte = text[next];
    if (byte == '"') {
      next = std::min(text.size(), text.find('"', next + 1));
      continue;
    }
    depth -= byte == ')' || byte == ']' || byte == '}' ? 1 : 0;
    visit(next, depth);
    depth += byte == '(' || byte == '[' || byte == '{' ? 1 : 0;
  }
}

}  // namespace

void Source::blank_comments(std::string_view mark, std::string_view open, std::string_view close) {
  const std::string starts = fmt::format("\"{}{}", mark.substr(0, 1), open.substr(0, 1));
  for (std::size_t next = 0; (next = text.find_first_of(starts, next)) != npos; ++next) {
    const std::string_view rest = std::string_view(text).substr(next);
    if (rest[0] == '"') {
      next += std::min(rest.size() - 1, rest.find_first_of("\"\n", 1));
    } else if (rest.starts_with(mark)) {
      blank(rest.substr(0, rest.find('\n')));
    } else if (!open.empty() && rest.starts_with(open)) {
      const std::size_t end = rest.find(close, open.size());
      if (end == npos) {
        fail(rest, "this comment is never closed");
      }
      blank(rest.substr(0, end + close.size()));
    }
  }
}

InputError Source::error_at(std::string_view part, std::string_view cause) const {
  return InputError(
      fmt::format("{}: {}{}", place_of(part), cause, caret_lines(shown(), offset_of(part))));
}

std::vector<std::string> Source::complete(Ring& ring, const Pieces& polynomials,
                                          Dialect dialect) const {
  if (overrides.field && !ring.symbols().empty()) {
    throw InputError(
        "the field option: this file's field has parameters or an extension of its own");
  }
  if (!ring.coefficient_variable.empty()) {  // It has been completed before.
    ring.variables.pop_back();
    ring.order = NamedOrder(ring.shown_order());
  }
  override_field(overrides, ring);
  Survey survey(ring.known_names(), dialect, workers);
  for (const std::string_view polynomial : polynomials) {
    survey.add(polynomial);
  }
  complete_ring(ring, survey);
  if (ring.order.order.variables() != ring.size()) {
    ring.order = NamedOrder::make("grevlex", ring.size());
  }
  override_order(overrides, ring);
  place_coefficient_variable(ring);
  return survey.warnings();
}

Problem Source::empty_problem(Ring ring) const {
  task.check_ring(ring.coefficients);
  return {std::move(ring), {}, task.name()};
}

Problem Source::problem_of(Ring ring, const Pieces& polynomials, Dialect dialect) const {
  std::vector<std::string> warnings = complete(ring, polynomials, dialect);
  Problem problem = empty_problem(std::move(ring));
  problem.warnings = std::move(warnings);
  PolynomialParser parser(problem.ring, workers, text.size(), dialect);
  parser.parse_ahead(polynomials);
  for (const std::string_view polynomial : polynomials) {
    at(polynomial, [&] { add_polynomial(polynomial, parser, task.takes_relations, problem); });
  }
  if (problem.ring.variables.empty()) {
    fail(trim(text), "the file has no variable");
  }
  return problem;
}

void refuse_decimal_commas(const Source& source, const Pieces& pieces) {
  for (const std::string_view piece : pieces) {
    if (const std::size_t start = source.offset_of(piece);
        start >= 2 && is_digit(source.text[start - 2]) && source.text[start - 1] == ',' &&
        is_digit(character_at(piece, 0).code)) {
      source.fail(
          piece,
          "a comma between digits could be a decimal comma; write a point, or start the next "
          "polynomial on a new line");
    }
  }
}

Pieces split_outside(std::string_view text, std::string_view separators) {
  Pieces pieces;
  std::size_t begin = 0;
  std::array<bool, 256> separates{};
  for (const unsigned char separator : separators) {
    separates[separator] = true;
  }
  with_depths(text, [&](std::size_t offset, std::ptrdiff_t depth) {
    if (depth <= 0 && separates[static_cast<unsigned char>(text[offset])]) {
      pieces.push_back(trim(text.substr(begin, offset - begin)));
      begin = offset + 1;
    }
  });
  if (const std::string_view last = trim(text.substr(begin)); !last.empty()) {
    pieces.push_back(last);
  }
  return pieces;
}

std::optional<std::string_view> enclosed(std::string_view text, std::string_view brackets) {
  text = trim(text);
  if (text.size() < 2 || brackets.find(text[0]) == npos ||
      text.back() != ")]}"[std::string_view("([{").find(text[0])]) {
    return std::nullopt;
  }
  std::size_t outside = 0;
  std::size_t last = 0;
  with_depths(text, [&](std::size_t offset, std::ptrdiff_t depth) {
    outside += depth <= 0 ? 1 : 0;
    last = depth <= 0 ? offset : last;
  });
  return outside == 2 && last + 1 == text.size()
             ? std::optional(trim(text.substr(1, text.size() - 2)))
             : std::nullopt;
}

std::optional<std::string_view> arguments_of(std::string_view text, std::string_view name) {
  return text.starts_with(name) ? enclosed(text.substr(name.size()), "(") : std::nullopt;
}

Pieces words_in(std::string_view text) {
  Pieces words;
  for (std::size_t next = 0; next < text.size();) {
    const std::size_t end = word_end(text, next);
    if (end > next) {
      words.push_back(text.substr(next, end - next));
    }
    next = end > next ? end : next + character_at(text, next).bytes;
  }
  return words;
}

bool is_among(std::string_view word, std::string_view list) {
  for (std::size_t at = 0; !word.empty() && (at = list.find(word, at)) != npos; ++at) {
    if ((at == 0 || list[at - 1] == ' ') &&
        (at + word.size() == list.size() || list[at + word.size()] == ' ')) {
      return true;
    }
  }
  return false;
}

std::string_view take_line(std::string_view& text) {
  text = trim(text);
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(line.size());
  return trim(line);
}

std::optional<std::size_t> small_number(std::string_view text) {
  text = trim(text);
  return !text.empty() && text.size() < 10 && std::ranges::all_of(text, is_digit)
             ? std::optional(std::stoul(std::string(text)))
             : std::nullopt;
}

}  // namespace escalier::io
