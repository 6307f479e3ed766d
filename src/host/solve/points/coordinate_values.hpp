#pragma once

#include <vector>

#include <map>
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

/// A search through the coordinates of one system. The coordinates mostly generate one field, so
/// the prime that last proved a coordinate irrational is tried first.
class RationalSieve {
 public:
  explicit RationalSieve(const f4::Context& context) : context_(context) {}

  /// Candidates for the values with a small numerator and denominator, from two primes. Absent if
  /// one of the two primes proves that no value is rational.
  std::optional<std::vector<Rational>> small_candidates(const Coordinate& coordinate);

  /// Whether one of the given number of primes proves that no value is rational. A random
  /// irreducible polynomial has no root modulo 1 prime in e, and a product of several modulo fewer.
  bool is_never_rational(const Coordinate& coordinate, long primes = 48);

  /// Candidates of any size. It is only probable that none is missing.
  std::vector<Rational> all_candidates(const Coordinate& coordinate);

 private:
  const f4::Context& context_;
  std::optional<kernels::Residue> served_;
  /// By the minimal polynomial at a random prime, which symmetric coordinates share.
  std::map<std::vector<kernels::Residue>, std::vector<Rational>> lifted_;
};

/// If `roots` is irreducible, the coordinate is rational at every root or at none. This is the only
/// value that it could then have.
std::vector<Rational> only_candidate(const Coordinate& coordinate, const f4::Context& context);

}  // namespace escalier::solving
