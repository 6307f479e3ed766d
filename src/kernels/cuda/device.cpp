#include "kernels/cuda/device.hpp"

#include <chrono>
#include <thread>

namespace escalier::kernels::cuda {
namespace {

std::string spell_version(int version) {
  return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
}

int count_devices() {
  int driver = 0;
  check(cudaDriverGetVersion(&driver), "cudaDriverGetVersion");
  if (driver == 0) {
    throw Unavailable("no CUDA driver is installed");
  }
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaErrorInsufficientDriver) {
    throw Unavailable("the CUDA driver is too old: it is for CUDA " + spell_version(driver) +
                      ", and this build is for " + spell_version(CUDART_VERSION));
  }
  if (status == cudaErrorNoDevice || (status == cudaSuccess && count == 0)) {
    throw Unavailable("no CUDA device was found");
  }
  if (status != cudaSuccess) {
    throw Unavailable(std::string("the CUDA driver does not start: ") + cudaGetErrorString(status));
  }
  return count;
}

cudaDeviceProp properties_of(int ordinal) {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, ordinal), "cudaGetDeviceProperties");
  return properties;
}

}  // namespace

void check(cudaError_t status, const char* call) {
  if (status == cudaSuccess) {
    return;
  }
  cudaGetLastError();  // Clears the error, which Thrust and the caller's own code would meet again.
  if (status == cudaErrorMemoryAllocation) {
    throw OutOfDeviceMemory();
  }
  const std::string message = std::string(call) + " failed: " + cudaGetErrorString(status);
  if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorUnsupportedPtxVersion ||
      status == cudaErrorDevicesUnavailable) {
    throw Unavailable(message);
  }
  throw DeviceFault(message);
}

Device::Scope::Scope(const Device& device) : chosen_(device.ordinal_) {
  check(cudaGetDevice(&outer_), "cudaGetDevice");
  check(cudaSetDevice(chosen_), "cudaSetDevice");
}

Device::Scope::~Scope() {
  if (outer_ != chosen_) {
    cudaSetDevice(outer_);
  }
}

Device::Device(int ordinal, cudaStream_t stream, Workers workers)
    : ordinal_(ordinal), workers_(std::move(workers)), stream_(stream) {
  if (const int count = count_devices(); ordinal < 0 || ordinal >= count) {
    throw Unavailable("there is no CUDA device " + std::to_string(ordinal) + "; the last is " +
                      std::to_string(count - 1));
  }
  const Scope scope(*this);
  multiprocessors_ = properties_of(ordinal).multiProcessorCount;
  if (stream == nullptr) {
    check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "cudaStreamCreateWithFlags");
    own_stream_.reset(stream_);
  }
  cudaEvent_t event = nullptr;
  check(cudaEventCreateWithFlags(&event, cudaEventDisableTiming), "cudaEventCreateWithFlags");
  event_.reset(event);
}

std::size_t Device::usable_bytes() const {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "cudaMemGetInfo");
  return free - free / 8;
}

void Device::wait() const {
  constexpr unsigned spins = 1000;
  check(cudaEventRecord(event_.get(), stream_), "cudaEventRecord");
  for (unsigned tries = 0;; ++tries) {
    if (const cudaError_t status = cudaEventQuery(event_.get()); status != cudaErrorNotReady) {
      return check(status, "a kernel or a copy");
    }
    workers_.poll();
    if (tries > spins) {
      std::this_thread::sleep_for(std::chrono::microseconds(50));
    }
  }
}

void Device::copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) const {
  if (bytes > 0) {
    check(cudaMemcpyAsync(to, from, bytes, kind, stream_), "cudaMemcpyAsync");
  }
}

std::string toolkit_version() { return spell_version(CUDART_VERSION); }

std::vector<std::string> describe_devices() {
  std::vector<std::string> lines(count_devices());
  for (std::size_t ordinal = 0; ordinal < lines.size(); ++ordinal) {
    const cudaDeviceProp device = properties_of(static_cast<int>(ordinal));
    lines[ordinal] = std::string(device.name) + ", sm_" +
                     std::to_string(device.major * 10 + device.minor) + ", " +
                     std::to_string(device.multiProcessorCount) + " multiprocessors, " +
                     std::to_string(device.totalGlobalMem >> 20) + " MiB";
  }
  return lines;
}

}  // namespace escalier::kernels::cuda
