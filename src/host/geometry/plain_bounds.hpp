#pragma once

#include "algebra/polynomial.hpp"

namespace escalier::geometry {

/// Whether the terms alone show that the real points at which none of the polynomials is negative
/// are bounded, as for balls, boxes, simplices and their products. Symbols count as bounded.
bool is_plainly_bounded(const algebra::Polynomials& nonnegative, algebra::Variable variables);

}  // namespace escalier::geometry
