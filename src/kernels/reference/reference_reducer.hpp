#pragma once

#include <memory>

#include "kernels/reducer.hpp"

namespace escalier::kernels {

/// Schoolbook elimination with `%`, one dense row at a time. Every other back end must equal it.
std::unique_ptr<Reducer> make_reference_reducer();

}  // namespace escalier::kernels
