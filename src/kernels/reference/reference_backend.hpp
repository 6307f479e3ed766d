#pragma once

#include <memory>

#include "kernels/matrices/backend.hpp"

namespace escalier::kernels {

/// Schoolbook elimination with `%`, one dense row at a time. Every other back end must equal it.
std::unique_ptr<MatrixBackend> make_reference_backend();

}  // namespace escalier::kernels
