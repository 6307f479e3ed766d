#pragma once

#include <vector>

#include "algebra/polynomial.hpp"

namespace escalier::io {

using Arithmetic = algebra::Arithmetic<algebra::AnyField>;

struct PowerOfSum {
  algebra::Polynomial base;
  algebra::Exponent exponent = 1;
};

/// Multiplies out products and powers under one budget for a whole file. Each cost is bounded
/// before the work starts, so that a refusal (LimitError) is immediate.
class Expansion {
 public:
  Expansion(const Arithmetic& arithmetic, std::size_t file_bytes);

  algebra::Rational power(const algebra::Rational& base, algebra::Exponent exponent);
  /// In Q, whatever the field.
  algebra::Rational exact_power(const algebra::Rational& base, algebra::Exponent exponent);
  algebra::Rational multiply(const algebra::Rational& a, const algebra::Rational& b);
  algebra::Polynomial multiply(const std::vector<PowerOfSum>& factors);

 private:
  void charge(double products, double bits);
  algebra::Polynomial power(const PowerOfSum& factor);

  const Arithmetic& arithmetic_;
  double budget_;
};

/// Throws LimitError past the largest exponent.
algebra::Monomial power_of(algebra::Monomial monomial, algebra::Exponent exponent);

}  // namespace escalier::io
