#include "geometry/milnor.hpp"

#include "geometry/minors.hpp"
#include "ideal/local_rings.hpp"

namespace escalier::geometry {
namespace {

/// Puts (x + a) / b for the variable x, where the coordinate is a / b, and clears the denominator.
algebra::Polynomial moved(const algebra::Extension& field, const algebra::Polynomial& polynomial,
                          algebra::Variable variable, const algebra::Fraction& coordinate) {
  const Exact& exact = field.arithmetic();
  std::map<algebra::Exponent, algebra::Polynomial, std::greater<>> coefficients{{0, {}}};
  for (algebra::Term term : polynomial) {
    const algebra::Exponent exponent = algebra::exponent_of(term.monomial, variable);
    std::erase_if(term.monomial, [&](algebra::Power power) { return power.variable == variable; });
    coefficients[exponent].push_back(std::move(term));
  }
  const algebra::Polynomial line =
      exact.add(algebra::variable_alone(variable), exact.collect(coordinate.numerator));
  algebra::Polynomial sum;
  algebra::Polynomial scale = exact.constant(1);
  for (algebra::Exponent reached = coefficients.begin()->first;
       const auto& [exponent, coefficient] : coefficients) {
    for (; reached > exponent; --reached) {
      sum = field.product(sum, line);
      scale = field.product(scale, coordinate.divisor());
    }
    sum = exact.add(std::move(sum), field.product(scale, exact.collect(coefficient)));
  }
  return sum;
}

}  // namespace

MilnorNumbers milnor_numbers(ideal::Solver& solver, const ideal::Ideal& hypersurface,
                             const algebra::Fractions& point) {
  const algebra::Variable variables = hypersurface.variables();
  const algebra::Extension field = solver.extension(hypersurface.grevlex());
  algebra::Polynomial function =
      field.reduced(solver.cleared(hypersurface.generators, variables).at(0));
  const algebra::Polynomials numerators = solver.cleared(point, variables);
  for (algebra::Variable variable = 0; variable < point.size(); ++variable) {
    if (!numerators[variable].empty()) {
      function = moved(field, function, variable, point[variable]);
    }
  }
  if (!function.empty() && !algebra::has_variable_before(function.back().monomial, variables)) {
    solver.warn(
        "the polynomial does not vanish at the point, so its Tjurina number is 0; subtract its "
        "value there to ask about the level set through the point");
  }
  ideal::Ideal slopes{hypersurface.grevlex(),
                      jacobian(field.arithmetic(), {function}, variables)[0]};
  MilnorNumbers numbers{ideal::local_colength(solver, slopes), {}};
  slopes.generators.push_back({std::move(function), {}});
  numbers.tjurina = ideal::local_colength(solver, slopes);
  return numbers;
}

}  // namespace escalier::geometry
