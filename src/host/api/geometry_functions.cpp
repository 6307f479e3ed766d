#include "api/typed_task.hpp"
#include "escalier/tasks.hpp"
#include "geometry/critical_points.hpp"
#include "geometry/implicit.hpp"
#include "io/solution_sections.hpp"

namespace escalier {

using algebra::Fractions;
using api::Access;
using api::run_typed;
using ideal::Solver;

namespace {

Coordinate as_coordinate(const algebra::Box& box) {
  io::SpeltBox text = io::spell(box);
  return {std::move(text.re),
          std::move(text.im),
          std::move(text.radius),
          std::move(text.exact),
          {box.re.get_d(), box.im.get_d()}};
}

std::vector<Solution> as_solutions(const std::optional<std::vector<algebra::Solution>>& found) {
  std::vector<Solution> solutions;
  for (std::size_t i = 0; found && i < found->size(); ++i) {
    const algebra::Solution& solution = (*found)[i];
    solutions.push_back({{}, solution.real, solution.multiplicity});
    std::ranges::transform(solution.point, std::back_inserter(solutions.back().point),
                           as_coordinate);
  }
  return solutions;
}

}  // namespace

Solutions solve(const Ideal& ideal, Domain domain, const Options& options) {
  const io::Ring& ring = Access::inner(ideal.ring());
  const auto points = static_cast<algebra::Points>(domain);
  io::check_points(points, ring.domain);
  return run_typed(
      "solve", ideal, {}, options,
      [&](Solver& solver, const ideal::Ideal& inner, const Fractions&) {
        const solving::Solved solved = solving::solve(solver, inner, {points, options.precision});
        Solutions solutions{solved.growth.dimension,
                            solved.growth.degree.get_str(),
                            as_solutions(solved.solutions),
                            {}};
        if (const auto& found = solved.parametrization) {
          const io::ParametrizationParts parts(found->form, found->polynomial, found->numerators,
                                               ring);
          const Ring line = Access::outer(parts.line);
          solutions.parametrization = {
              Access::outer(parts.form, ideal.ring()), Access::outer(parts.polynomial, line),
              Access::outer(parts.denominator, line), Access::outer(parts.numerators, line)};
        }
        return solutions;
      });
}

Ideal singular_locus(const Ideal& variety, const Options& options) {
  return run_typed("singularities", variety, {}, options,
                   [&](Solver& solver, const ideal::Ideal& inner, const Fractions&) {
                     return Access::outer(
                         ideal::reduced_basis(solver, geometry::singular_locus(solver, inner)),
                         variety.ring());
                   });
}

Extrema optimize(const Polynomial& objective, const Ideal& constraints, const Options& options) {
  return run_typed(
      "optimize", constraints, {objective}, options,
      [&](Solver& solver, const ideal::Ideal& inner, const Fractions& more) {
        const geometry::Extrema found =
            geometry::optimize(solver, inner, more[0].numerator, {}, options.precision);
        Extrema extrema{found.critical.growth.dimension, as_solutions(found.critical.solutions)};
        for (Solution& solution : extrema.points) {
          extrema.values.push_back(solution.point[0]);
          solution.point.erase(solution.point.begin());
        }
        if (found.minimum && found.maximum) {
          extrema.minimum = as_coordinate(*found.minimum);
          extrema.maximum = as_coordinate(*found.maximum);
        }
        return extrema;
      });
}

Implicitization implicitize(const std::vector<RationalFunction>& map, const Ring& target,
                            const Options& options) {
  if (map.size() != target.variables().size() ||
      map[0].numerator.ring().field() != target.field() ||
      map[0].numerator.ring().parameters() != target.parameters()) {
    throw InputError(
        "a map needs one function for each variable of its target, with the same field and "
        "parameters");
  }
  Polynomials numerators;
  Polynomials denominators;
  for (const RationalFunction& function : map) {
    if (function.denominator.is_zero()) {
      throw InputError("a function of the map divides by zero");
    }
    numerators.push_back(function.numerator);
    denominators.push_back(function.denominator);
  }
  const Ideal tops(numerators[0].ring(), numerators);
  return run_typed(
      "implicitize", tops, denominators, options,
      [&](Solver& solver, const ideal::Ideal& inner, const Fractions& below) {
        const auto exact = solver.arithmetic(inner.order);
        Fractions functions;
        for (std::size_t i = 0; i < below.size(); ++i) {
          functions.push_back({exact.multiply(inner.generators[i].numerator, below[i].divisor()),
                               exact.multiply(inner.generators[i].divisor(), below[i].numerator)});
        }
        geometry::Implicit found = geometry::implicitize(solver, inner.variables(), functions,
                                                         Access::inner(target).order.order);
        Implicitization result{Access::outer(std::move(found.basis), target), {}};
        if (found.inverse) {
          result.inverse.emplace();
          for (const algebra::Fraction& function : *found.inverse) {
            const Polynomials parts = Access::outer(
                algebra::as_fractions({function.numerator, function.divisor()}), target);
            result.inverse->push_back({parts[0], parts[1]});
          }
        }
        return result;
      });
}

Ideal offset(const Polynomial& hypersurface, const Polynomial& distance, const Options& options) {
  return run_typed("offset", Ideal(hypersurface.ring(), Polynomials{hypersurface}), {distance},
                   options, [&](Solver& solver, const ideal::Ideal& inner, const Fractions& more) {
                     io::check_offset(inner.generators, more[0], inner.variables());
                     return Access::outer(geometry::offset(solver, inner, more[0]),
                                          hypersurface.ring());
                   });
}

std::vector<bool> prove(const Ideal& hypotheses, const std::vector<Polynomials>& nonzero,
                        const Polynomials& targets, const Options& options) {
  std::vector<Fractions> conditions(nonzero.size());
  std::ranges::transform(nonzero, conditions.begin(), [&](const Polynomials& list) {
    return Access::inner(list, hypotheses.ring());
  });
  return run_typed("prove", hypotheses, targets, options,
                   [&](Solver& solver, const ideal::Ideal& inner, const Fractions& more) {
                     return ideal::theorems(solver, inner, conditions, more);
                   });
}

}  // namespace escalier
