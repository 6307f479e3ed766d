#pragma once

#include <cuda_runtime.h>

#include "emulator/emulator.hpp"
#include "emulator/heap.hpp"

namespace emulator {

struct Grid {
  const cudaLaunchConfig_t& config;
  const std::function<void()>& thread;
  const Heap& heap;
  int device;
  Order order;
  Sectors* sectors;  ///< Null if they are not counted.
};

/// Runs a kernel to its end or its first fault. One at a time in the whole process.
cudaError_t run(const Grid& grid);

}  // namespace emulator
