#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "algebra/flint_integer.hpp"
#include "algebra/polynomial.hpp"
// FLINT's headers must follow GMP's, which the includes above bring.
#include <flint/fmpz_mpoly.h>

namespace escalier::algebra {

/// A polynomial over Z or GF(p) in FLINT's form, for what needs greatest common divisors. Its order
/// is grevlex. It is *normal* if its lead is positive over Z, or 1 over GF(p).
class Multivariate {
 public:
  struct Context;
  using Ring = std::shared_ptr<const Context>;
  static Ring make_ring(Variable variables, const Integer& characteristic = 0);

  explicit Multivariate(Ring ring, const Integer& constant = 0);
  /// The coefficients must be integers. The ring's variables are those from `first` on.
  Multivariate(Ring ring, const Polynomial& polynomial, Variable first);
  Multivariate(const Multivariate& other);
  Multivariate(Multivariate&& other) noexcept;
  Multivariate& operator=(Multivariate other) noexcept;
  ~Multivariate();

  [[nodiscard]] Polynomial terms(Variable first) const;
  [[nodiscard]] std::size_t size() const { return value_.length; }
  [[nodiscard]] bool is_constant() const { return fmpz_mpoly_is_fmpz(&value_, integers()) != 0; }
  [[nodiscard]] bool is_one() const { return fmpz_mpoly_is_one(&value_, integers()) != 0; }
  /// Divided by the unit that makes `model`, which is not zero, normal.
  [[nodiscard]] Multivariate normalized_like(const Multivariate& model) const;
  /// Primitive and normal, and each only once.
  [[nodiscard]] std::vector<Multivariate> irreducible_factors() const;

  Multivariate operator-() const;
  Multivariate operator+(const Multivariate& other) const;
  Multivariate operator*(const Multivariate& other) const;
  /// Absent unless the division is exact.
  [[nodiscard]] std::optional<Multivariate> over(const Multivariate& other) const;
  /// The division must be exact.
  Multivariate operator/(const Multivariate& other) const;
  /// It is normal.
  [[nodiscard]] Multivariate gcd(const Multivariate& other) const;
  bool operator==(const Multivariate& other) const;

 private:
  class Residues;

  [[nodiscard]] const fmpz_mpoly_ctx_struct* integers() const;
  void reduce();

  Ring ring_;
  fmpz_mpoly_struct value_{};  ///< Over GF(p), with coefficients in [0, p).
};

/// The least positive integer that clears the denominators.
Integer common_denominator(const Polynomial& polynomial);
/// The polynomial times its `common_denominator`.
Polynomial cleared(const Polynomial& polynomial);

// The rest work over Q, or GF(p) for a nonzero characteristic. Their results are in grevlex.

/// The greatest common divisor, over Q.
Polynomial common_divisor(const Polynomials& polynomials, Variable variables);

/// With integer coefficients, and a normal denominator.
Fraction in_lowest_terms(const Fraction& fraction, Variable variables,
                         const Integer& characteristic = 0);

}  // namespace escalier::algebra
