#pragma once

#include <vector>

#include "solve/roots/root.hpp"

namespace escalier::solving {

/// The real roots, and those above the real axis, of a squarefree polynomial without rational
/// roots.
///
/// Approximations come from Aberth's method. They are accepted when the discs of radius
/// degree * |f / f'| around them, each of which holds a root, lie well apart.
std::vector<Root> complex_roots(const IntegerPolynomial& polynomial,
                                const kernels::Workers& workers);

}  // namespace escalier::solving
