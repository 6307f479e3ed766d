#pragma once

#include <memory>
#include <vector>

#include "algebra/flint_integer.hpp"
#include "algebra/polynomial.hpp"
// After GMP's header, which those bring.
#include <flint/fmpz_mpoly.h>

namespace escalier::algebra {

/// A polynomial over Z in FLINT's form, for what needs greatest common divisors. Its order is
/// grevlex.
class Multivariate {
 public:
  using Ring = std::shared_ptr<const fmpz_mpoly_ctx_struct>;
  static Ring make_ring(Variable variables);

  explicit Multivariate(Ring ring, const Integer& constant = 0);
  /// The coefficients must be integers. The ring's variables are those from `first` on.
  Multivariate(Ring ring, const Polynomial& polynomial, Variable first);
  Multivariate(const Multivariate& other);
  Multivariate(Multivariate&& other) noexcept;
  Multivariate& operator=(Multivariate other) noexcept;
  ~Multivariate();

  [[nodiscard]] Polynomial terms(Variable first) const;
  [[nodiscard]] std::size_t size() const { return value_.length; }
  [[nodiscard]] bool is_constant() const { return fmpz_mpoly_is_fmpz(&value_, ring_.get()) != 0; }
  [[nodiscard]] bool is_one() const { return fmpz_mpoly_is_one(&value_, ring_.get()) != 0; }
  [[nodiscard]] bool is_negative() const { return size() > 0 && fmpz_sgn(value_.coeffs) < 0; }
  /// Primitive, with positive leads, and each only once.
  [[nodiscard]] std::vector<Multivariate> irreducible_factors() const;

  Multivariate operator-() const;
  Multivariate operator+(const Multivariate& other) const;
  Multivariate operator*(const Multivariate& other) const;
  /// The division must be exact.
  Multivariate operator/(const Multivariate& other) const;
  /// Its lead is positive.
  [[nodiscard]] Multivariate gcd(const Multivariate& other) const;
  bool operator==(const Multivariate& other) const;

 private:
  Ring ring_;
  fmpz_mpoly_struct value_{};
};

/// The least positive integer that clears the denominators.
Integer common_denominator(const Polynomial& polynomial);

/// The distinct irreducible factors over Q of all these polynomials, primitive and in grevlex.
Polynomials irreducible_factors(const Polynomials& polynomials, Variable variables);

/// The greatest, over Q.
Polynomial common_divisor(const Polynomials& polynomials, Variable variables);

/// Over Q, in grevlex, with integer coefficients.
Fraction in_lowest_terms(const Fraction& fraction, Variable variables);

}  // namespace escalier::algebra
