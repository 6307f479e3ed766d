#pragma once

#include "solve/points/solutions.hpp"

// Points in characteristic 0. Over a number field they are those of the flat ideal over Q, less
// those at which a square root is not the principal one.

namespace escalier::solving {

/// Fills in the parametrization and the solutions of an ideal of dimension zero, whose growth is
/// there.
void find_complex_points(ideal::Solver& solver, const ideal::Ideal& ideal, const Request& request,
                         Solved& solved);

/// A field with an imaginary square root, seen from its real part.
class RealForm {
 public:
  /// Absent if the field has no such root.
  static std::optional<RealForm> of(const algebra::CoefficientRing& field,
                                    algebra::Variable variables);

  [[nodiscard]] const algebra::CoefficientRing& field() const { return field_; }
  /// The real and the imaginary part of each, up to a factor. At a real point they vanish together.
  [[nodiscard]] algebra::Fractions parts(const algebra::Fractions& polynomials) const;
  /// Takes them to the real field. Throws InputError if one has an imaginary part.
  void restrict(std::vector<algebra::Inequality>& inequalities) const;

 private:
  algebra::CoefficientRing field_;
  algebra::Variable root_ = 0;
};

}  // namespace escalier::solving
