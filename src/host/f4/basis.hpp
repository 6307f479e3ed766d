#pragma once

#include "f4/recipe.hpp"

namespace escalier::f4 {

/// The reduced Groebner basis, monic and by increasing lead, over Q or modulo a prime below 2^31.
Outcome groebner_basis(const algebra::MonomialOrder& order, kernels::Residue characteristic,
                       algebra::Polynomials generators, const Context& context);

}  // namespace escalier::f4
