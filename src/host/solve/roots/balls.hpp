#pragma once

#include <algorithm>

#include "solve/univariate/integer_polynomial.hpp"
// FLINT 3 took Arb in.
#if __has_include(<flint/acb.h>)
#include <flint/acb.h>
#else
#include <acb.h>
#endif

namespace escalier::solving {

/// A complex interval of Arb's, which holds a real one if its imaginary part is exactly zero.
class Ball {
 public:
  Ball() { acb_init(&value_); }
  Ball(const Ball& other) : Ball() { acb_set(&value_, &other.value_); }
  Ball(Ball&& other) noexcept : Ball() { std::swap(value_, other.value_); }
  Ball& operator=(Ball other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~Ball() { acb_clear(&value_); }

  operator acb_ptr() { return &value_; }
  operator acb_srcptr() const { return &value_; }
  [[nodiscard]] arb_ptr re() { return &value_.real; }
  [[nodiscard]] arb_ptr im() { return &value_.imag; }
  [[nodiscard]] arb_srcptr re() const { return &value_.real; }
  [[nodiscard]] arb_srcptr im() const { return &value_.imag; }
  [[nodiscard]] bool is_real() const { return arb_is_zero(im()) != 0; }

  [[nodiscard]] Ball midpoint() const {
    Ball exact;
    acb_get_mid(exact, *this);
    return exact;
  }
  /// An e with |z| < 2^e throughout; very negative for zero.
  [[nodiscard]] long magnitude() const {
    Ball bound;
    acb_get_abs_ubound_arf(arb_midref(bound.re()), *this, 30);
    return std::clamp<long>(arf_abs_bound_lt_2exp_si(arb_midref(bound.re())), -(1L << 60),
                            1L << 60);
  }
  /// Likewise for the distance from the midpoint.
  [[nodiscard]] long spread() const {
    Ball error;
    mag_set(arb_radref(error.re()), arb_radref(re()));
    mag_set(arb_radref(error.im()), arb_radref(im()));
    return error.magnitude();
  }

 private:
  acb_struct value_{};
};

/// At an exact point, to `bits` of relative accuracy. `lost` estimates the bits that cancel, and is
/// updated, so that the next call nearby starts right.
Ball evaluate_accurately(const IntegerPolynomial& polynomial, const Ball& point, long bits,
                         long& lost);

}  // namespace escalier::solving
