#include "geometry/extrema.hpp"

#include "escalier/errors.hpp"
#include "geometry/critical_points.hpp"
#include "ideal/modules.hpp"

namespace escalier::geometry {
namespace {

/// The least of the values times `sign`. Absent if the boxes leave it open whether that is one of
/// the rational values, and so whether it is to be given exactly.
std::optional<algebra::Box> least_value(const std::vector<algebra::Solution>& solutions, int sign) {
  const auto centre = [&](const algebra::Box& box) -> algebra::Rational {
    return sign * box.exact.value_or(box.re);
  };
  const auto reach = [](const algebra::Box& box) { return box.exact ? 0 : box.radius(); };
  const algebra::Box& first = std::ranges::min_element(solutions, {}, [&](const auto& solution) {
                                return centre(solution.point[0]);
                              })->point[0];
  algebra::Box least = first;
  for (const algebra::Solution& other : solutions) {
    const algebra::Box& box = other.point[0];
    if (centre(box) - reach(box) > centre(first) + reach(first)) {
      continue;
    }
    if (box.exact.has_value() != first.exact.has_value()) {
      return std::nullopt;
    }
    // Of two irrational values whose boxes meet, the wider box holds whichever is less.
    if (box.digits < least.digits && centre(box) - reach(box) < centre(first)) {
      least = box;
    }
  }
  return least;
}

ideal::Ideal with_boundaries(ideal::Solver& solver, const ideal::Ideal& constraints,
                             const algebra::Fraction& objective,
                             const std::vector<algebra::Inequality>& inequalities) {
  constexpr std::size_t most_walls = 16;
  algebra::Fractions walls;
  for (const algebra::Inequality& inequality : inequalities) {
    walls.insert(walls.end(), inequality.is_strict ? 0 : 1, {inequality.polynomial, {}});
  }
  if (walls.size() > most_walls) {
    throw LimitError("the constraints passed the limit of 16 inequalities that are not strict");
  }
  ideal::Ideal all = critical_locus(solver, constraints, objective);
  for (unsigned active = 1; active < 1U << walls.size(); ++active) {
    ideal::Ideal face = constraints;
    for (std::size_t wall = 0; wall < walls.size(); ++wall) {
      face.generators.append(algebra::Fractions(active >> wall & 1, walls[wall]));
    }
    all.generators =
        ideal::intersection(solver, all, critical_locus(solver, face, objective).generators);
  }
  return all;
}

}  // namespace

Extrema optimize(ideal::Solver& solver, const ideal::Ideal& constraints,
                 const algebra::Fraction& objective, const std::vector<algebra::Fractions>& nonzero,
                 solving::Request request, Effort sampling) {
  const auto after_value = [](algebra::Fractions list) {
    for (algebra::Fraction& member : list) {
      member = {algebra::shifted(std::move(member.numerator), 1), {}};
    }
    return list;
  };
  const ideal::Ideal locus = with_boundaries(solver, constraints, objective, request.inequalities);
  ideal::Ideal graph{algebra::MonomialOrder::grevlex(constraints.variables() + 1),
                     after_value(locus.generators.expanded())};
  algebra::Polynomial value =
      algebra::shifted(solver.arithmetic(constraints.order).subtract({}, objective.numerator), 1);
  algebra::append_multiple(value, algebra::shifted(objective.divisor(), 1), 0);
  graph.generators.push_back({std::move(value), {}});
  std::vector<algebra::Fractions> conditions(nonzero.size());
  std::ranges::transform(nonzero, conditions.begin(), after_value);
  for (algebra::Inequality& inequality : request.inequalities) {
    inequality.polynomial = algebra::shifted(std::move(inequality.polynomial), 1);
  }
  request.points = algebra::Points::real;
  graph = ideal::where_nonzero(solver, graph, conditions);
  request.is_derived = {true};
  Extrema extrema{solving::solve(solver, graph, request)};
  const auto sampled = [&](ideal::Solver& own) {
    return real_samples(own, graph, conditions, request.precision, true);
  };
  if (!extrema.critical.solutions) {
    extrema.samples = with_effort(solver, sampling, 10 * usual_budget, sampled);
  }
  // A rational and an irrational value differ, so enough precision tells which is less.
  for (auto points = extrema.samples ? extrema.samples : extrema.critical.solutions;
       points && !points->empty();
       points = extrema.samples ? sampled(solver)
                                : solving::solve(solver, graph, request).solutions) {
    extrema.minimum = extrema.minimum ? extrema.minimum : least_value(*points, 1);
    extrema.maximum = extrema.maximum ? extrema.maximum : least_value(*points, -1);
    if (extrema.minimum && extrema.maximum) {
      break;
    }
    request.precision *= 2;
  }
  return extrema;
}

}  // namespace escalier::geometry
