#pragma once

#include <deque>
#include <optional>
#include <variant>
#include <vector>

#include "kernels/cuda/copying.hpp"
#include "kernels/cuda/triangular.hpp"

namespace escalier::kernels::cuda {

/// A plan's matrices laid out for the kernels, once for all devices. The plan must outlive it.
struct PlanLayout {
  PlanLayout(const Plan& planned, const Workers& workers);

  const Plan& plan;
  std::vector<std::optional<Layout>> layouts;  ///< By step.
  TransferStep imaging;                        ///< Joins the results, behind the store.
};

/// A plan resident on one device. Coefficients stay there from the input to the image.
class PlanReplay {
 public:
  /// Takes all the device memory that it will need, so only this can throw OutOfDeviceMemory.
  PlanReplay(const Device& device, const PlanLayout& layout);

  [[nodiscard]] std::size_t batch_size() const {
    return std::size_t{packs_at_once_} * replay_width;
  }

  /// Queues everything up to the copy of the images, and returns without waiting.
  void start(std::span<const Instance> batch);
  void finish(std::span<Image> images, const Workers& workers) const;

 private:
  struct ResidentMatrix {
    const Matrix& matrix;
    DeviceMatrix solver;
    DeviceOutputs outputs;
  };

  void share_out_memory();
  void stage(std::span<const Instance> batch);
  void queue_steps(const Packs& packs);

  const Device& device_;
  const PlanLayout& layout_;
  std::size_t image_size_;
  std::deque<std::variant<ResidentMatrix, DeviceTransfer, ProductStep>> steps_;
  unsigned packs_at_once_ = 1;
  unsigned budget_ = 0;
  Array<uint4> staging_;
  Array<uint4> moduli_;
  Array<std::uint32_t> vanished_;
  Array<Residue> store_;
  Array<Residue> results_;
  Array<Residue> factors_;
  Array<Residue> scratch_;
  Array<uint4, Memory::pinned> host_moduli_;
  Array<Residue, Memory::pinned> host_input_;
  Array<std::uint32_t, Memory::pinned> host_vanished_;
  Array<Residue, Memory::pinned> host_images_;
};

}  // namespace escalier::kernels::cuda
