#include "geometry/extrema.hpp"

#include "geometry/attainment.hpp"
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

/// Adds the critical points of the face, and of those on which later walls are equalities too.
void add_faces(ideal::Solver& solver, const ideal::Ideal& face, const algebra::Fraction& objective,
               std::span<const algebra::Inequality> walls, std::vector<ideal::Ideal>& loci) {
  if (!loci.empty() && ideal::growth(solver, face).dimension < 0) {
    return;
  }
  loci.push_back(critical_locus(solver, face, objective));
  for (std::size_t wall = 0; wall < walls.size(); ++wall) {
    if (!walls[wall].is_strict) {
      ideal::Ideal smaller = face;
      smaller.generators.push_back({walls[wall].polynomial, {}});
      add_faces(solver, smaller, objective, walls.subspan(wall + 1), loci);
    }
  }
}

ideal::Ideal critical_graph(ideal::Solver& solver, const RealSet& set,
                            const algebra::Fraction& objective) {
  std::vector<ideal::Ideal> loci;
  add_faces(solver, set.equations, objective, set.inequalities, loci);
  for (std::size_t next = 0; next + 1 < loci.size(); next += 2) {
    loci.push_back({set.equations.grevlex(),
                    ideal::intersection(solver, {set.equations.grevlex(), loci[next].generators},
                                        loci[next + 1].generators)});
  }
  std::vector<algebra::Fractions> conditions = set.nonzero;
  for (algebra::Fractions& list : conditions) {
    for (algebra::Fraction& member : list) {
      member = {algebra::shifted(std::move(member.numerator), 1), {}};
    }
  }
  return ideal::where_nonzero(solver, graph_of(solver, loci.back(), objective), conditions);
}

}  // namespace

Extrema optimize(ideal::Solver& solver, const RealSet& set, const algebra::Fraction& objective,
                 long precision, Effort effort) {
  constexpr std::uint64_t budget = 10 * usual_budget;
  const ideal::Ideal graph = critical_graph(solver, set, objective);
  const auto solved = [&](ideal::Solver& own, long bits) {
    solving::Request request{algebra::Points::real, bits, set.inequalities, {true}};
    for (algebra::Inequality& inequality : request.inequalities) {
      inequality.polynomial = algebra::shifted(std::move(inequality.polynomial), 1);
    }
    return solving::solve(own, graph, request);
  };
  Extrema extrema{solved(solver, precision)};
  const bool is_finite = extrema.critical.solutions.has_value();
  const auto candidates = [&](ideal::Solver& own, long bits) {
    if (!is_finite) {
      return extreme_candidates(own, set, objective, bits);
    }
    // The graph may have components on which a strict inequality is an equality.
    std::vector<algebra::Fractions> strict;
    for (const auto& [polynomial, is_strict] : set.inequalities) {
      strict.insert(strict.end(), is_strict ? 1 : 0, {{algebra::shifted(polynomial, 1), {}}});
    }
    return std::vector<FiniteSet>{
        {ideal::where_nonzero(own, graph, strict), solved(own, bits).solutions.value()}};
  };
  if (!is_finite) {
    extrema.samples = with_effort(solver, effort, budget, [&](ideal::Solver& own) {
      return points_of(candidates(own, precision));
    });
  }
  const auto& points = is_finite ? extrema.critical.solutions : extrema.samples;
  if (!points) {
    return extrema;
  }
  effort = std::max(effort, Effort::within_budget);
  const bool has_both =
      !points->empty() && with_effort(solver, effort, budget, [&](ideal::Solver& own) {
                            return is_compact(own, set);
                          }).value_or(false);
  for (const int sign : {1, -1}) {
    Extremum& extremum = sign > 0 ? extrema.minimum : extrema.maximum;
    if (points->empty()) {
      extremum.is_attained = false;
      continue;
    }
    // A rational and an irrational value differ, so enough precision tells which is less.
    std::optional<algebra::Box> least = least_value(*points, sign);
    for (long bits = 2 * precision; !least; bits *= 2) {
      least = least_value(points_of(candidates(solver, bits)), sign);
    }
    extremum.is_attained =
        has_both ? true : with_effort(solver, effort, budget, [&](ideal::Solver& own) {
          return is_extreme(
              own, set, objective, sign, *least, [&](long bits) { return candidates(own, bits); },
              precision);
        });
    extremum.value = extremum.is_attained.value_or(false) ? least : std::nullopt;
  }
  return extrema;
}

}  // namespace escalier::geometry
