#pragma once

#include <optional>
#include <vector>

#include "algebra/fields.hpp"

namespace escalier::algebra {

/// Which solutions are to be listed.
enum class Points : std::uint8_t { complex, real, rational, integer, none };

inline Integer floor_of(const Rational& value) {
  Integer floor;
  mpz_fdiv_q(floor.get_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
  return floor;
}

/// A number as it is printed: decimals with `digits` places, within 10^-digits of the truth.
struct Box {
  Rational re;
  Rational im;
  long digits = 0;
  std::optional<Rational> exact;  ///< Whenever the number is rational, or lies in a finite field.

  [[nodiscard]] Rational radius() const {
    Integer scale;
    mpz_ui_pow_ui(scale.get_mpz_t(), 10, digits);
    return exact == re ? Rational(0) : Rational(1, scale);
  }

  bool operator==(const Box&) const = default;
};

struct Solution {
  std::vector<Box> point;
  bool real = false;
  std::size_t multiplicity = 1;

  bool operator==(const Solution&) const = default;
};

}  // namespace escalier::algebra
