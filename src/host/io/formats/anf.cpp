// Algebraic normal form: a Boolean polynomial on each line, and comments that start with `c`. The
// first line may list the variables. The equations x^2 + x are added.

#include <fmt/format.h>

#include "io/formats/readers.hpp"

namespace escalier::io {

bool is_anf_comment(std::string_view line) {
  const std::string_view rest = after_first_word(line);
  return first_word(line) == "c" && (line.size() == 1 || is_space(character_at(line, 1).code)) &&
         !rest.starts_with("+ ") && !rest.starts_with("* ");
}

Problem read_anf(Source& source) {
  source.blank_comments("#");
  if (source.overrides.field && read_field(*source.overrides.field).characteristic() != 2) {
    throw InputError("the field option: algebraic normal form is read over GF(2)");
  }
  Ring ring{{}, {}, algebra::CoefficientRing::prime_field(2)};
  Declarations declarations;
  Pieces lines;
  for (std::string_view rest = source.text; !trim(rest).empty();) {
    const std::string_view line = take_line(rest);
    if (is_anf_comment(line)) {
      continue;
    }
    if (line.starts_with("p ")) {
      source.fail(line,
                  "the clauses of DIMACS are not read; write each polynomial on a line, as "
                  "x1*x2 + x3 + 1");
    }
    const Pieces names = split_outside(line, ",");
    if (names.size() > 1 && lines.empty() && ring.variables.empty()) {
      for (const std::string_view name : names) {
        ring.variables.push_back(source.at(name, [&] { return declarations.add(name); }));
      }
    } else {
      lines.push_back(line);
    }
  }
  const Dialect dialect{.infers = ring.variables.empty(), .has_roots = false};
  Problem problem = source.problem_of(std::move(ring), lines, dialect);
  for (algebra::Variable variable = 0; variable < problem.ring.size(); ++variable) {
    const std::string& name = problem.ring.variables[variable];
    if (name.starts_with("x(") && name.ends_with(')') &&
        std::ranges::count(problem.ring.variables, "x" + name.substr(2, name.size() - 3)) > 0) {
      throw InputError(
          fmt::format("{} is also written without parentheses; use one spelling", in_quotes(name)));
    }
    problem.polynomials.push_back(
        algebra::Fraction{{{{{variable, 2}}, 1}, {{{variable, 1}}, 1}}, {}});
  }
  return problem;
}

}  // namespace escalier::io
