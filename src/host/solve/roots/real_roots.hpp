#pragma once

#include <vector>

#include "solve/roots/root.hpp"

namespace escalier::solving {

/// Of a squarefree polynomial without rational roots, by Descartes' rule of signs and bisection.
std::vector<Root> real_roots(const IntegerPolynomial& polynomial, const kernels::Workers& workers);

}  // namespace escalier::solving
