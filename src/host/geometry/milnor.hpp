#pragma once

#include "ideal/operations.hpp"

namespace escalier::geometry {

/// Each is absent if it is infinite.
struct MilnorNumbers {
  std::optional<algebra::Integer> milnor;   ///< The local colength of the partial derivatives.
  std::optional<algebra::Integer> tjurina;  ///< The same, with the polynomial among them.

  bool operator==(const MilnorNumbers&) const = default;
};

/// The point's coordinates hold no variable. Without any, it is the origin. Warns if the
/// polynomial does not vanish there.
MilnorNumbers milnor_numbers(ideal::Solver& solver, const ideal::Ideal& hypersurface,
                             const algebra::Fractions& point);

}  // namespace escalier::geometry
