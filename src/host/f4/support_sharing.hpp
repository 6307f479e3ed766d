#pragma once

#include <span>
#include <vector>

#include "kernels/matrix.hpp"

namespace escalier::f4 {

/// The nonzero columns of a new polynomial's tail, and the first column below its lead.
struct TailShape {
  kernels::Column boundary = 0;
  std::span<const kernels::Column> columns;
};

/// Tails that will share one support, the union of their own.
struct Family {
  std::vector<std::uint32_t> members;
  std::vector<kernels::Column> support;
};

/// Sorts tails, given by increasing boundary, into families, wherever little padding results.
/// A tail joins only a family that it overlaps, so homogeneous polynomials stay homogeneous.
std::vector<Family> share_supports(std::span<const TailShape> tails, kernels::Column columns);

}  // namespace escalier::f4
