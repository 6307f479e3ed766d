#pragma once

#include "io/reading/problem.hpp"

namespace escalier::io {

/// Reads a line of variables, a line with the characteristic, and polynomials between commas.
Problem read_msolve_problem(std::string_view text, const Overrides& overrides,
                            const kernels::Workers& workers);

}  // namespace escalier::io
