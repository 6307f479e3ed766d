#pragma once

#include "io/reading/signature.hpp"

namespace escalier::io {

/// Reads a JSON problem or result, or a file in msolve's or GamBa's format, told apart by content.
/// Throws InputError or LimitError, with the place.
Problem read_problem(std::string bytes, const Signatures& tasks, const Overrides& overrides,
                     const kernels::Workers& workers);

}  // namespace escalier::io
