#pragma once

#include <optional>
#include <vector>

#include "solve/parametrization/parametrization.hpp"
#include "solve/univariate/integer_polynomial.hpp"

namespace escalier::solving {

/// A factor of a parametrization's polynomial whose solutions have the same multiplicity and the
/// same rational coordinates. Unless all coordinates are rational, it has no rational root.
struct Piece {
  IntegerPolynomial polynomial;
  std::size_t multiplicity = 1;
  std::vector<std::optional<Rational>> exact;  ///< By variable.
  bool is_irreducible = false;                 ///< Known to be.

  [[nodiscard]] bool is_rational() const {
    return std::ranges::all_of(exact, &std::optional<Rational>::has_value);
  }
};

/// Small values are guessed at two primes, and every value is confirmed by a gcd. Larger ones are
/// the roots of the coordinate's minimal polynomial, which is lifted. An exact context lifts
/// nothing: it finds a prime at which the coordinate takes no value in the field, or failing that,
/// factors the piece over Z. On symmetric systems that is several times slower.
std::vector<Piece> split_by_rational_coordinates(const Parametrization& parametrization,
                                                 const f4::Context& context);

}  // namespace escalier::solving
