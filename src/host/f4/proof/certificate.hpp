#pragma once

#include "algebra/polynomial_table.hpp"
#include "f4/trace/context.hpp"

namespace escalier::f4 {

/// What is to reduce to zero by a list of polynomials.
struct ZeroClaim {
  const algebra::MonomialOrder& order;
  const algebra::PolynomialTable& divisors;
  const algebra::Polynomials& targets;
  bool s_polynomials = false;  ///< Those of the divisors too, whose leads must then be minimal.
};

/// Decides the claim exactly, over Q or modulo a prime below 2^31, on the processor.
///
/// Over Q, a source of a Macaulay matrix is reduced modulo several primes, whose product is M. With
/// a common denominator, the multipliers become integers Y_r such that the sum of Y_r times the
/// integer rows vanishes modulo M. If every Y_r is so small that this sum stays below M, it is
/// zero.
bool reduces_to_zero(const ZeroClaim& claim, kernels::Residue characteristic,
                     const Context& context);

}  // namespace escalier::f4
