#pragma once

#include "io/reading/signature.hpp"

namespace escalier::io {

/// Reads a JSON problem, or a result that holds a basis.
Problem read_json_problem(std::string_view text, const Signatures& tasks,
                          const Overrides& overrides, const kernels::Workers& workers);

}  // namespace escalier::io
