#pragma once

#include "algebra/polynomial_table.hpp"
#include "f4/context.hpp"

namespace escalier::f4 {

struct Basis {
  algebra::PolynomialTable elements;  ///< Reduced, monic, by increasing lead.
  bool exact = false;                 ///< No step rested on a random choice.
  std::size_t primes = 1;
};

/// The reduced Groebner basis over Q (characteristic 0) or modulo a prime below 2^31.
Basis groebner_basis(const algebra::MonomialOrder& order, kernels::Residue characteristic,
                     algebra::Polynomials generators, const Context& context);

}  // namespace escalier::f4
