#pragma once

#include "algebra/meter.hpp"
#include "algebra/polynomial.hpp"

namespace escalier::geometry {

using Exact = algebra::Arithmetic<algebra::AnyField>;

/// A row for each function.
std::vector<algebra::Polynomials> jacobian(const Exact& exact,
                                           const algebra::Polynomials& functions,
                                           algebra::Variable variables);

/// The gradient of a rational function, times the square of its denominator.
algebra::Polynomials slopes_of(const Exact& exact, const algebra::Fraction& function,
                               algebra::Variable variables);

/// The minors of this size that are not zero. Throws LimitError if there are too many.
algebra::Fractions minors_of(const Exact& exact, const std::vector<algebra::Polynomials>& rows,
                             std::size_t size, algebra::Meter* meter = nullptr);

}  // namespace escalier::geometry
