#pragma once

#include <functional>
#include <memory>

#include "kernels/matrices/backend.hpp"

namespace escalier::kernels {

struct Offloading {
  /// Called at most once, when the first large job turns up.
  std::function<std::unique_ptr<MatrixBackend>()> start_device;
  std::function<void(const std::string&)> warn;
  /// The multiply-adds from which a matrix, or eight replays of a plan, go to the device.
  double least_work = 0;
};

/// Sends large, dense jobs to a device, and the rest to the processor. Where there is no device it
/// says nothing; where one fails or is too small it warns, and goes on with the processor.
std::unique_ptr<MatrixBackend> make_automatic_backend(MatrixBackend& processor,
                                                      Offloading offloading);

}  // namespace escalier::kernels
