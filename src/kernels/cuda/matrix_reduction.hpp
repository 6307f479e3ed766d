#pragma once

#include "kernels/cuda/device.hpp"

namespace escalier::kernels::cuda {

/// `MatrixBackend::reduce` on one device, which must be current.
Reduction reduce_on_device(const Device& device, const Matrix& matrix, const Store& store,
                           const Modulus& modulus, Seed seed, const Workers& workers);

}  // namespace escalier::kernels::cuda
