#pragma once

#include "algebra/domain.hpp"

namespace escalier::buchberger {

/// The reduced Groebner basis over any field, by increasing lead, in exact arithmetic and with no
/// random choice.
///
/// It shares nothing with F4 but `algebra/`, so that each is a check on the other.
algebra::ExactBasis groebner_basis(const algebra::MonomialOrder& order,
                                   const algebra::Domain& domain,
                                   const algebra::Polynomials& generators,
                                   const kernels::Workers& workers);

}  // namespace escalier::buchberger
