#include "io/formats/recognition.hpp"

#include <fmt/format.h>

#include "io/formats/readers.hpp"
#include "io/formats/script_syntax.hpp"

namespace escalier::io {
namespace {

/// Some thousands of lines, less what is a comment in any of the formats.
std::string opening_of(std::string_view text, bool& has_dashed_comment) {
  std::size_t end = std::min<std::size_t>(text.size(), 1 << 18);
  while (end < text.size() && (text[end] & 0xc0) == 0x80) {
    ++end;
  }
  std::string opening(text.substr(0, end));
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> comments{{{"/*", "*/"},
                                                                                   {"-*", "*-"},
                                                                                   {"(*", "*)"},
                                                                                   {"//", "\n"},
                                                                                   {"--", "\n"},
                                                                                   {"#", "\n"},
                                                                                   {"%", "\n"}}};
  for (std::size_t next = 0; (next = opening.find_first_of("\"/-(#%", next)) < end; ++next) {
    const std::string_view rest = std::string_view(opening).substr(next);
    if (rest[0] == '"') {
      next += std::min(rest.size() - 1, rest.find_first_of("\"\n", 1));
    }
    has_dashed_comment =
        has_dashed_comment || ((next == 0 || opening[next - 1] == '\n') &&
                               (rest.starts_with("-- ") || rest.starts_with("---")));
    for (const auto& [open, close] : comments) {
      const std::size_t stop = rest.starts_with(open) ? rest.find(close, open.size()) : 0;
      if (stop > 0 && (stop != std::string_view::npos || close == "\n")) {
        blank(opening, rest.substr(0, stop == std::string_view::npos ? stop : stop + close.size()));
        break;
      }
    }
  }
  return opening;
}

/// An object's first key is in quotes, or has a colon after it. Mathematica's lists have neither.
bool is_json(std::string_view text) {
  const std::string_view inside = trim(text.substr(std::min<std::size_t>(1, text.size())));
  if (text.starts_with('[')) {
    return inside.starts_with('{');
  }
  return text.starts_with('{') &&
         (inside.empty() || inside[0] == '"' || inside[0] == '\'' || inside[0] == '}' ||
          inside.starts_with("//") || inside.starts_with("/*") ||
          after_first_word(inside).starts_with(':'));
}

/// A line of names, and a characteristic. A polynomial file hardly starts with several bare names.
bool is_msolve(std::string_view text) {
  const Pieces names = split_outside(take_line(text), ",");
  const std::string_view field = take_line(text);
  const bool is_number = is_digit(character_at(field, 0).code) &&
                         (words_in(field).empty() || is_among(folded(field).substr(0, 2), "0x"));
  return !names.empty() && is_name(names[0]) &&
         (is_number || (names.size() > 1 && std::ranges::all_of(names, is_name)));
}

bool is_phcpack(std::string_view text) {
  const std::string_view header = take_line(text);
  return !header.empty() && header.find_first_not_of("0123456789 \t") == std::string_view::npos &&
         !trim(text).empty();
}

void refuse_other_formats(std::string_view text, const std::function<bool(std::string_view)>& has) {
  const auto holds = [&](std::string_view part) {
    return text.find(part) != std::string_view::npos;
  };
  constexpr std::string_view as_list = "save just the list of polynomials";
  const std::initializer_list<std::tuple<bool, std::string_view, std::string_view>> others{
      {holds("(set-logic") || holds("(declare-") || holds("(assert"), "SMT-LIB",
       "write each equation on a line of its own"},
      {holds("p anf ") || holds("p cnf "), "DIMACS clauses",
       "write a polynomial on each line, and add --input-format anf"},
      {holds("::="), "a script of CoCoA's", as_list},
      {has("GroebnerBasis Solve NSolve Reduce") && !holds(":="), "a call in Mathematica", as_list},
      {holds("with(") || has("tdeg plex Groebner"), "a script of Maple's", as_list},
      {has("polynomial_ring polyvar using") || holds("@var"), "a script in Julia", as_list},
      {has("import symbols"), "a script in Python",
       "call escalier.groebner from it, or save just the list of polynomials"},
      {holds("\\frac") || holds("\\begin") || holds("\\cdot"), "LaTeX",
       "write the polynomials as plain text"}};
  for (const auto& [is_it, name, advice] : others) {
    if (is_it) {
      throw InputError(fmt::format("this looks like {}, which is not read; {}", name, advice));
    }
  }
}

/// `R = K[x, y]`, whatever K is, or a word that only Macaulay2 has.
bool is_macaulay2(std::string_view text, const std::function<bool(std::string_view)>& has) {
  const auto declares_ring = [](std::string_view statement) {
    const auto sides = assignment_in(statement);
    const std::string_view value = sides ? sides->second : statement;
    const std::size_t bracket = value.find('[');
    return bracket != std::string_view::npos &&
           (is_among(first_word(value.substr(value.starts_with('(') ? 1 : 0)),
                     "QQ ZZ GF RR CC RR_53 CC_53 frac toField") ||
            (sides && is_name(trim(value.substr(0, bracket))) &&
             !words_in(value.substr(bracket)).empty()));
  };
  return has("loadPackage needsPackage newPackage installPackage beginDocumentation restart "
             "MonomialOrder "
             "monomialIdeal Headline") ||
         (has("QQ ZZ GF RR CC") && has("ideal")) ||
         (has("QQ ZZ GF RR CC RR_53 CC_53 ideal") &&
          std::ranges::any_of(split_outside(text, ";\n"), declares_ring));
}

}  // namespace

bool could_be_anf(std::string_view text) {
  const auto is_factor = [](std::string_view factor) {
    return factor == "0" || factor == "1" ||
           (factor.starts_with('x') &&
            small_number(enclosed(factor.substr(1), "(").value_or(factor.substr(1))));
  };
  std::size_t lines = 0;
  for (std::string_view rest =
           text.substr(0, text.size() > 1 << 18 ? text.rfind('\n', 1 << 18) + 1 : text.size());
       !trim(rest).empty(); ++lines) {
    const std::string_view line = take_line(rest);
    if (!is_anf_comment(line) &&
        !std::ranges::all_of(split_outside(line, lines == 0 ? "+*," : "+*"), is_factor)) {
      return false;
    }
  }
  return lines > 1;
}

std::string_view recognise(std::string_view text) {
  if (is_json(trim(text))) {
    return "json";
  }
  if (could_be_anf(text)) {
    for (std::string_view rest = text; !trim(rest).empty();) {
      if (const std::string_view line = take_line(rest); line.size() > 1 && is_anf_comment(line)) {
        return "anf";
      }
    }
  }
  if (is_msolve(text)) {
    return "msolve";
  }
  bool has_dashed_comment = false;
  const std::string opening = opening_of(text, has_dashed_comment);
  text = trim(opening);
  const Pieces words = code_words(text);
  const auto has = [&](std::string_view list) {
    return std::ranges::any_of(words, [&](std::string_view word) { return is_among(word, list); });
  };
  const auto holds = [&](std::string_view part) {
    return text.find(part) != std::string_view::npos;
  };
  const bool declares_ring =
      std::ranges::any_of(split_outside(text, ";\n"), [&](std::string_view statement) {
        // Macaulay2's `ring I` asks for a ring, and has neither = nor a semicolon after it.
        return first_word(statement) == "ring" &&
               !first_word(after_first_word(statement)).empty() &&
               (assignment_in(statement) || (!has("QQ ZZ") && holds(";")));
      });
  const std::initializer_list<std::pair<bool, std::string_view>> signs{
      {is_json(text), "json"},
      {text.starts_with('<'), "xml"},
      {folded(text.substr(0, 12)) == "galois field", "mq"},
      {is_phcpack(text), "phcpack"},
      {(has_dashed_comment && !holds("::=") && (holds(":=") || holds("\"") || holds("["))) ||
           (holds("=>") && (holds("->") || holds(":=")) && !holds("@")),
       "macaulay2"},
      {declares_ring, "singular"},
      {has("PolynomialRing PolynomialAlgebra") && holds(":="), "magma"},
      {!has("using polynomial_ring needsPackage loadPackage newPackage") &&
           (has("PolynomialRing") || holds(".<") || has("groebner_basis") ||
            (has("ideal Ideal") && !has("MonomialOrder needsPackage") &&
             (holds("['") || holds("[\"")))),
       "sage"},
      {has("variable_group hom_variable_group"), "bertini"},
      {!holds("::=") && !has("polynomial_ring polyvar") && is_macaulay2(text, has), "macaulay2"},
      {has("variable") && has("function"), "bertini"}};
  for (const auto& [is_it, name] : signs) {
    if (is_it) {
      return name;
    }
  }
  refuse_other_formats(text, has);
  return "plain";
}

}  // namespace escalier::io
