#pragma once

#include "components/toolkit.hpp"

namespace escalier::components {

/// Polynomials at random values of some variables, and over Q also modulo a prime. What is found
/// there is a cheap guess at the generic fibre. It leaves no trace in the evidence, so it may steer
/// a decomposition, but must not decide one. In a small field, no value is put in.
class RandomFibre {
 public:
  RandomFibre(Toolkit& parent, const std::vector<bool>& is_free);

  /// Whether values are put in.
  static bool suits(const algebra::CoefficientRing& field) {
    return field.characteristic() == 0 || field.characteristic() > 10'000;
  }

  [[nodiscard]] Polynomials image(const Polynomials& polynomials) const;
  /// Of images. The free variables stay in the ring, and count in the dimension.
  [[nodiscard]] algebra::Growth growth(Polynomials generators);

  ideal::Solver solver;
  Toolkit tools;

 private:
  std::vector<bool> is_set_;
  std::vector<algebra::Rational> values_;
};

}  // namespace escalier::components
