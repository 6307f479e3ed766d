#pragma once

#include "f4/stores/store.hpp"
#include "kernels/matrices/plan.hpp"

// Plans for any finite field, whose replay searches for its pivots.
//
// The plans of the lanes fix each pivot's row, and in a field of q elements one in q pivots is zero
// by chance. These fix only the rows and the pivots' columns, so a whole matrix departs about that
// seldom. A matrix keeps its columns in order, and its pivots follow the patterns of its outputs.

namespace escalier::f4 {

/// Writes such a plan. The run must not use signatures.
std::unique_ptr<CoefficientStore> make_recording_store(std::unique_ptr<CoefficientStore> store);

/// The store holds an input. Returns false if that departs from the plan.
bool replay_with_pivoting(const kernels::Plan& plan, CoefficientStore& store);

}  // namespace escalier::f4
