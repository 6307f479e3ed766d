#pragma once

#include "algebra/meter.hpp"
#include "algebra/polynomial.hpp"

namespace escalier::algebra {

/// The degrees that a factor of a polynomial could have, given how its specialisations factor.
class FactorDegrees {
 public:
  explicit FactorDegrees(std::size_t degree) : is_possible_(degree + 1, true) {}

  /// The degrees of one specialisation's factors. They tell nothing unless they add up to the
  /// whole.
  void add(std::span<const std::size_t> degrees);
  /// Whether the polynomial is thereby irreducible.
  [[nodiscard]] bool leave_none() const {
    return std::count(is_possible_.begin(), is_possible_.end(), true) <= 2;
  }

 private:
  std::vector<bool> is_possible_;
};

/// The distinct irreducible factors of all these polynomials over Q or GF(p), in grevlex. Each is
/// primitive with a positive lead, or monic.
///
/// FLINT cannot be interrupted, so estimates of its work and memory go to the meter and to the
/// workers beforehand.
Polynomials irreducible_factors(const Polynomials& polynomials, const Integer& characteristic,
                                const kernels::Workers& workers, Meter* meter = nullptr);

}  // namespace escalier::algebra
