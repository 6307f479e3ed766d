#pragma once

#include <optional>

#include "kernels/cpu/lane_kernels.hpp"
#include "kernels/matrices/plan.hpp"
#include "kernels/support/workers.hpp"

// Most rows of an F4 matrix reduce to zero, or are needed only by rows that do. Once one prime has
// shown which, all other primes can leave them out.

namespace escalier::kernels::cpu {

/// A matrix that has just been reduced, and where its results were stored.
struct LearnedStep {
  const Matrix& matrix;
  const Store& store;
  const Modulus& modulus;
  const Reduction& reduction;
  /// As `MatrixStep::outputs`, with `lead` an index into the reduction's rows.
  const RowSet& outputs;
};

/// Sources that span the reduction's rows. If the reduction does not name them, finding them costs
/// about as much as the reduction did.
std::vector<Origin> origins_of(const LearnedStep& step, const SimdTarget& target,
                               const Workers& workers);

/// Cuts a matrix down to independent sources, the reducers that they need at this prime, and the
/// result columns that are stored.
MatrixStep compile_step(const LearnedStep& step, const SimdTarget& target, const Workers& workers);

}  // namespace escalier::kernels::cpu
