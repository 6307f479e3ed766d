#pragma once

#include <vector>

#include "f4/trace/context.hpp"

namespace escalier::f4 {

/// Makes a plan also give what it divides by.
///
/// A step with pivots applies the inverse of a square block: its sources, reduced, in the pivot
/// columns. So it is valid wherever that block's determinant is not zero, whichever pivots the
/// elimination meets on its way. The block is brought to block triangular form, since the
/// determinants on that diagonal have far fewer terms than their product.
class PivotBlocks {
 public:
  PivotBlocks() = default;
  /// Adds steps and results to the plan. The store is that of the run that made it.
  PivotBlocks(kernels::Plan& plan, const kernels::Store& store, const kernels::Modulus& modulus,
              const Context& context);

  /// The determinants and divisors, in the order of the steps.
  [[nodiscard]] std::size_t size() const { return sides_.size(); }
  /// Replaces the added results of a replay by those determinants and divisors. Returns false if
  /// one is zero.
  bool condense(kernels::Buffer<kernels::Residue>& image, const kernels::Modulus& modulus) const;

 private:
  void add_blocks(kernels::Plan& plan, kernels::MatrixStep step, const kernels::Store& store,
                  const kernels::Modulus& modulus, const Context& context);

  std::size_t first_ = 0;  ///< In an image.
  std::vector<std::size_t> sides_;
};

}  // namespace escalier::f4
