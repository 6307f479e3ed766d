#pragma once

#include "io/reading/problem.hpp"
#include "io/text/json_document.hpp"
#include "io/text/polynomial_parser.hpp"

namespace escalier::io {

/// Reads a string, a number or a term list. Only parameters may divide, unless it is a `function`.
Fraction read_polynomial(const JsonValue& value, PolynomialParser& parser, const Ring& ring,
                         bool function = false);

/// Why a polynomial that was read over Q does not lie in the domain; empty if it does.
std::string_view misfit(const algebra::Polynomial& polynomial,
                        const algebra::CoefficientRing& coefficients);

}  // namespace escalier::io
