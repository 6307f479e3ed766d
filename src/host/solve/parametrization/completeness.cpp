#include "solve/parametrization/completeness.hpp"

#include "algebra/multivariate.hpp"
#include "f4/proof/certified.hpp"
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

/// Whether the ideal has no solutions but those of the parametrization, which are known to be some.
///
/// Counting distinct solutions is dear, so it is done only for a guess J at the part of the ideal
/// at the multiple ones. If J contains the ideal, keeps clear of the other solutions, and leaves no
/// more of the degree than there are of those, then each of them is simple and there are no more.
bool has_no_other_solutions(ideal::Solver& solver, const ideal::Ideal& ideal, std::size_t degree,
                            const Parametrization& parametrization) {
  const IntegerPolynomial roots = IntegerPolynomial(parametrization.polynomial).primitive();
  IntegerPolynomial multiple(Coefficients{1});
  for (const auto& [factor, multiplicity] : parametrization.factors) {
    multiple =
        multiplicity > 1 ? multiple * IntegerPolynomial(factor).power(multiplicity) : multiple;
  }
  if (multiple.degree() == 0 || 2 * multiple.degree() > static_cast<long>(degree)) {
    return roots.degree() == count_distinct_solutions(solver, ideal);
  }
  // One more variable stands for the form.
  const Variable last = ideal.variables();
  const algebra::MonomialOrder order = algebra::MonomialOrder::grevlex(last + 1);
  algebra::Polynomial form{{{{last, 1}}, -1}};
  for (Variable variable = 0; variable < parametrization.form.size(); ++variable) {
    form.push_back({{{variable, 1}}, parametrization.form[variable]});
  }
  algebra::Polynomial values;
  for (const Integer& coefficient : multiple.coefficients()) {
    algebra::Monomial power{{last, static_cast<algebra::Exponent>(values.size())}};
    algebra::normalize(power);
    values.push_back({std::move(power), coefficient});
  }
  algebra::Fractions generators = ideal.generators.expanded();
  generators.insert(generators.end(), {{std::move(form), {}}, {std::move(values), {}}});
  const auto guess = [&](const f4::Context& context) {
    ideal::Solver guessing(solver.coefficients(), solver.algorithm(), context);
    return guessing.basis(order, generators);
  };
  const auto check = [&](const algebra::PolynomialTable& basis, const f4::Context&) {
    const ideal::Ideal part{order, basis};
    const long distinct = roots.gcd(multiple).degree();
    return ideal::members(solver, part, generators) == std::vector(generators.size(), true) &&
           ideal::growth(solver, part).degree + roots.degree() - distinct == degree &&
           count_distinct_solutions(solver, part) == distinct;
  };
  return f4::checked_guess(solver.context(), guess, check).has_value();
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
          has_no_other_solutions(solver, ideal, degree, parametrization));
}

}  // namespace escalier::solving
