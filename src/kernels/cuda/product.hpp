#pragma once

#include "kernels/cuda/device.hpp"
#include "kernels/cuda/packs.hpp"
#include "kernels/matrices/plan.hpp"

namespace escalier::kernels::cuda {

/// Queues a `ProductStep` on a store in device memory.
void multiply(const Device& device, const Packs& packs, const Values& store,
              const ProductStep& step);

}  // namespace escalier::kernels::cuda
