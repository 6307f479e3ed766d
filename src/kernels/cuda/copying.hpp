#pragma once

#include "kernels/cuda/device.hpp"
#include "kernels/cuda/packs.hpp"
#include "kernels/matrices/plan.hpp"

namespace escalier::kernels::cuda {

/// `MatrixStep::outputs` on a device.
class DeviceOutputs {
 public:
  DeviceOutputs(const Device& device, const RowSet& outputs);

  /// Queues the copy from dense result rows into the store.
  void apply(const Device& device, const Packs& packs, const Values& results,
             const Values& store) const;

 private:
  Array<Row> rows_;
  Array<Column> patterns_;
};

/// A `TransferStep` on a device.
class DeviceTransfer {
 public:
  /// As a run's divisor, this stands for 1.
  static constexpr Position undivided = ~Position{0};

  DeviceTransfer(const Device& device, const TransferStep& step);

  void apply(const Device& device, const Packs& packs, const Values& store) const;

 private:
  Position target_;
  Array<Position> origins_;
  Array<TransferStep::Run> runs_;
};

}  // namespace escalier::kernels::cuda
