#pragma once

#include <optional>
#include <vector>

#include "algebra/solution.hpp"
#include "solve/parametrization/parametrization.hpp"
#include "solve/points/with_parameters.hpp"

namespace escalier::solving {

using algebra::Points;
using algebra::Solution;

struct Request {
  Points points = Points::complex;
  long precision = 64;  ///< In bits.
  /// With any, only real points are listed.
  std::vector<algebra::Inequality> inequalities;
  /// Flags among the first variables those that are functions of the others. The boxes of two
  /// solutions are apart even without these coordinates, so they can be dropped.
  std::vector<bool> is_derived;
};

struct Solved {
  algebra::Growth growth;
  /// Absent if there are infinitely many, or none were asked for. The real ones come first.
  std::optional<std::vector<Solution>> solutions;
  /// Over a number field, its variables are followed by the generators, and it has all conjugates.
  std::optional<Parametrization> parametrization;
  std::optional<SymbolicParametrization> with_parameters;

  bool operator==(const Solved&) const = default;
};

/// Over a finite field, every request but `Points::none` is for the points in that field. A
/// generator that is any root of its polynomial is one more coordinate.
Solved solve(ideal::Solver& solver, const ideal::Ideal& ideal, const Request& request);

/// The real ones first, and then by their coordinates as they are printed: exact where they are
/// rational, and otherwise rounded.
void sort_solutions(std::vector<Solution>& solutions);

}  // namespace escalier::solving
