#include "solve/points/finite_field.hpp"

#include <NTL/ZZ_pEXFactoring.h>
#include <NTL/ZZ_pXFactoring.h>

#include "algebra/finite_field.hpp"
#include "modular/ntl_integers.hpp"

namespace escalier::solving {
namespace {

using algebra::Variable;
using NTL::ZZ_p;
using NTL::ZZ_pX;
using Point = std::vector<ZZ_p>;

ZZ_p in_field(const Integer& value) { return NTL::to_ZZ_p(modular::to_ntl(value)); }

ZZ_pX in_field(const Coefficients& coefficients) {
  ZZ_pX polynomial;
  for (std::size_t power = coefficients.size(); power-- > 0;) {
    NTL::SetCoeff(polynomial, static_cast<long>(power), in_field(coefficients[power]));
  }
  return polynomial;
}

/// For powers modulo a polynomial with so many residues, NTL 11 was measured to take about this.
double bytes_for_roots(long residues) {
  return static_cast<double>(residues) *
         static_cast<double>(300 + 4 * NTL::NumBits(ZZ_p::modulus()));
}

/// Of a monic polynomial.
NTL::vec_ZZ_p roots_in_field(const ZZ_pX& polynomial, const kernels::Workers& workers) {
  if (NTL::deg(polynomial) < 1) {
    return {};
  }
  workers.expect_bytes(bytes_for_roots(NTL::deg(polynomial)));
  const ZZ_pX frobenius = NTL::PowerXMod(ZZ_p::modulus(), NTL::ZZ_pXModulus(polynomial));
  const ZZ_pX linear = NTL::GCD(polynomial, frobenius - ZZ_pX(NTL::INIT_MONO, 1));
  // NTL splits by quadratic residues, which GF(2) does not have.
  return ZZ_p::modulus() == 2 && NTL::deg(linear) == 2
             ? NTL::vec_ZZ_p(NTL::VectorCopy(ZZ_pX(NTL::INIT_MONO, 1), 2))
             : NTL::FindRoots(linear);
}

NTL::vec_ZZ_pE roots_in_field(const NTL::ZZ_pEX& polynomial, const kernels::Workers& workers) {
  if (NTL::deg(polynomial) < 1) {
    return {};
  }
  workers.expect_bytes(bytes_for_roots(NTL::deg(polynomial) * NTL::ZZ_pE::degree()));
  const NTL::ZZ_pEX frobenius =
      NTL::PowerXMod(NTL::ZZ_pE::cardinality(), NTL::ZZ_pEXModulus(polynomial));
  return NTL::FindRoots(NTL::GCD(polynomial, frobenius - NTL::ZZ_pEX(NTL::INIT_MONO, 1)));
}

/// As `algebra::FiniteField` numbers them.
Integer number_of(const ZZ_p& element) { return modular::from_ntl(NTL::rep(element)); }
Integer number_of(const NTL::ZZ_pE& element) {
  Integer number;
  for (long power = NTL::deg(NTL::rep(element)); power >= 0; --power) {
    number = number * modular::from_ntl(ZZ_p::modulus()) + number_of(NTL::rep(element)[power]);
  }
  return number;
}

template <class Scalar>
std::vector<Solution> as_solutions(const std::vector<std::vector<Scalar>>& points,
                                   Variable variables) {
  std::vector<Solution> solutions(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const Scalar& coordinate : std::span(points[i]).first(variables)) {
      const Rational value = number_of(coordinate);
      solutions[i].point.push_back({value, 0, 0, value});
    }
  }
  return solutions;
}

std::vector<Point> from_parametrization(const Parametrization& parametrization,
                                        const kernels::Workers& workers) {
  const ZZ_pX polynomial = in_field(parametrization.polynomial);
  const NTL::vec_ZZ_p roots = roots_in_field(polynomial, workers);
  const NTL::vec_ZZ_p denominators = NTL::eval(NTL::diff(polynomial), roots);
  std::vector<Point> points(roots.length());
  for (const Coefficients& numerator : parametrization.numerators) {
    workers.poll();
    const NTL::vec_ZZ_p values = NTL::eval(in_field(numerator), roots);
    for (long i = 0; i < roots.length(); ++i) {
      points[i].push_back(values[i] / denominators[i]);
    }
  }
  return points;
}

/// With the point's coordinates in place of the variables after this one.
template <class Poly, class Scalar = typename Poly::coeff_type>
Poly specialised(const algebra::Polynomial& polynomial, Variable variable,
                 const std::vector<Scalar>& point) {
  Poly result;
  for (const algebra::Term& term : polynomial) {
    auto value = NTL::conv<Scalar>(in_field(term.coefficient.get_num()));
    for (const algebra::Power& power : term.monomial) {
      if (power.variable != variable) {
        value *= NTL::power(point[power.variable], power.exponent);
      }
    }
    const long power = algebra::exponent_of(term.monomial, variable);
    NTL::SetCoeff(result, power, NTL::coeff(result, power) + value);
  }
  return result;
}

/// `start` has room for the variables, and then the value of the generator.
template <class Poly, class Point = std::vector<typename Poly::coeff_type>>
std::vector<Solution> from_lex_basis(const algebra::Polynomials& basis, Variable variables,
                                     const Point& start, const kernels::Workers& workers) {
  std::vector<Point> points{start};
  for (Variable variable = variables; variable-- > 0;) {
    std::vector<Point> longer;
    for (Point& point : points) {
      workers.poll();
      Poly common;
      for (const algebra::Polynomial& element : basis) {
        if (element[0].monomial[0].variable == variable) {
          common = NTL::GCD(common, specialised<Poly>(element, variable, point));
        }
      }
      for (const auto& root : roots_in_field(common, workers)) {
        point[variable] = root;
        longer.push_back(point);
      }
    }
    points = std::move(longer);
  }
  return as_solutions(points, variables);
}

/// The degree of the ideal together with (x_i - a_i)^k, once doubling k no longer changes it.
std::size_t multiplicity_at(ideal::Solver& solver, const ideal::Ideal& ideal,
                            const Solution& solution) {
  const algebra::Extension exact = solver.extension(ideal.order);
  const auto field = algebra::FiniteField::of(solver.coefficients());
  algebra::Polynomials powers;
  for (Variable variable = 0; variable < ideal.variables(); ++variable) {
    powers.push_back(exact.arithmetic().subtract(
        algebra::variable_alone(variable),
        field.decoded(solution.point[variable].re.get_num(), ideal.variables())));
  }
  for (Integer before = 1;;) {
    ideal::Ideal local = ideal;
    for (algebra::Polynomial& power : powers) {
      power = exact.product(power, power);
      local.generators.push_back({power, {}});
    }
    if (const Integer degree = ideal::growth(solver, local).degree;
        std::exchange(before, degree) == degree) {
      return degree.get_ui();
    }
  }
}

}  // namespace

std::vector<Solution> distinct_points(ideal::Solver& solver, const ideal::Ideal& ideal) {
  const Variable variables = ideal.variables();
  const kernels::Workers& workers = solver.context().workers;
  const auto field = algebra::FiniteField::of(solver.coefficients());
  const algebra::Polynomials basis =
      ideal::reduced_basis(solver, {algebra::MonomialOrder::lex(variables), ideal.generators})
          .polynomials();
  const NTL::RandomStreamPush callers_stream;
  const NTL::ZZ_pPush modulus(modular::to_ntl(field.characteristic));
  if (field.minimal.empty()) {
    return from_lex_basis<ZZ_pX>(basis, variables, Point(variables), workers);
  }
  const NTL::ZZ_pEPush extension(in_field(field.minimal));
  const std::vector start(variables + 1, NTL::conv<NTL::ZZ_pE>(ZZ_pX(NTL::INIT_MONO, 1)));
  return from_lex_basis<NTL::ZZ_pEX>(basis, variables, start, workers);
}

std::vector<Solution> points_in_the_field(ideal::Solver& solver, const ideal::Ideal& ideal,
                                          std::size_t degree,
                                          const std::optional<Parametrization>& parametrization) {
  if (parametrization) {
    const NTL::RandomStreamPush callers_stream;
    const NTL::ZZ_pPush modulus(modular::to_ntl(solver.coefficients().characteristic()));
    return as_solutions(from_parametrization(*parametrization, solver.context().workers),
                        ideal.variables());
  }
  std::vector<Solution> solutions = distinct_points(solver, ideal);
  for (Solution& solution : solutions) {
    solution.multiplicity =
        solutions.size() == degree ? 1 : multiplicity_at(solver, ideal, solution);
  }
  return solutions;
}

}  // namespace escalier::solving
