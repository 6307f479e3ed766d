#pragma once

#include "kernels/reducer.hpp"

namespace escalier::kernels {

/// Whether the reducer agrees with the reference on one small matrix, reduced and then replayed.
bool passes_self_test(Reducer& reducer);

}  // namespace escalier::kernels
