#include "io/reading/polynomial_reader.hpp"

#include <fmt/format.h>

#include "escalier/errors.hpp"
#include "io/text/keyed_object.hpp"
#include "io/text/text.hpp"

namespace escalier::io {
namespace {

using algebra::Variable;

Fraction read_text(const JsonValue& value, PolynomialParser& parser,
                   algebra::Polynomials* divisors) {
  return in_string(value, [&](std::string_view text) -> Fraction {
    if (value.kind() == JsonKind::number) {
      return {parser.parse_number(text), {}};
    }
    text = value.string("a polynomial: a string or a list of terms");
    return divisors == nullptr ? parser.parse_fraction(text)
                               : parser.parse_function(text, *divisors);
  });
}

algebra::Monomial read_exponents(const JsonValue& list, Variable variables) {
  const std::vector<JsonValue> exponents = list.items("a list of exponents");
  if (exponents.size() != variables) {
    list.fail(fmt::format("expected {} exponents, one for each variable, but there are {}",
                          variables, exponents.size()));
  }
  algebra::Monomial monomial;
  for (Variable variable = 0; variable < variables; ++variable) {
    const std::string_view digits = exponents[variable].text();
    if (digits == "0") {
      continue;
    }
    if (digits.size() >= 10 && std::ranges::all_of(digits, is_digit) &&
        algebra::Integer(std::string(digits), 10) > algebra::most_exponent) {
      throw LimitError(exponents[variable].place() +
                       ": this exponent passes the limit of 2^31 - 1");
    }
    monomial.push_back({variable, static_cast<algebra::Exponent>(
                                      exponents[variable].integer(0, algebra::most_exponent))});
  }
  algebra::normalize(monomial);
  return monomial;
}

algebra::Polynomial read_terms(const JsonValue& value, PolynomialParser& parser,
                               Variable variables) {
  constexpr std::string_view expected = "a term: [coefficient, [exponents]]";
  algebra::Polynomial terms;
  for (const JsonValue& term : value.items(expected)) {
    const std::vector<JsonValue> parts = term.items(expected);
    if (parts.size() != 2) {
      term.fail(fmt::format("expected {}", expected));
    }
    auto [coefficient, denominator] = read_text(parts[0], parser, nullptr);
    if (!denominator.empty()) {
      parts[0].fail(
          "in a list of terms, a coefficient cannot divide by a parameter; write the polynomial as "
          "text");
    }
    if (algebra::total_degree(coefficient, variables) > 0) {
      parts[0].fail("a coefficient cannot hold a variable");
    }
    const algebra::Monomial monomial = read_exponents(parts[1], variables);
    for (algebra::Term& part : coefficient) {
      terms.push_back({algebra::product(monomial, part.monomial), std::move(part.coefficient)});
    }
    parser.arithmetic().poll();
  }
  return parser.arithmetic().collect(std::move(terms));
}

}  // namespace

std::string_view misfit(const algebra::Polynomial& polynomial,
                        const algebra::CoefficientRing& coefficients) {
  const auto is_broken = [](const algebra::Term& term) { return term.coefficient.get_den() != 1; };
  return coefficients.is(algebra::CoefficientRing::Kind::integers) &&
                 std::ranges::any_of(polynomial, is_broken)
             ? "over Z or Z/n, every coefficient must be a whole number"
             : "";
}

void require_real_numbers(const Ring& ring) {
  if (ring.coefficients.characteristic() != 0 || !ring.parameters.empty()) {
    throw InputError(fmt::format("an inequality needs real numbers, which {} lacks; != is taken",
                                 ring.field_name()));
  }
}

Fraction read_polynomial(const JsonValue& value, PolynomialParser& parser, const Ring& ring,
                         algebra::Polynomials* divisors) {
  Fraction fraction = value.kind() == JsonKind::array
                          ? Fraction{read_terms(value, parser, ring.size()), {}}
                          : read_text(value, parser, divisors);
  if (const std::string_view cause = misfit(fraction.numerator, ring.coefficients);
      !cause.empty()) {
    value.fail(cause);
  }
  return fraction;
}

Statement read_statement(const JsonValue& value, PolynomialParser& parser, const Ring& ring) {
  return value.kind() == JsonKind::string
             ? in_string(value,
                         [&](std::string_view text) { return read_statement(text, parser, ring); })
             : Statement{read_polynomial(value, parser, ring)};
}

Statement read_statement(std::string_view text, PolynomialParser& parser, const Ring& ring) {
  Statement statement = parser.parse_statement(text);
  try {
    if (!statement.inequalities.empty()) {
      require_real_numbers(ring);
    }
  } catch (const InputError& error) {
    throw SyntaxError(0, error.what());
  }
  return statement;
}

Point read_point(const JsonValue& value, PolynomialParser& parser, const Ring& ring) {
  constexpr std::string_view expected = R"(a point such as [1, "2/3"] or {"x": 1, "y": "2/3"})";
  Point point;
  if (value.kind() != JsonKind::object) {
    for (const JsonValue& item : value.items(expected)) {
      point.coordinates.push_back(read_polynomial(item, parser, ring));
    }
  } else {
    std::map<Variable, Fraction> named;
    for (const JsonValue::Member& member : value.members(expected)) {
      named[at_place(member.key, [&] { return ring.place_of(member.key.text()); })] =
          read_polynomial(member.value, parser, ring);
    }
    for (auto& [variable, coordinate] : named) {
      point.coordinates.push_back(std::move(coordinate));
    }
  }
  return point;
}

void add_polynomial(const JsonValue& value, PolynomialParser& parser, bool takes_relations,
                    Problem& problem) {
  if (value.kind() == JsonKind::string) {
    in_string(value, [&](std::string_view text) {
      add_polynomial(text, parser, takes_relations, problem);
    });
  } else {
    problem.polynomials.push_back(read_polynomial(value, parser, problem.ring));
    problem.rounded_decimal = parser.rounded_decimal();
  }
}

void add_polynomial(std::string_view text, PolynomialParser& parser, bool takes_relations,
                    Problem& problem) {
  if (std::optional<algebra::PackedPolynomial> packed = parser.parse_packed(text);
      packed && (packed->is_whole() ||
                 !problem.ring.coefficients.is(algebra::CoefficientRing::Kind::integers))) {
    return problem.polynomials.push_back(std::move(*packed), parser.arithmetic().order());
  }
  Statement statement = takes_relations ? read_statement(text, parser, problem.ring)
                                        : Statement{parser.parse_fraction(text)};
  problem.rounded_decimal = parser.rounded_decimal();
  const algebra::CoefficientRing& field = problem.ring.coefficients;
  if (statement.equation) {
    if (const std::string_view cause = misfit(statement.equation->numerator, field);
        !cause.empty()) {
      throw SyntaxError(0, std::string(cause));
    }
    problem.polynomials.push_back(*statement.equation);
  }
  std::ranges::copy_if(
      statement.nonzero, std::back_inserter(problem.nonzero), [&](const auto& condition) {
        return std::ranges::find(problem.nonzero, condition) == problem.nonzero.end();
      });
  std::ranges::move(statement.inequalities, std::back_inserter(problem.inequalities));
}

}  // namespace escalier::io
