#include "solve/points/finite_field.hpp"

#include <NTL/ZZ_pXFactoring.h>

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

/// Of a monic polynomial.
NTL::vec_ZZ_p roots_in_field(const ZZ_pX& polynomial) {
  if (NTL::deg(polynomial) < 1) {
    return {};
  }
  const ZZ_pX frobenius = NTL::PowerXMod(ZZ_p::modulus(), NTL::ZZ_pXModulus(polynomial));
  const ZZ_pX linear = NTL::GCD(polynomial, frobenius - ZZ_pX(NTL::INIT_MONO, 1));
  // NTL splits by quadratic residues, which GF(2) does not have.
  return ZZ_p::modulus() == 2 && NTL::deg(linear) == 2
             ? NTL::vec_ZZ_p(NTL::VectorCopy(ZZ_pX(NTL::INIT_MONO, 1), 2))
             : NTL::FindRoots(linear);
}

std::vector<Point> from_parametrization(const Parametrization& parametrization,
                                        const kernels::Workers& workers) {
  const ZZ_pX polynomial = in_field(parametrization.polynomial);
  const NTL::vec_ZZ_p roots = roots_in_field(polynomial);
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
ZZ_pX specialised(const algebra::Polynomial& polynomial, Variable variable, const Point& point) {
  ZZ_pX result;
  for (const algebra::Term& term : polynomial) {
    ZZ_p value = in_field(term.coefficient.get_num());
    for (const algebra::Power& power : term.monomial) {
      value *=
          power.variable == variable ? ZZ_p(1) : NTL::power(point[power.variable], power.exponent);
    }
    const long power = algebra::exponent_of(term.monomial, variable);
    NTL::SetCoeff(result, power, NTL::coeff(result, power) + value);
  }
  return result;
}

std::vector<Point> from_lex_basis(const algebra::Polynomials& basis, Variable variables,
                                  const kernels::Workers& workers) {
  std::vector<Point> points{Point(variables)};
  for (Variable variable = variables; variable-- > 0;) {
    std::vector<Point> longer;
    for (Point& point : points) {
      workers.poll();
      ZZ_pX common;
      for (const algebra::Polynomial& element : basis) {
        if (element[0].monomial[0].variable == variable) {
          common = NTL::GCD(common, specialised(element, variable, point));
        }
      }
      for (const ZZ_p& root : roots_in_field(common)) {
        point[variable] = root;
        longer.push_back(point);
      }
    }
    points = std::move(longer);
  }
  return points;
}

/// The degree of the ideal together with (x_i - a_i)^k, once doubling k no longer changes it.
std::size_t multiplicity_at(ideal::Solver& solver, const ideal::Ideal& ideal,
                            const Solution& solution) {
  const auto exact = solver.arithmetic(ideal.order);
  algebra::Polynomials powers;
  for (Variable variable = 0; variable < ideal.variables(); ++variable) {
    powers.push_back(
        exact.subtract({{{{variable, 1}}, 1}}, exact.constant(solution.point[variable].re)));
  }
  for (Integer before = 1;;) {
    ideal::Ideal local = ideal;
    for (algebra::Polynomial& power : powers) {
      power = exact.multiply(power, power);
      local.generators.push_back({power, {}});
    }
    if (const Integer degree = ideal::growth(solver, local).degree;
        std::exchange(before, degree) == degree) {
      return degree.get_ui();
    }
  }
}

}  // namespace

std::vector<Solution> points_in_the_field(ideal::Solver& solver, const ideal::Ideal& ideal,
                                          std::size_t degree,
                                          const std::optional<Parametrization>& parametrization) {
  const kernels::Workers& workers = solver.context().workers;
  const NTL::RandomStreamPush callers_stream;
  const NTL::ZZ_pPush modulus(modular::to_ntl(solver.coefficients().characteristic()));
  const std::vector<Point> points =
      parametrization
          ? from_parametrization(*parametrization, workers)
          : from_lex_basis(
                ideal::reduced_basis(
                    solver, {algebra::MonomialOrder::lex(ideal.variables()), ideal.generators})
                    .polynomials(),
                ideal.variables(), workers);
  std::vector<Solution> solutions;
  for (const Point& point : points) {
    Solution& solution = solutions.emplace_back();
    for (const ZZ_p& coordinate : point) {
      const Rational value = modular::from_ntl(NTL::rep(coordinate));
      solution.point.push_back({value, 0, 0, value});
    }
    solution.multiplicity =
        parametrization || points.size() == degree ? 1 : multiplicity_at(solver, ideal, solution);
  }
  return solutions;
}

}  // namespace escalier::solving
