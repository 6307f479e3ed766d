#pragma once

#include <memory>

#include "kernels/cpu/lane_kernels.hpp"
#include "kernels/matrices/backend.hpp"

namespace escalier::kernels::cpu {

/// How a matrix is reduced: in vector lanes by tiles or by a sweep, row by row, or by whichever
/// promises to be fastest.
enum class Method : std::uint8_t { automatic, lanes, sweep, sparse };

std::unique_ptr<MatrixBackend> make_cpu_backend(const SimdTarget& target,
                                                Method method = Method::automatic);

}  // namespace escalier::kernels::cpu
