#pragma once

#include "algebra/polynomial.hpp"

namespace escalier::algebra {

/// Where coefficients lie: Q, GF(p), Z or Q(a, b, ...). Outside the exact algorithms, a polynomial
/// holds its parameters as further variables, after those of its order.
struct Domain {
  Integer characteristic = 0;
  bool integers = false;
  Variable parameters = 0;

  /// Q, or GF(p) with p below 2^31.
  [[nodiscard]] bool suits_f4() const {
    return !integers && parameters == 0 && characteristic < 1U << 31;
  }

  /// The order of polynomials that hold their parameters.
  [[nodiscard]] MonomialOrder flat(const MonomialOrder& order) const {
    return parameters == 0 ? order
                           : MonomialOrder::blocks({order, MonomialOrder::grevlex(parameters)});
  }

  bool operator==(const Domain&) const = default;
};

/// A reduced basis from an exact algorithm.
struct ExactBasis {
  Polynomials elements;  ///< With parameters: cleared of denominators and of common factors.
  Polynomials pivots;    ///< The polynomials in the parameters alone that it divided by.
};

}  // namespace escalier::algebra
