#pragma once

#include "f4/symbols/pivot_blocks.hpp"
#include "f4/symbols/symbolic_input.hpp"
#include "f4/trace/computation.hpp"
#include "f4/trace/planned_computation.hpp"

namespace escalier::f4 {

/// A computation as a black box, which takes values for the symbols of its input. It learns a plan
/// at one place and replays it at the others. An image is the tails of the polynomials found, laid
/// out like `shape()`.
class Sampler {
 public:
  /// The computation and the input must outlive it.
  Sampler(const Computation& computation, const SymbolicInput& input, Context context);

  /// With `with_pivots`, the images of replays go on with the values of `PivotBlocks`. Returns
  /// false if the input has no instance there.
  bool learn(const Place& place, bool with_pivots);
  [[nodiscard]] const algebra::PolynomialTable& shape() const { return shape_; }
  [[nodiscard]] std::size_t pivots() const { return blocks_.size(); }
  /// Of one replay, on a `Meter`.
  [[nodiscard]] std::uint64_t work() const { return work_; }
  [[nodiscard]] std::size_t batch_size() const { return replayer_->batch_size(); }

  [[nodiscard]] std::vector<kernels::Image> replay(std::span<const Place> places) const;
  /// From a full run on the processor, without the plan.
  [[nodiscard]] kernels::Image independent(const Place& place) const;

 private:
  const Computation& computation_;
  const SymbolicInput& input_;
  Context context_;
  PlannedComputation planned_;
  algebra::PolynomialTable shape_;
  PivotBlocks blocks_;
  std::uint64_t work_ = 0;
  std::unique_ptr<kernels::Replayer> replayer_;
};

}  // namespace escalier::f4
