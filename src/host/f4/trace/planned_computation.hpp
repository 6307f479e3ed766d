#pragma once

#include <functional>
#include <memory>

#include "f4/trace/run.hpp"

namespace escalier::f4 {

/// A computation that is learned on one instance, checked on another and replayed on the rest.
/// Instances are inputs with the same terms: modulo other primes, at other values of the symbols,
/// or with other coefficients.
class PlannedComputation {
 public:
  /// Computes in full, and sets the run's results.
  using Work = std::function<void(Run&)>;

  /// Does the work on the context's back end, and records its plan.
  void learn(const kernels::Instance& instance, Context context, const Work& work);
  /// The same in any store, for `replay_with_pivoting`. The store's machine must be the context.
  void learn_for_pivoting(std::unique_ptr<CoefficientStore> store, const Context& context,
                          const Work& work);
  /// Does the work without a plan. It stays off any device, so that a faulty one cannot agree with
  /// itself, and off the meter.
  static void check(const kernels::Instance& instance, Context context, const Work& work);
  /// Both at once, for work that never reads a value. Returns the results of the second instance,
  /// or nothing if the two found different leading monomials.
  kernels::Image learn_and_check(const kernels::Instance& first, const kernels::Instance& second,
                                 const Context& context, const Work& work);

  [[nodiscard]] const kernels::Plan& plan() const { return plan_; }
  kernels::Plan& plan() { return plan_; }
  /// It must go before the plan is learned or loaded again.
  [[nodiscard]] std::unique_ptr<kernels::Replayer> replayer(const Context& context) const {
    return context.backend->load(plan_, context.workers);
  }
  /// Of one replay and its share of the lifting, on a `Meter`.
  [[nodiscard]] std::uint64_t replay_work() const;

 private:
  kernels::Plan plan_;
};

/// Replays instance_at(i) for each i below `count`, in batches, and calls take(i, results) unless
/// there is no such instance or it departs from the plan.
void replay_each(kernels::Replayer& replayer, std::size_t count, const Context& context,
                 const std::function<std::optional<kernels::Instance>(std::size_t)>& instance_at,
                 const std::function<void(std::size_t, kernels::Buffer<kernels::Residue>&)>& take);

}  // namespace escalier::f4
