#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/text/expansion.hpp"
#include "io/text/lexer.hpp"

namespace escalier::io {

using algebra::Fraction;

/// Reads the polynomials of one file, as people type them. Throws SyntaxError.
///
///     equation = sum ["=" sum]
///     sum      = product {("+" | "-") product}
///     product  = factor {["*" | "/"] factor}
///     factor   = {"+" | "-"} (number | name | "(" sum ")") [("^" | "**") digits | superscript]
class PolynomialParser {
 public:
  PolynomialParser(std::vector<std::string> names, Arithmetic arithmetic, std::size_t file_bytes);
  PolynomialParser(const PolynomialParser&) = delete;
  PolynomialParser& operator=(const PolynomialParser&) = delete;

  /// Only the variables from `first_divisor` on may stand in a denominator.
  Fraction parse_fraction(std::string_view text, algebra::Variable first_divisor);
  algebra::Polynomial parse(std::string_view text);
  /// A constant, in which `e` is never a variable.
  algebra::Polynomial parse_number(std::string_view text);

  [[nodiscard]] const Arithmetic& arithmetic() const { return arithmetic_; }

 private:
  class Reading;

  std::vector<std::string> declared_;
  Names names_;
  Arithmetic arithmetic_;
  Expansion expansion_;
};

}  // namespace escalier::io
