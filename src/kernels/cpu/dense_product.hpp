#pragma once

#include "kernels/cpu/lane_kernels.hpp"
#include "kernels/matrices/plan.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::kernels::cpu {

/// Carries out the step on a store that is laid out as [position][prime], and has room for the
/// target.
void multiply(const ProductStep& step, Residue* store, Pack pack, const SimdTarget& target,
              const Workers& workers);

}  // namespace escalier::kernels::cpu
