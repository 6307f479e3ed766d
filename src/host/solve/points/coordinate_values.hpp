#pragma once

#include <vector>

#include "solve/parametrization/parametrization.hpp"
#include "solve/univariate/integer_polynomial.hpp"

// Ways to find the rational values of an algebraic function. Such a value lies in the prime field
// modulo every prime that is not unlucky, and most other values do not.

namespace escalier::solving {

/// A quotient of polynomials, at the roots of a squarefree one where the denominator is not zero.
struct Coordinate {
  const IntegerPolynomial& roots;
  const IntegerPolynomial& numerator;
  const IntegerPolynomial& denominator;

  /// The factor of `roots` on which it has this value.
  [[nodiscard]] IntegerPolynomial where(const Rational& value) const {
    return roots.gcd(numerator * value.get_den() + denominator * Integer(-value.get_num()));
  }
};

/// Proofs that a coordinate has no rational value, each by one prime. The coordinates of a point
/// mostly generate one field, so the prime that served last is tried first.
class RationalSieve {
 public:
  explicit RationalSieve(const f4::Context& context) : context_(context) {}

  /// Candidates for the values with a small numerator and denominator, from two primes. Absent if
  /// one of those proves that no value is rational.
  std::optional<std::vector<Rational>> small_candidates(const Coordinate& coordinate);

  /// Whether some prime proves that no value is rational. A miss only costs time.
  bool is_never_rational(const Coordinate& coordinate);

 private:
  const f4::Context& context_;
  std::optional<kernels::Residue> served_;
};

/// The rational roots of the lifted minimal polynomial. That they are all is only probable.
/// Factoring `roots` in place of this took up to ten times as long, on noon 6.
std::vector<Rational> lifted_candidates(const Coordinate& coordinate, const f4::Context& context);

/// If `roots` is irreducible, the coordinate is rational at every root or at none. This is the only
/// value that it could then have.
std::vector<Rational> only_candidate(const Coordinate& coordinate, const f4::Context& context);

}  // namespace escalier::solving
