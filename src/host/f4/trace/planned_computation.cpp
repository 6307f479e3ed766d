#include "f4/trace/planned_computation.hpp"

#include "f4/stores/paired_store.hpp"
#include "f4/trace/pivoting.hpp"
#include "kernels/cpu/cpu_backend.hpp"

namespace escalier::f4 {

void PlannedComputation::learn(const kernels::Instance& instance, Context context,
                               const Work& work) {
  context.wants_origins = true;
  Run run(instance, context, &plan_);
  work(run);
  run.settle();
}

void PlannedComputation::learn_for_pivoting(std::unique_ptr<CoefficientStore> store,
                                            const Context& context, const Work& work) {
  Run run(make_recording_store(std::move(store)), context, &plan_);
  work(run);
}

void PlannedComputation::check(const kernels::Instance& instance, Context context,
                               const Work& work) {
  const std::unique_ptr<kernels::MatrixBackend> processor = make_cpu_backend(context.simd);
  context.backend = processor.get();
  context.wants_origins = false;
  context.meter = nullptr;
  Run run(instance, context);
  work(run);
}

kernels::Image PlannedComputation::learn_and_check(const kernels::Instance& first,
                                                   const kernels::Instance& second,
                                                   const Context& context, const Work& work) {
  const std::unique_ptr<kernels::MatrixBackend> processor = make_cpu_backend(context.simd);
  auto store = std::make_unique<PairedStore>(first, second, context, *processor);
  const CoefficientStore& checking = store->second();
  Run run(std::move(store), context, &plan_);
  try {
    work(run);
    run.settle();
  } catch (const Diverged&) {
    return std::nullopt;
  }
  return run.image_in(checking);
}

std::uint64_t PlannedComputation::replay_work() const {
  return 100 + plan_.store_size / 4 + 4 * plan_.image_size() +
         static_cast<std::uint64_t>(plan_.work(false) + plan_.work(true)) / 64;
}

void replay_each(kernels::Replayer& replayer, std::size_t count, const Context& context,
                 const std::function<std::optional<kernels::Instance>(std::size_t)>& instance_at,
                 const std::function<void(std::size_t, kernels::Buffer<kernels::Residue>&)>& take) {
  const std::size_t at_once = 32 * replayer.batch_size();
  for (std::size_t next = 0; next < count;) {
    context.workers.poll();
    std::vector<std::size_t> present;
    std::vector<kernels::Instance> batch;
    for (; next < count && batch.size() < at_once; ++next) {
      if (std::optional<kernels::Instance> instance = instance_at(next)) {
        present.push_back(next);
        batch.push_back(std::move(*instance));
      }
    }
    std::vector<kernels::Image> images = context.times->measure(kernels::Phase::replay, [&] {
      replayer.start(std::move(batch));
      return replayer.finish();
    });
    for (std::size_t i = 0; i < images.size(); ++i) {
      if (kernels::Image& image = images[i]) {
        take(present[i], *image);
      }
    }
  }
}

}  // namespace escalier::f4
