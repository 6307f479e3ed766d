// An optional CONFIG section, and an INPUT section of declarations and assignments.

#include "io/formats/readers.hpp"
#include "io/reading/polynomial_reader.hpp"

namespace escalier::io {
namespace {

struct Assignment {
  std::string_view name;
  std::string_view value;
};

struct Input {
  Ring ring;
  Pieces functions;
  std::vector<Assignment> assignments;
  std::vector<std::string> warnings;
};

Input read_statements(const Source& source) {
  Input input;
  Declarations declarations;
  bool is_configuring = false;
  for (std::string_view statement : split_outside(source.text, ";")) {
    if (first_word(statement) == "CONFIG" || first_word(statement) == "INPUT") {
      is_configuring = first_word(statement) == "CONFIG";
      statement = after_first_word(statement);
    }
    const std::string_view word = first_word(statement);
    const std::string_view rest = after_first_word(statement);
    if (word == "END" && !std::exchange(is_configuring, false)) {
      break;
    }
    if (is_configuring || statement.empty() || is_among(word, "END constant subfunction")) {
      continue;
    }
    if (is_among(word, "variable_group hom_variable_group variable function")) {
      for (const std::string_view name : split_outside(rest, ",")) {
        std::string declared = source.at(name, [&] { return declarations.add(name); });
        word == "function" ? input.functions.push_back(name)
                           : input.ring.variables.push_back(std::move(declared));
      }
      if (word == "hom_variable_group") {
        input.warnings.push_back(
            source.place_of(word) +
            ": homogeneous variables are read as plain ones, so a projective point is a line");
      }
    } else if (!word.empty() && rest.starts_with('=')) {
      input.assignments.push_back({word, trim(rest.substr(1))});
    } else {
      source.fail(statement,
                  "only variables, functions, constants and assignments are read; random "
                  "constants and homotopies are not");
    }
  }
  if (input.ring.variables.empty()) {
    source.fail(trim(source.text), "no variable_group is declared");
  }
  return input;
}

}  // namespace

Problem read_bertini(Source& source) {
  constexpr Dialect dialect{.splits_words = false, .has_double_slash = false};
  source.blank_comments("%");
  Input input = read_statements(source);
  // The survey must get past the names that are assigned to, and needs only the roots.
  Ring surveyed = input.ring;
  Pieces values;
  for (const Assignment& assignment : input.assignments) {
    surveyed.variables.emplace_back(assignment.name);
    values.push_back(assignment.value);
  }
  Survey survey(surveyed.variables, dialect, source.workers);
  std::ranges::for_each(values, [&](std::string_view value) { survey.add(value); });
  source.complete(input.ring, {}, dialect);
  complete_ring(input.ring, survey);

  Problem problem = source.empty_problem(std::move(input.ring));
  problem.warnings = std::move(input.warnings);
  PolynomialParser parser(problem.ring, source.workers, source.text.size(), dialect);

  for (const Assignment& assignment : input.assignments) {
    if (parser.knows(assignment.name)) {
      source.fail(assignment.name,
                  in_quotes(assignment.name) + " is a variable, or has a value already");
    }
    parser.define(std::string(assignment.name), source.at(assignment.value, [&] {
      return parser.parse_fraction(assignment.value);
    }));
  }
  for (const std::string_view name : input.functions) {
    if (!parser.knows(name)) {
      source.fail(name, "this function is never given a value");
    }
    source.at(name, [&] { add_polynomial(name, parser, false, problem); });
  }
  return problem;
}

}  // namespace escalier::io
