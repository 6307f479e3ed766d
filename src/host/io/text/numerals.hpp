#pragma once

#include <string>

#include "io/text/expansion.hpp"
#include "io/text/lexer.hpp"

// The values of number tokens.

namespace escalier::io {

/// The digits of a text as a number, whatever stands between them.
algebra::Exponent to_exponent(std::string_view text);

/// In the field. Throws SyntaxError if the field lacks it.
algebra::Rational to_number(const Token& token, const algebra::AnyField& field,
                            Expansion& expansion);

/// Whether it is a decimal with three significant digits or more, as 0.707 is and 0.25 is not.
bool looks_rounded(const Token& token);

/// Throws SyntaxError, at that offset, for zero.
algebra::Rational reciprocal(const algebra::Rational& value, const algebra::AnyField& field,
                             std::size_t offset);

}  // namespace escalier::io
