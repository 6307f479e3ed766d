#pragma once

#include <optional>
#include <vector>

#include "f4/monomials/polynomial_pool.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::f4 {

/// Small positive weights under which each polynomial's terms all have one degree.
///
/// It finds them whenever they are unique up to scale, or all ones, or ones on the first variables
/// that decide the others, as for a parametrization. It may miss other cases.
std::optional<std::vector<algebra::Weight>> homogenizing_weights(const PolynomialPool& pool,
                                                                 const kernels::Workers& workers);

}  // namespace escalier::f4
