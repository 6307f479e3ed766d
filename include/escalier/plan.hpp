#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "escalier/options.hpp"
#include "escalier/polynomials.hpp"

namespace escalier {

namespace api {
struct PlanData;
}  // namespace api

/// Learn once, apply many times: the bases of systems that differ only in their coefficients.
///
/// The plan is learned for general coefficients on the model's terms. Whatever vanishes for those
/// vanishes for every instance, so an instance can depart from the plan only by a leading
/// coefficient or a pivot that is zero. Each is checked, and such an instance is computed in full.
class ESCALIER_API Plan {
 public:
  struct Outcome {
    Ideal basis;
    bool recomputed = false;
  };

  /// The model's field must be GF(p), with p below 2^31.
  explicit Plan(const Ideal& model, const Options& options = {});

  /// The number of the model's terms.
  [[nodiscard]] std::size_t coefficient_count() const;

  /// Takes instances one after another, each as the coefficients of every generator's `terms()`.
  /// The options are the constructor's, without their pointers and their callback.
  [[nodiscard]] std::vector<Outcome> apply(std::span<const std::int64_t> coefficients) const;
  /// With these options in their place.
  [[nodiscard]] std::vector<Outcome> apply(std::span<const std::int64_t> coefficients,
                                           const Options& options) const;

 private:
  std::shared_ptr<const api::PlanData> data_;
};

}  // namespace escalier
