// Sends algorithms that are given `thrust::cuda::par.on(stream)` to Thrust's host back end.

#pragma once

#include <cuda_runtime.h>
#include <thrust/system/cpp/execution_policy.h>

#include <memory>

namespace emulator {

/// Drains the stream, and lets host code use device addresses for as long as the result lives.
std::shared_ptr<void> open_device_memory(cudaStream_t stream);

struct ThrustPolicy : thrust::cpp::execution_policy<ThrustPolicy> {
  [[nodiscard]] static ThrustPolicy on(cudaStream_t stream) {
    ThrustPolicy policy;
    policy.opening = open_device_memory(stream);
    return policy;
  }

  std::shared_ptr<void> opening;
};

}  // namespace emulator

namespace thrust::cuda {
inline const emulator::ThrustPolicy par;
}
