#pragma once

#include <gmpxx.h>

#include "kernels/fields/modulus.hpp"

namespace escalier::algebra {

using Integer = mpz_class;
using Rational = mpq_class;

// Generic code takes any type with the members of these structs as its coefficient ring. `size` is
// an element's rough cost, in words.

/// Z.
struct Integers {
  using Element = Integer;

  /// The value must be whole.
  static Element from_rational(const Rational& value) { return value.get_num(); }
  static Rational to_rational(const Element& value) { return value; }
  static bool is_zero(const Element& a) { return sgn(a) == 0; }
  static std::size_t size(const Element& a) { return mpz_size(a.get_mpz_t()); }
  static Element add(const Element& a, const Element& b) { return a + b; }
  static Element negate(const Element& a) { return -a; }
  static Element multiply(const Element& a, const Element& b) { return a * b; }
  /// The sign of `a`, so that "monic" means a positive lead.
  static Element inverse(const Element& a) { return sgn(a); }
  /// It leaves a remainder in [0, |b|).
  static Element quotient(const Element& a, const Element& b) {
    Element rest;
    mpz_mod(rest.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
    return (a - rest) / b;
  }
};

/// Whether a characteristic is 0 or below 2^31, so that its residues are `kernels::Residue`s.
inline bool fits_a_word(const Integer& characteristic) { return characteristic < 1U << 31; }

/// GF(p) for p below 2^31.
struct PrimeField : kernels::Modulus {
  using Element = kernels::Residue;
  using Modulus::Modulus;

  [[nodiscard]] Element from_integer(const Integer& value) const {
    return static_cast<Element>(mpz_fdiv_ui(value.get_mpz_t(), prime));
  }
  /// The prime must not divide the denominator.
  [[nodiscard]] Element from_rational(const Rational& value) const {
    const Element numerator = from_integer(value.get_num());
    return value.get_den() == 1 ? numerator
                                : multiply(numerator, inverse(from_integer(value.get_den())));
  }
  static Rational to_rational(Element value) { return value; }
  static bool is_zero(Element a) { return a == 0; }
  static std::size_t size(Element /*a*/) { return 1; }
};

/// Q or GF(p) for a prime of any size, chosen at run time. Residues are the integers 0 to p - 1.
struct AnyField {
  using Element = Rational;

  Integer characteristic = 0;

  [[nodiscard]] bool contains(const Rational& value) const {
    return characteristic == 0 ||
           mpz_divisible_p(value.get_den_mpz_t(), characteristic.get_mpz_t()) == 0;
  }
  /// The field must contain the value.
  [[nodiscard]] Element from_rational(Rational value) const {
    if (characteristic != 0) {
      if (value.get_den() != 1) {
        mpz_invert(value.get_den_mpz_t(), value.get_den_mpz_t(), characteristic.get_mpz_t());
        value.get_num() *= value.get_den();
        value.get_den() = 1;
      }
      mpz_mod(value.get_num_mpz_t(), value.get_num_mpz_t(), characteristic.get_mpz_t());
    }
    return value;
  }
  static Rational to_rational(const Element& value) { return value; }
  static bool is_zero(const Element& a) { return sgn(a) == 0; }
  static std::size_t size(const Element& a) {
    return mpz_size(a.get_num_mpz_t()) + mpz_size(a.get_den_mpz_t());
  }
  [[nodiscard]] Element add(const Element& a, const Element& b) const {
    return from_rational(a + b);
  }
  [[nodiscard]] Element negate(const Element& a) const { return from_rational(-a); }
  [[nodiscard]] Element multiply(const Element& a, const Element& b) const {
    return from_rational(a * b);
  }
  [[nodiscard]] Element inverse(const Element& a) const { return from_rational(1 / a); }
};

}  // namespace escalier::algebra
