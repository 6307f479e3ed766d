#pragma once

#include "kernels/matrices/backend.hpp"

namespace escalier::kernels {

/// Whether the back end agrees with the reference on one small matrix, reduced and then replayed.
bool passes_self_test(MatrixBackend& backend);

}  // namespace escalier::kernels
