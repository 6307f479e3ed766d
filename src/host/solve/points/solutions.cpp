#include "solve/points/solutions.hpp"

#include "escalier/errors.hpp"
#include "solve/parametrization/sequences.hpp"
#include "solve/points/chain.hpp"
#include "solve/points/complex_points.hpp"
#include "solve/points/finite_field.hpp"

namespace escalier::solving {
namespace {

/// Over a finite field, a basis that is short saves the work of finding it again.
ideal::Ideal with_growth(ideal::Solver& solver, const ideal::Ideal& ideal,
                         algebra::Growth& growth) {
  if (!solver.coefficients().is_finite()) {
    growth = ideal::growth(solver, ideal);
    return ideal;
  }
  algebra::PolynomialTable basis =
      ideal::reduced_basis(solver, {ideal.grevlex(), ideal.generators});
  growth = algebra::growth_of(algebra::hilbert_numerator(basis.leads(), solver.context().workers),
                              ideal.variables());
  return basis.size() <= 2 * ideal.generators.size() ? ideal::Ideal{ideal.order, std::move(basis)}
                                                     : ideal;
}

/// A strict inequality also says that its polynomial is not zero, which may leave finitely many.
ideal::Ideal finite_part(ideal::Solver& solver, const ideal::Ideal& ideal, const Request& request,
                         algebra::Growth& growth) {
  std::vector<algebra::Fractions> nonzero;
  for (const algebra::Inequality& inequality : request.inequalities) {
    nonzero.insert(nonzero.end(), inequality.is_strict ? 1 : 0, {{inequality.polynomial, {}}});
  }
  return nonzero.empty()
             ? ideal
             : with_growth(solver, ideal::where_nonzero(solver, ideal, nonzero), growth);
}

}  // namespace

void sort_solutions(std::vector<Solution>& solutions) {
  std::ranges::sort(solutions, [](const Solution& a, const Solution& b) {
    const auto is_less = [](const algebra::Box& x, const algebra::Box& y) {
      const algebra::Rational& first = x.exact ? *x.exact : x.re;
      const algebra::Rational& second = y.exact ? *y.exact : y.re;
      return first != second ? first < second : x.im < y.im;
    };
    return a.real != b.real ? a.real
                            : std::ranges::lexicographical_compare(a.point, b.point, is_less);
  });
}

Solved solve(ideal::Solver& solver, const ideal::Ideal& given, const Request& request) {
  const algebra::CoefficientRing& field = solver.coefficients();
  const std::optional<Chain> chain = field.is_finite() ? find_chain(solver, given) : std::nullopt;
  // The other engine shares only the choice of the form, so that it can check this one.
  if (chain && solver.algorithm() == ideal::Solver::Algorithm::f4) {
    if (std::optional<Solved> found = solve_chain(solver, *chain, request.points)) {
      return std::move(*found);
    }
  }
  Solved solved;
  ideal::Ideal ideal = with_growth(solver, given, solved.growth);
  if (solved.growth.dimension > 0 && !request.inequalities.empty()) {
    ideal = finite_part(solver, ideal, request, solved.growth);
  }
  if (solved.growth.dimension > 0) {
    return solved;
  }
  if (solved.growth.degree > most_solutions && field.is_finite() &&
      request.points != Points::none && has_few_elements(field, solved.growth.degree)) {
    solved.solutions = points_in_the_field(solver, given, solved.growth.degree, std::nullopt);
    sort_solutions(*solved.solutions);
    return solved;
  }
  if (const algebra::Integer count =
          solved.growth.degree * (field.is_finite() ? 1 : field.degree());
      count > most_solutions) {
    throw LimitError("the system has " + count.get_str() +
                     " solutions with multiplicity, past the size limit of 100,000; the task "
                     "\"describe\" has none");
  }
  const std::size_t degree = solved.growth.degree.get_ui();
  solver.context().spend(degree * degree * 20);
  if (field.parameters() > 0) {
    solved.with_parameters =
        degree > 0 ? symbolic_parametrization(solver, ideal, degree) : std::nullopt;
    return solved;
  }
  if (degree > 0 && !field.is_finite()) {
    find_complex_points(solver, ideal, request, solved);
  } else if (degree > 0) {
    solved.parametrization =
        field.is_prime_field()
            ? modular_parametrization(solver, ideal, degree,
                                      chain ? chain->free : ideal.variables() - 1)
            : std::nullopt;
    if (request.points != Points::none) {
      solved.solutions = solver.context().times->measure(kernels::Phase::roots, [&] {
        return points_in_the_field(solver, ideal, degree, solved.parametrization);
      });
    }
  } else if (request.points != Points::none) {
    solved.solutions.emplace();
  }
  if (solved.solutions) {
    sort_solutions(*solved.solutions);
  }
  return solved;
}

}  // namespace escalier::solving
