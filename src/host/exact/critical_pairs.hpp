#pragma once

#include "algebra/certificate.hpp"

namespace escalier::exact {

/// Enough pairs of a basis, each with its reduction to zero, over Q, GF(p) or Z. Absent if one does
/// not reduce to zero.
///
/// Of the elements whose leading terms divide an lcm, two are linked if their own lcm is a proper
/// divisor of it, if their leading terms are coprime, or if they are listed. Each pair is linked by
/// a chain among those of its lcm, which is Buchberger's criterion.
std::optional<std::vector<algebra::Certificate::Pair>> critical_pairs(
    const algebra::Polynomials& basis, const algebra::CoefficientRing& ring,
    const algebra::MonomialOrder& order, const kernels::Workers& workers);

/// The polynomial as a sum of multiples of the basis, if it reduces to zero.
std::optional<algebra::Combination> quotients(
    const algebra::Polynomial& polynomial, const algebra::Polynomials& basis,
    const algebra::CoefficientRing& ring, const algebra::Arithmetic<algebra::AnyField>& arithmetic);

}  // namespace escalier::exact
