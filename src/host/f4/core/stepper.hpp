#pragma once

#include <vector>

#include "f4/core/matrix_builder.hpp"
#include "f4/trace/run.hpp"

namespace escalier::f4 {

/// One step of F4: builds a matrix, has it reduced, and stores the rows that come out as new
/// polynomials.
class Stepper {
 public:
  /// Steps throw OverBudget once their matrices have more than `budget` entries in all.
  Stepper(Run& run, PolynomialPool& pool, std::uint64_t budget = unlimited);

  /// Returns the new polynomials by decreasing lead. For the goals other than `Goal::echelon`, the
  /// sources must come in that order too, and each gives one with the same lead. For
  /// `Goal::reduce` that lead is only a label: the tail is the whole remainder.
  std::vector<PolynomialId> step(const Selection& selection, std::span<const PolynomialId> basis,
                                 kernels::Goal goal);

  [[nodiscard]] std::uint64_t last_entries() const { return last_entries_; }

 private:
  /// Enters the rows in the pool. Returns where they go in the store, as
  /// `MatrixStep::outputs`.
  kernels::RowSet place(const kernels::Matrix& matrix, const RowSupports& rows);

  Run& run_;
  PolynomialPool& pool_;
  MatrixBuilder builder_;
  std::uint64_t budget_;
  std::uint64_t last_entries_ = 0;
};

}  // namespace escalier::f4
