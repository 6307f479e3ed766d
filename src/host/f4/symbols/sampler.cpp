#include "f4/symbols/sampler.hpp"

namespace escalier::f4 {

Sampler::Sampler(const Computation& computation, const SymbolicInput& input, Context context)
    : computation_(computation), input_(input), context_(std::move(context)) {}

bool Sampler::learn(const Place& place, bool with_pivots) {
  const std::optional<kernels::Instance> instance = input_.instance_at(place);
  if (!instance) {
    return false;
  }
  replayer_.reset();
  Context learning = context_;
  learning.signatures = learning.signatures && !with_pivots;
  planned_.learn(*instance, learning, [&](Run& run) {
    shape_ = tabulate(computation_.find(run), run);
    if (with_pivots) {
      kernels::Store store;
      store.append(
          std::get<algebra::PolynomialTable::Residues>(run.store().read({0, run.store().size()})));
      blocks_ = PivotBlocks(planned_.plan(), store, kernels::Modulus(place.prime), context_);
    }
  });
  work_ = planned_.replay_work() + 30 * planned_.plan().steps.size();
  replayer_ = planned_.replayer(context_);
  return true;
}

std::vector<kernels::Image> Sampler::replay(std::span<const Place> places) const {
  std::vector<kernels::Image> images(places.size());
  replay_each(
      *replayer_, places.size(), context_,
      [&](std::size_t i) { return input_.instance_at(places[i]); },
      [&](std::size_t i, kernels::Buffer<kernels::Residue>& results) {
        if (blocks_.condense(results, kernels::Modulus(places[i].prime))) {
          images[i] = results;  // A copy, without the room that the blocks took.
        }
      });
  return images;
}

kernels::Image Sampler::independent(const Place& place) const {
  kernels::Image image;
  if (const std::optional<kernels::Instance> instance = input_.instance_at(place)) {
    PlannedComputation::check(*instance, context_, [&](Run& run) {
      image = fit(tabulate(computation_.find(run), run), shape_);
    });
  }
  return image;
}

}  // namespace escalier::f4
