#pragma once

#include "solve/solutions.hpp"

namespace escalier::geometry {

/// The Jacobian criterion: where the equations' derivatives have less rank than the codimension.
/// Components of different dimensions each get their own test.
ideal::Ideal singular_locus(ideal::Solver& solver, const ideal::Ideal& variety);

struct Extrema {
  /// The real critical points, singular ones included. The first coordinate of each is its value.
  solving::Solved critical;
  std::optional<algebra::Box> minimum;
  std::optional<algebra::Box> maximum;
};

Extrema optimize(ideal::Solver& solver, const ideal::Ideal& constraints,
                 const algebra::Polynomial& objective, long precision);

}  // namespace escalier::geometry
