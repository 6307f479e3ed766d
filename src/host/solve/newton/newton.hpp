#pragma once

#include <optional>
#include <vector>

#include "solve/newton/digit_lifter.hpp"

namespace escalier::solving {

/// The way from simple solutions modulo one prime to those over Q that needs no further prime.
///
/// A digit costs about (gates + products * digits so far) * points, where another prime costs at
/// least points^2. So it suits a short system with many solutions, unless their coefficients are
/// long.
class NewtonLifting {
 public:
  /// Absent where more primes are likely to be quicker.
  static std::optional<NewtonLifting> if_worthwhile(const algebra::Polynomials& equations,
                                                    algebra::Variable variables, std::size_t points,
                                                    const kernels::Workers& workers);

  /// The eliminant, and then each variable but the last times its derivative, all times one
  /// integer. Probable, and not yet checked at another prime. Absent if the points do not lift, or
  /// not within the digits that are worth it. NTL's modulus must suit a `DigitLifter`.
  [[nodiscard]] std::optional<std::vector<std::vector<algebra::Integer>>> lift(
      SimplePoints start, const f4::Context& context) const;

 private:
  NewtonLifting(Circuit circuit, std::size_t points)
      : circuit_(std::move(circuit)), points_(points) {}

  /// Estimated, for the digit of this number.
  [[nodiscard]] double nanoseconds(double digit) const;

  Circuit circuit_;
  std::size_t points_;
  std::size_t likely_digits_ = 0;
};

}  // namespace escalier::solving
