#pragma once

#include "geometry/real_sets.hpp"
#include "geometry/samples.hpp"

namespace escalier::geometry {

struct Extremum {
  std::optional<bool> is_attained;    ///< Absent if the budget ran out.
  std::optional<algebra::Box> value;  ///< If it is attained.

  bool operator==(const Extremum&) const = default;
};

struct Extrema {
  /// The real critical points, singular ones included. The first coordinate of each is its value.
  solving::Solved critical;
  /// If there are infinitely many critical points: samples in the same form, which include the
  /// least and the greatest value. Absent if the budget ran out.
  std::optional<std::vector<algebra::Solution>> samples;
  Extremum minimum;
  Extremum maximum;

  bool operator==(const Extrema&) const = default;
};

/// On the boundary of inequalities that are not strict, the critical points are those of each set
/// on which some of them are equalities. The objective's denominator must be among the conditions.
/// Without any effort for samples, whether the extrema are attained still gets its budget.
Extrema optimize(ideal::Solver& solver, const RealSet& set, const algebra::Fraction& objective,
                 long precision, Effort effort);

}  // namespace escalier::geometry
