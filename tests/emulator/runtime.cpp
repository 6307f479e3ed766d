#include <cuda_runtime.h>

#include <array>
#include <deque>
#include <memory>
#include <mutex>
#include <set>
#include <stdexcept>
#include <utility>
#include <vector>

#include "emulator/simt.hpp"

struct CUstream_st {
  int device = 0;
  std::deque<std::function<cudaError_t()>> queue;
};

struct CUevent_st {
  cudaStream_t stream = nullptr;
  bool asked = false;
};

namespace emulator {
namespace {

struct Runtime {
  std::recursive_mutex mutex;
  Machine machine;
  Counters counters;
  Heap heap;
  std::map<const char*, std::vector<char>> pinned;
  std::set<cudaStream_t> streams;
  std::size_t events = 0;
  cudaError_t fault = cudaSuccess;  ///< As on a device, it stays.

  cudaError_t drain(cudaStream_t stream) {
    for (; !stream->queue.empty(); stream->queue.pop_front()) {
      fault = fault != cudaSuccess ? fault : stream->queue.front()();
    }
    return fault;
  }

  void drain_all() {
    for (cudaStream_t stream : streams) {
      drain(stream);
    }
  }

  [[nodiscard]] bool is_pinned(const void* address) const {
    const auto* byte = static_cast<const char*>(address);
    const auto after = pinned.upper_bound(byte);
    return after != pinned.begin() &&
           byte < std::prev(after)->first + std::prev(after)->second.size();
  }

  bool allocation_fails() { return ++counters.allocations == machine.failing_allocation; }
};

thread_local int current_device = 0;

Runtime& the_runtime() {
  static Runtime runtime;
  return runtime;
}

/// Runs one call of the runtime, under its lock.
template <class Call>
auto locked(const Call& call) {
  Runtime& runtime = the_runtime();
  const std::lock_guard lock(runtime.mutex);
  return call(runtime);
}

/// Likewise, if the stream is one of the current device.
template <class Call>
cudaError_t on_stream(cudaStream_t stream, const Call& call) {
  return locked([&](Runtime& runtime) -> cudaError_t {
    if (!runtime.streams.contains(stream) || stream->device != current_device) {
      return cudaErrorInvalidResourceHandle;
    }
    return runtime.fault != cudaSuccess ? runtime.fault : call(runtime);
  });
}

template <class Work>
cudaError_t enqueue(cudaStream_t stream, Work work) {
  stream->queue.emplace_back([work = std::move(work)] {
    work();
    return cudaSuccess;
  });
  return cudaSuccess;
}

}  // namespace

void reset(const Machine& machine) {
  locked([&](Runtime& runtime) {
    runtime.machine = machine;
    runtime.counters = {};
    runtime.fault = cudaSuccess;
  });
}

Counters take_counters() {
  return locked([](Runtime& runtime) { return std::exchange(runtime.counters, {}); });
}

std::size_t live_resources() {
  return locked([](Runtime& runtime) {
    return runtime.heap.allocations() + runtime.pinned.size() + runtime.streams.size() +
           runtime.events;
  });
}

cudaError_t launch(const cudaLaunchConfig_t& config, const std::type_info& parameters,
                   std::function<void()> thread) {
  const auto within = [](dim3 size, dim3 most) {
    return size.x - 1 < most.x && size.y - 1 < most.y && size.z - 1 < most.z;
  };
  const unsigned threads = config.blockDim.x * config.blockDim.y * config.blockDim.z;
  if (!within(config.gridDim, {0x7fffffff, 65535, 65535}) ||
      !within(config.blockDim, {1024, 1024, 64}) || threads > 1024 || threads % 32 != 0) {
    return cudaErrorInvalidConfiguration;
  }
  return on_stream(config.stream, [&](Runtime& runtime) {
    config.stream->queue.emplace_back([config, thread = std::move(thread), &parameters, &runtime] {
      const int device = config.stream->device;
      ++runtime.counters.launches[device];
      return run({config, thread, runtime.heap, device, runtime.machine.order,
                  runtime.machine.counts_sectors ? &runtime.counters.sectors[parameters.name()]
                                                 : nullptr});
    });
    return cudaSuccess;
  });
}

std::shared_ptr<void> open_device_memory(cudaStream_t stream) {
  if (cudaStreamSynchronize(stream) != cudaSuccess) {
    throw std::runtime_error("Thrust was given a stream that does not work");
  }
  return locked([](Runtime& runtime) {
    runtime.mutex.lock();
    runtime.heap.set_accessible(true);
    return std::shared_ptr<void>(&runtime, [](Runtime* opened) {
      opened->heap.set_accessible(false);
      opened->mutex.unlock();
    });
  });
}

}  // namespace emulator

using emulator::current_device;
using emulator::enqueue;
using emulator::locked;
using emulator::on_stream;
using emulator::Runtime;

cudaError_t cudaDriverGetVersion(int* version) {
  return locked([&](Runtime& runtime) {
    ++runtime.counters.runtime_starts;
    *version = runtime.machine.driver;
    return cudaSuccess;
  });
}

cudaError_t cudaGetDeviceCount(int* count) {
  return locked([&](Runtime& runtime) {
    *count = runtime.machine.devices;
    return runtime.machine.driver < CUDART_VERSION ? cudaErrorInsufficientDriver
           : *count == 0                           ? cudaErrorNoDevice
                                                   : cudaSuccess;
  });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  return locked([&](Runtime& runtime) {
    *properties = {"SIMT emulator", runtime.machine.memory, 8, 0, runtime.machine.multiprocessors};
    return device < runtime.machine.devices ? cudaSuccess : cudaErrorInvalidDevice;
  });
}

cudaError_t cudaGetDevice(int* device) {
  *device = current_device;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  cudaDeviceProp properties;
  const cudaError_t status = cudaGetDeviceProperties(&properties, device);
  current_device = status == cudaSuccess ? device : current_device;
  return status;
}

cudaError_t cudaGetLastError() {
  return locked([](Runtime& runtime) { return runtime.fault; });
}

const char* cudaGetErrorString(cudaError_t error) {
  const std::map<cudaError_t, const char*> texts{
      {cudaErrorInvalidValue, "a pointer or size is invalid"},
      {cudaErrorInvalidConfiguration, "the launch passes a limit"},
      {cudaErrorInvalidResourceHandle, "the stream is the default one, or another device's"},
      {cudaErrorIllegalAddress, "a kernel used an illegal address"},
      {cudaErrorLaunchFailure, "threads diverged at a barrier or a warp operation"}};
  return texts.contains(error) ? texts.at(error) : "an emulated error";
}

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  return locked([&](Runtime& runtime) {
    *total = runtime.machine.memory;
    *free = *total - runtime.heap.bytes_of(current_device);
    return runtime.fault;
  });
}

cudaError_t cudaMalloc(void** pointer, std::size_t bytes) {
  return locked([&](Runtime& runtime) {
    const bool fits = !runtime.allocation_fails() &&
                      runtime.heap.bytes_of(current_device) + bytes <= runtime.machine.memory;
    *pointer = fits ? runtime.heap.allocate(current_device, bytes) : nullptr;
    return *pointer != nullptr ? cudaSuccess : cudaErrorMemoryAllocation;
  });
}

cudaError_t cudaFree(void* pointer) {
  return locked([&](Runtime& runtime) {
    runtime.drain_all();
    return runtime.heap.release(pointer) ? runtime.fault : cudaErrorInvalidValue;
  });
}

cudaError_t cudaMallocHost(void** pointer, std::size_t bytes) {
  return locked([&](Runtime& runtime) {
    if (runtime.allocation_fails()) {
      return cudaErrorMemoryAllocation;
    }
    std::vector<char> memory(bytes, '\xcd');
    *pointer = memory.data();
    runtime.pinned[static_cast<char*>(*pointer)] = std::move(memory);
    return cudaSuccess;
  });
}

cudaError_t cudaFreeHost(void* pointer) {
  return locked([&](Runtime& runtime) {
    runtime.drain_all();
    return runtime.pinned.erase(static_cast<char*>(pointer)) == 1 ? runtime.fault
                                                                  : cudaErrorInvalidValue;
  });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  return on_stream(stream, [&](Runtime& runtime) {
    const auto resolve = [&](const void* address, bool on_device) -> char* {
      return static_cast<char*>(on_device
                                    ? runtime.heap.translate_range(current_device, address, bytes)
                                : runtime.heap.contains(address) ? nullptr
                                                                 : const_cast<void*>(address));
    };
    char* target = resolve(to, kind != cudaMemcpyDeviceToHost);
    const char* source = resolve(from, kind != cudaMemcpyHostToDevice);
    if (target == nullptr || source == nullptr) {
      return cudaErrorInvalidValue;
    }
    const bool is_staged = kind == cudaMemcpyHostToDevice && !runtime.is_pinned(from);
    const bool is_spoilt = runtime.is_pinned(to) && runtime.machine.sound_downloads == 0;
    runtime.machine.sound_downloads -= runtime.is_pinned(to) && !is_spoilt ? 1 : 0;
    return enqueue(
        stream, [=, &runtime, staged = std::vector(source, source + (is_staged ? bytes : 0))] {
          std::memcpy(target, is_staged ? staged.data() : source, bytes);
          for (std::size_t i = 64; is_spoilt && i < bytes; i += 4) {
            target[i] ^= 1;
          }
          runtime.counters.bytes_uploaded += kind == cudaMemcpyHostToDevice ? bytes : 0;
          runtime.counters.bytes_downloaded += kind == cudaMemcpyDeviceToHost ? bytes : 0;
        });
  });
}

cudaError_t cudaMemsetAsync(void* to, int value, std::size_t bytes, cudaStream_t stream) {
  return on_stream(stream, [&](Runtime& runtime) {
    void* target = runtime.heap.translate_range(current_device, to, bytes);
    return target == nullptr ? cudaErrorInvalidValue
                             : enqueue(stream, [=] { std::memset(target, value, bytes); });
  });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  return locked([&](Runtime& runtime) {
    runtime.streams.insert(*stream = new CUstream_st{current_device, {}});
    return cudaSuccess;
  });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  return on_stream(stream, [&](Runtime& runtime) { return runtime.drain(stream); });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  return locked([&](Runtime& runtime) {
    runtime.drain(stream);
    runtime.streams.erase(stream);
    delete stream;
    return cudaSuccess;
  });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
  locked([](Runtime& runtime) { ++runtime.events; });
  *event = new CUevent_st;
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  *event = {stream, false};
  return on_stream(stream, [](Runtime&) { return cudaSuccess; });
}

cudaError_t cudaEventQuery(cudaEvent_t event) {
  return std::exchange(event->asked, true) ? cudaStreamSynchronize(event->stream)
                                           : cudaErrorNotReady;
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  locked([](Runtime& runtime) { --runtime.events; });
  delete event;
  return cudaSuccess;
}
