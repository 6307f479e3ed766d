// The part of the CUDA runtime and language that Escalier uses, for a host compiler.
// Names and meanings are NVIDIA's; the work is done by the emulator beside this folder.

#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <typeinfo>

// NOLINTBEGIN(bugprone-reserved-identifier)

// Where the toolkit is installed, Thrust needs its vector types.
#if __has_include(<vector_types.h>)
#include <vector_types.h>
#else
struct alignas(16) uint4 {
  unsigned x, y, z, w;
};

struct dim3 {
  unsigned x, y, z;
  constexpr dim3(unsigned first = 1, unsigned second = 1, unsigned third = 1)
      : x(first), y(second), z(third) {}
};

#endif

#undef __host__
#undef __device__
#undef __global__
#undef __grid_constant__
#undef __launch_bounds__
#undef __shared__
#define CUDART_VERSION 12000
#define __host__
#define __device__
#define __global__
#define __grid_constant__
#define __launch_bounds__(...)
// Blocks run one at a time, and this section is poisoned before each.
#define __shared__ static __attribute__((section("emulated_shared")))

enum cudaError_t {
  cudaSuccess,
  cudaErrorInvalidValue,
  cudaErrorMemoryAllocation,
  cudaErrorInvalidConfiguration,
  cudaErrorInsufficientDriver,
  cudaErrorDevicesUnavailable,
  cudaErrorNoDevice,
  cudaErrorInvalidDevice,
  cudaErrorNoKernelImageForDevice,
  cudaErrorUnsupportedPtxVersion,
  cudaErrorInvalidResourceHandle,
  cudaErrorNotReady,
  cudaErrorIllegalAddress,
  cudaErrorLaunchFailure,
};
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost, cudaMemcpyDeviceToDevice };
inline constexpr unsigned cudaStreamNonBlocking = 1;
inline constexpr unsigned cudaEventDisableTiming = 2;

using cudaStream_t = struct CUstream_st*;
using cudaEvent_t = struct CUevent_st*;

struct cudaDeviceProp {
  char name[256];
  std::size_t totalGlobalMem;
  int major, minor, multiProcessorCount;
};

struct cudaLaunchConfig_t {
  dim3 gridDim, blockDim;
  cudaStream_t stream;
};

cudaError_t cudaDriverGetVersion(int* version);
cudaError_t cudaGetDeviceCount(int* count);
cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device);
cudaError_t cudaGetDevice(int* device);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaGetLastError();
const char* cudaGetErrorString(cudaError_t error);
cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total);
cudaError_t cudaMalloc(void** pointer, std::size_t bytes);
cudaError_t cudaFree(void* pointer);
cudaError_t cudaMallocHost(void** pointer, std::size_t bytes);
cudaError_t cudaFreeHost(void* pointer);
cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream);
cudaError_t cudaMemsetAsync(void* to, int value, std::size_t bytes, cudaStream_t stream);
cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags);
cudaError_t cudaStreamSynchronize(cudaStream_t stream);
cudaError_t cudaStreamDestroy(cudaStream_t stream);
cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned flags);
cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream);
cudaError_t cudaEventQuery(cudaEvent_t event);
cudaError_t cudaEventDestroy(cudaEvent_t event);

namespace emulator {

cudaError_t launch(const cudaLaunchConfig_t& config, const std::type_info& parameters,
                   std::function<void()> thread);
/// Where the bytes at a device address really are. Ends the kernel if they are not the device's.
void* access(const void* address, std::size_t bytes);
/// Gives this lane's word, waits for the warp, and returns all 32.
const std::uint64_t* exchange(unsigned mask, std::uint64_t word);

}  // namespace emulator

template <class... Parameters, class... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* config, void (*kernel)(Parameters...),
                               Arguments... arguments) {
  static_assert((sizeof(Parameters) + ... + 0) <= 4096 &&
                (std::is_trivially_copyable_v<Parameters> && ...));
  return emulator::launch(*config, typeid(kernel), [=] { kernel(arguments...); });
}

extern dim3 threadIdx, blockIdx, blockDim, gridDim;

void __syncthreads();

template <class T>
[[gnu::always_inline]] inline T __ldg(const T* address) {
  return *static_cast<const T*>(emulator::access(address, sizeof(T)));
}
template <class T>
[[gnu::always_inline]] inline T __ldcg(const T* address) {
  return __ldg(address);
}
template <class T>
[[gnu::always_inline]] inline void __stcg(T* address, T value) {
  *static_cast<T*>(emulator::access(address, sizeof(T))) = value;
}

template <class T>
T __shfl_sync(unsigned mask, T value, unsigned lane) {
  return static_cast<T>(emulator::exchange(mask, value)[lane % 32]);
}
inline unsigned __ballot_sync(unsigned mask, bool vote) {
  const std::uint64_t* votes = emulator::exchange(mask, vote ? 1 : 0);
  unsigned ballot = 0;
  for (unsigned lane = 0; lane < 32; ++lane) {
    ballot |= static_cast<unsigned>(votes[lane]) << lane;
  }
  return ballot;
}

/// On shared memory only.
inline unsigned atomicMin(unsigned* address, unsigned value) {
  const unsigned old = *address;
  *address = std::min(old, value);
  return old;
}
inline unsigned min(unsigned a, unsigned b) { return std::min(a, b); }
inline int __popc(unsigned bits) { return std::popcount(bits); }

// NOLINTEND(bugprone-reserved-identifier)
