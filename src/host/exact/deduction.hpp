#pragma once

#include "algebra/certificate.hpp"

namespace escalier::exact {

/// Drops the steps that no claim rests on.
void prune(algebra::Deduction& deduction);

/// The words of all monomials and coefficients of the steps, roughly.
std::size_t size_of(const algebra::Deduction& deduction);

/// The same claims with one step for each, which gives it in the polynomials themselves. Absent if
/// some line's cofactors, or all claims' together, pass this size.
std::optional<algebra::Deduction> expanded(
    const algebra::Deduction& deduction, std::size_t most_size,
    const algebra::Arithmetic<algebra::AnyField>& arithmetic);

/// The sum of any multiples, with one factor for each line and without zeros.
algebra::Combination collected(algebra::Combination sum,
                               const algebra::Arithmetic<algebra::AnyField>& arithmetic);

}  // namespace escalier::exact
