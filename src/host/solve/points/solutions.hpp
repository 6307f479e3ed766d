#pragma once

#include <optional>
#include <vector>

#include "algebra/solution.hpp"
#include "solve/parametrization/parametrization.hpp"

namespace escalier::solving {

using algebra::Points;
using algebra::Solution;

struct Request {
  Points points = Points::complex;
  long precision = 64;  ///< In bits.
};

struct Solved {
  algebra::Growth growth;
  /// Absent if there are infinitely many, or none were asked for. The real ones come first.
  std::optional<std::vector<Solution>> solutions;
  std::optional<Parametrization> parametrization;

  bool operator==(const Solved&) const = default;
};

/// Over GF(p), every request but `Points::none` is for the points in that field.
Solved solve(ideal::Solver& solver, const ideal::Ideal& ideal, const Request& request);

}  // namespace escalier::solving
