#include "solve/parametrization/completeness.hpp"

#include "algebra/multivariate.hpp"
#include "solve/univariate/integer_polynomial.hpp"

namespace escalier::solving {
namespace {

using algebra::Variable;

/// The polynomial at numerators / denominator, cleared of all denominators.
IntegerPolynomial substitute(const algebra::Polynomial& polynomial,
                             const std::vector<IntegerPolynomial>& homogeneous,
                             const kernels::Workers& workers) {
  const Integer scale = algebra::common_denominator(polynomial);
  IntegerPolynomial sum;
  for (const algebra::Term& term :
       algebra::homogenized(polynomial, static_cast<Variable>(homogeneous.size() - 1))) {
    IntegerPolynomial product(Coefficients{Rational(term.coefficient * scale).get_num()});
    for (const algebra::Power& power : term.monomial) {
      workers.poll();
      product = product * homogeneous[power.variable].power(power.exponent);
    }
    sum = sum + product;
  }
  return sum;
}

/// An ideal of dimension zero becomes its radical when it gets, for each variable, the squarefree
/// part of a member in that variable alone (Seidenberg).
Integer count_distinct_solutions(ideal::Solver& solver, const ideal::Ideal& ideal) {
  ideal::Ideal radical{ideal.grevlex(), ideal.generators};
  const auto exact = solver.arithmetic(algebra::MonomialOrder::grevlex(1));
  for (Variable variable = 0; variable < ideal.variables(); ++variable) {
    std::vector<bool> others(ideal.variables(), true);
    others[variable] = false;
    algebra::Polynomial part = exact.constant(1);
    for (const algebra::Polynomial& factor :
         solver.factors(ideal::eliminate(solver, ideal, others).polynomials())) {
      part = exact.multiply(part, factor);
    }
    radical.generators.push_back({algebra::shifted(std::move(part), variable), {}});
  }
  return ideal::growth(solver, radical).degree;
}

}  // namespace

bool is_complete(ideal::Solver& solver, const ideal::Ideal& ideal, std::size_t degree,
                 const Parametrization& parametrization) {
  const IntegerPolynomial roots = IntegerPolynomial(parametrization.polynomial).primitive();
  std::vector<IntegerPolynomial> homogeneous(parametrization.numerators.begin(),
                                             parametrization.numerators.end());
  homogeneous.push_back(IntegerPolynomial(parametrization.polynomial).derivative());
  // The form takes the value T at the point of T, so distinct roots give distinct points.
  IntegerPolynomial form = homogeneous.back() * IntegerPolynomial(Coefficients{0, -1});
  for (std::size_t i = 0; i < parametrization.form.size(); ++i) {
    form = form + homogeneous[i] * parametrization.form[i];
  }
  const auto vanishes = [&](const algebra::Fraction& generator) {
    return roots.divides(substitute(generator.numerator, homogeneous, solver.context().workers));
  };
  return roots.gcd(homogeneous.back()).degree() == 0 && roots.divides(form) &&
         std::ranges::all_of(ideal.generators.expanded(), vanishes) &&
         (roots.degree() == static_cast<long>(degree) ||
          roots.degree() == count_distinct_solutions(solver, ideal));
}

}  // namespace escalier::solving
