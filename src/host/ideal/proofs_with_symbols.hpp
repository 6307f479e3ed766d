#pragma once

#include "f4/trace/context.hpp"

// Proved bases over fields with symbols, from a derivation at one value of those. The generators
// are flat, nonzero and in order, and the order is graded.

namespace escalier::ideal {

/// Lifts the derivation and checks it. Absent if primes at which the field splits are too rare.
std::optional<algebra::PolynomialTable> proved_over_number_field(
    const algebra::MonomialOrder& order, const algebra::CoefficientRing& field,
    const algebra::Polynomials& generators, const f4::Context& context);

/// For a field with parameters and no generators. Exact arithmetic follows only the useful rows,
/// which also proves the conditions, and a count at the one value shows that nothing is missing.
/// Absent unless that value gives a complete intersection, and the same leads.
std::optional<algebra::ExactBasis> proved_with_parameters(const algebra::MonomialOrder& order,
                                                          const algebra::CoefficientRing& field,
                                                          const algebra::Polynomials& generators,
                                                          const f4::Context& context);

}  // namespace escalier::ideal
