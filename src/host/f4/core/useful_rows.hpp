#pragma once

#include "f4/core/stepper.hpp"

// Most rows of a matrix reduce to zero. Records, proofs and certificates need only the others.

namespace escalier::f4 {

/// The generators and the halves of the pairs, with the shortest first, since the earlier of two
/// dependent rows is the one that is kept.
Selection as_multiples(const Selection& selection, const PolynomialPool& pool,
                       const std::function<std::uint32_t(PolynomialId)>& length);

/// The multiples that do not reduce to zero by the basis and the multiples before them, in order.
/// Each pivot is the lead of what is left. Nothing is stored.
std::vector<kernels::Origin> origins_in_order(Run& run, Stepper& stepper, Selection multiples,
                                              std::span<const PolynomialId> basis);

}  // namespace escalier::f4
