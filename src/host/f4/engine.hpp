#pragma once

#include <vector>

#include "f4/f4.hpp"

namespace escalier::f4 {

/// One step of F4: builds a matrix, has it reduced, and stores the rows that come out as new
/// polynomials. If there is a plan, the step is added to it.
class Engine {
 public:
  Engine(ModularPolynomials& polynomials, kernels::Residue prime, const Context& context,
         kernels::Plan* plan);

  /// Returns the new polynomials by decreasing lead. For `Goal::reduce_tails`, the selection's
  /// generators must come in that order too, and each gives one with the same lead.
  std::vector<PolynomialId> step(const Selection& selection, std::span<const PolynomialId> basis,
                                 kernels::Goal goal);

 private:
  /// Returns where each row went, as `PlanStep::outputs`.
  kernels::RowSet keep(const kernels::Matrix& matrix, const std::vector<kernels::SparseRow>& rows);

  ModularPolynomials& polynomials_;
  kernels::Modulus modulus_;
  const Context& context_;
  kernels::Plan* plan_;
  MatrixBuilder builder_;
  std::uint64_t steps_ = 0;
};

}  // namespace escalier::f4
