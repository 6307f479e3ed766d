#pragma once

#include <cuda_runtime.h>

#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>

#include "kernels/cuda/cuda_backend.hpp"

namespace escalier::kernels::cuda {

/// Throws OutOfDeviceMemory, Unavailable or DeviceFault unless the call succeeded.
void check(cudaError_t status, const char* call);

/// Owns something that one CUDA call releases. A release that fails only repeats an earlier error.
template <class Pointer, auto release>
using Owned = std::unique_ptr<std::remove_pointer_t<Pointer>,
                              std::integral_constant<decltype(release), release>>;

/// One GPU, and the stream that all work on it goes to.
class Device {
 public:
  /// Makes the device current on this thread, and puts the caller's choice back afterwards.
  class Scope {
   public:
    explicit Scope(const Device& device);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    int chosen_;
    int outer_ = 0;
  };

  /// Makes its own stream unless it is given one.
  Device(int ordinal, cudaStream_t stream, Workers workers);

  // The rest needs a `Scope`.

  [[nodiscard]] cudaStream_t stream() const { return stream_; }
  [[nodiscard]] unsigned multiprocessors() const { return multiprocessors_; }
  /// The free memory, less a margin for rounding and for the driver.
  [[nodiscard]] std::size_t usable_bytes() const;

  /// Waits for everything that has been queued, and stays open to cancellation meanwhile.
  void wait() const;

  template <class Parameters>
  void launch(void (*kernel)(Parameters), dim3 grid, dim3 block,
              const Parameters& parameters) const {
    if (grid.x == 0) {
      return;
    }
    cudaLaunchConfig_t config{};
    config.gridDim = grid;
    config.blockDim = block;
    config.stream = stream_;
    check(cudaLaunchKernelEx(&config, kernel, parameters), "cudaLaunchKernelEx");
  }

  /// Ordinary host memory may be reused at once. Pinned memory is read when the stream gets there.
  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) const;

 private:
  int ordinal_;
  Workers workers_;
  Owned<cudaStream_t, &cudaStreamDestroy> own_stream_;
  Owned<cudaEvent_t, &cudaEventDestroy> event_;
  cudaStream_t stream_;
  unsigned multiprocessors_ = 0;
};

enum class Memory : std::uint8_t { device, pinned };

/// Uninitialised elements on the current device, or in pinned host memory. Releasing either kind
/// waits for the work that may still use it.
template <class T, Memory memory = Memory::device>
class Array {
 public:
  /// Loses the content if it has to grow.
  void reserve(std::size_t count) {
    if (count > capacity_) {
      capacity_ = 0;
      data_.reset();
      void* data = nullptr;
      if constexpr (memory == Memory::device) {
        check(cudaMalloc(&data, count * sizeof(T)), "cudaMalloc");
      } else {
        check(cudaMallocHost(&data, count * sizeof(T)), "cudaMallocHost");
      }
      data_.reset(data);
      capacity_ = count;
    }
  }

  void upload(const Device& device, std::span<const T> values) {
    reserve(values.size());
    device.copy(data(), values.data(), values.size_bytes(), cudaMemcpyHostToDevice);
  }

  [[nodiscard]] Buffer<T> download(const Device& device, std::size_t first,
                                   std::size_t count) const {
    Buffer<T> values(count);
    device.wait();  // A copy to ordinary memory would block without polling.
    device.copy(values.data(), data() + first, count * sizeof(T), cudaMemcpyDeviceToHost);
    device.wait();
    return values;
  }

  [[nodiscard]] T* data() const { return static_cast<T*>(data_.get()); }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }

 private:
  Owned<void*, memory == Memory::device ? &cudaFree : &cudaFreeHost> data_;
  std::size_t capacity_ = 0;
};

constexpr unsigned blocks_for(std::size_t count, std::size_t each) {
  return static_cast<unsigned>((count + each - 1) / each);
}

}  // namespace escalier::kernels::cuda
