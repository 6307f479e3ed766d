#pragma once

#include "geometry/samples.hpp"

namespace escalier::geometry {

struct Extrema {
  /// The real critical points, singular ones included. The first coordinate of each is its value.
  solving::Solved critical;
  /// If there are infinitely many critical points: samples in the same form, which include the
  /// least and the greatest value. Absent if the budget ran out.
  std::optional<std::vector<algebra::Solution>> samples;
  std::optional<algebra::Box> minimum;
  std::optional<algebra::Box> maximum;

  bool operator==(const Extrema&) const = default;
};

/// On the boundary of inequalities that are not strict, the critical points are those of each set
/// on which some of them are equalities. The objective's denominator must be among the conditions.
Extrema optimize(ideal::Solver& solver, const ideal::Ideal& constraints,
                 const algebra::Fraction& objective, const std::vector<algebra::Fractions>& nonzero,
                 solving::Request request, Effort sampling);

}  // namespace escalier::geometry
