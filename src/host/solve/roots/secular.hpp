#pragma once

#include <vector>

#include "kernels/support/workers.hpp"
#include "solve/roots/balls.hpp"

namespace escalier::solving {

struct Estimate {
  Ball point;      ///< Exact.
  long lost = 32;  ///< As for `evaluate_accurately`.
};

/// A guess at each root of a polynomial without a root at zero. Nothing is promised of them.
///
/// The polynomial's coefficients may lose thousands of bits to cancellation. Written as
/// 1 + sum of w_j / (z - b_j) over nodes b_j, it is the better conditioned the nearer those are to
/// the roots. So Aberth's method runs on that form in hardware arithmetic, and only the weights at
/// each new set of nodes take high precision (Bini and Robol's secular iteration).
std::vector<Estimate> estimate_roots(const IntegerPolynomial& polynomial,
                                     const kernels::Workers& workers);

}  // namespace escalier::solving
