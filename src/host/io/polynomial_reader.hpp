#pragma once

#include "io/json_document.hpp"
#include "io/polynomial_parser.hpp"

namespace escalier::io {

/// Reads a string, a number or a term list. Only variables from `first_divisor` on may divide.
Quotient read_quotient(const JsonValue& value, PolynomialParser& parser,
                       algebra::Variable first_divisor);

}  // namespace escalier::io
