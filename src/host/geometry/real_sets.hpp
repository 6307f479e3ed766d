#pragma once

#include "solve/points/solutions.hpp"

// Points on every connected component of a set of real points.
//
// Call the inequalities that are not strict *walls*, and let G be the product of all that must not
// be zero. A connected component of the set contains a whole connected component of some *stratum*:
// the real points, off G = 0, of the equations and of some walls. So it is enough to sample the
// strata, and to keep the points that have the right signs.
//
// On each component of a stratum, |G| / (1 + |x - c|^2)^d has a maximum, if 2d exceeds the degree
// of G (Hong). On a prime ideal that point is critical or singular. For most centres c those points
// have a smaller dimension, and the same is done to them in turn (Aubry, Rouillier and Safey El
// Din).

namespace escalier::geometry {

struct RealSet {
  ideal::Ideal equations;
  std::vector<algebra::Fractions> nonzero;  ///< Of each list, some member.
  std::vector<algebra::Inequality> inequalities;
};

/// Finitely many points, and those of them that belong to a real set, in boxes that do not meet.
/// The ideal may have further variables at the end, which are functions of the others.
struct FiniteSet {
  ideal::Ideal ideal;
  std::vector<algebra::Solution> points;
};

/// Each point once, and at least one on every connected component.
std::vector<algebra::Solution> real_samples(ideal::Solver& solver, const RealSet& set,
                                            long precision);

/// Absent if the set is empty. The point is rational if rounding it stays in the set.
std::optional<algebra::Solution> real_point(ideal::Solver& solver, const RealSet& set,
                                            long precision);

/// Critical points of the objective, whose value is the first variable of each ideal. If the
/// objective has a least or a greatest value on a connected component, one of the points has it.
/// The denominator must not vanish on the set.
std::vector<FiniteSet> extreme_candidates(ideal::Solver& solver, const RealSet& set,
                                          const algebra::Fraction& objective, long precision);

/// The points of all the sets, in order.
std::vector<algebra::Solution> points_of(const std::vector<FiniteSet>& sets);

/// With the objective's value as a new first variable.
ideal::Ideal graph_of(const ideal::Solver& solver, const ideal::Ideal& ideal,
                      const algebra::Fraction& objective);

}  // namespace escalier::geometry
