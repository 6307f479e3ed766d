#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "kernels/matrices/backend.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::kernels::cuda {

/// CUDA cannot be used here. The message says why.
class Unavailable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The work does not fit the device, even in tiles. The back end stays usable.
class OutOfDeviceMemory : public std::runtime_error {
 public:
  OutOfDeviceMemory()
      : std::runtime_error("the device's memory limit was reached, even with the matrix in tiles") {
  }
};

/// A CUDA call failed for any other reason, or the device got its self-test wrong.
class DeviceFault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Placement {
  std::vector<int> devices;  ///< Empty for device 0. The first takes single matrices.
  void* stream = nullptr;    ///< A cudaStream_t of the first device, to use in place of a new one.
};

/// Checks each device against the reference on a small matrix before it returns.
std::unique_ptr<MatrixBackend> make_cuda_backend(const Workers& workers,
                                                 const Placement& placement);

/// The toolkit that this was compiled with. Does not start CUDA.
std::string toolkit_version();

/// A line about each device. Throws Unavailable if there is none.
std::vector<std::string> describe_devices();

}  // namespace escalier::kernels::cuda
