#pragma once

#include "algebra/domain.hpp"

namespace escalier::generic {

/// The reduced strong basis over Z, by increasing lead. Without `criteria` every pair is reduced,
/// which checks them.
algebra::ExactBasis strong_basis(const algebra::MonomialOrder& order,
                                 const algebra::Polynomials& generators,
                                 const kernels::Workers& workers, bool criteria);

}  // namespace escalier::generic
