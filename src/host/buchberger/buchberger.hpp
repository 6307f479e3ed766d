#pragma once

#include "algebra/polynomial.hpp"

namespace escalier::buchberger {

/// The reduced Groebner basis, by increasing lead, in exact arithmetic and with no random choice.
///
/// It shares nothing with F4 but `algebra/`, so that each is a check on the other.
algebra::Polynomials groebner_basis(const algebra::MonomialOrder& order,
                                    const algebra::Integer& characteristic,
                                    const algebra::Polynomials& generators,
                                    const kernels::Workers& workers);

}  // namespace escalier::buchberger
