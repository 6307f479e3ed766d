#include "kernels/cuda/cuda_backend.hpp"

#include "kernels/cuda/matrix_reduction.hpp"
#include "kernels/cuda/plan_replay.hpp"
#include "kernels/reference/self_test.hpp"

namespace escalier::kernels::cuda {
namespace {

using Devices = std::vector<std::shared_ptr<const Device>>;

/// Shares each batch out among the devices, in whole packs.
class CudaReplayer final : public Replayer {
 public:
  CudaReplayer(const Devices& devices, const Plan& plan, const Workers& workers)
      : workers_(workers), layout_(plan, workers) {
    for (const auto& device : devices) {
      batch_size_ += replays_.emplace_back(*device, layout_).batch_size();
    }
  }

  [[nodiscard]] std::size_t batch_size() const override { return batch_size_; }

  void start(std::vector<Instance> batch) override {
    const std::size_t rounds = blocks_for(batch.size(), batch_size_);
    bounds_ = {0};
    for (PlanReplay& replay : replays_) {
      const std::size_t count =
          std::min(rounds * replay.batch_size(), batch.size() - bounds_.back());
      replay.start(std::span(batch).subspan(bounds_.back(), count));
      bounds_.push_back(bounds_.back() + count);
    }
  }

  std::vector<Image> finish() override {
    std::vector<Image> images(bounds_.back());
    for (std::size_t i = 0; i < replays_.size(); ++i) {
      replays_[i].finish(std::span(images).subspan(bounds_[i], bounds_[i + 1] - bounds_[i]),
                         workers_);
    }
    return images;
  }

 private:
  Workers workers_;
  PlanLayout layout_;
  std::deque<PlanReplay> replays_;
  std::size_t batch_size_ = 0;
  std::vector<std::size_t> bounds_;
};

class CudaBackend final : public MatrixBackend {
 public:
  explicit CudaBackend(Devices devices) : devices_(std::move(devices)) {}

  [[nodiscard]] std::string name() const override { return "cuda"; }

  Reduction reduce(const Matrix& matrix, const Store& store, const Modulus& modulus, Seed seed,
                   const Workers& workers) override {
    const Device::Scope scope(*devices_[0]);
    return reduce_on_device(*devices_[0], matrix, store, modulus, seed, workers);
  }

  std::unique_ptr<Replayer> load(const Plan& plan, const Workers& workers) override {
    return std::make_unique<CudaReplayer>(devices_, plan, workers);
  }

 private:
  Devices devices_;
};

}  // namespace

std::unique_ptr<MatrixBackend> make_cuda_backend(const Workers& workers,
                                                 const Placement& placement) {
  Devices devices;
  for (const int ordinal : placement.devices.empty() ? std::vector{0} : placement.devices) {
    auto* stream = static_cast<cudaStream_t>(devices.empty() ? placement.stream : nullptr);
    devices.push_back(std::make_shared<const Device>(ordinal, stream, workers));
    if (CudaBackend alone({devices.back()}); !passes_self_test(alone)) {
      throw DeviceFault("CUDA device " + std::to_string(ordinal) +
                        " failed its self-test against the processor");
    }
  }
  return std::make_unique<CudaBackend>(std::move(devices));
}

}  // namespace escalier::kernels::cuda
