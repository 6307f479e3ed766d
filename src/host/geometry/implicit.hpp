#pragma once

#include <optional>

#include "ideal/operations.hpp"

// Both tasks are eliminations. They write equations that tie a point to the parameters which
// produce it, and keep the part of the basis that is free of those parameters.

namespace escalier::geometry {

struct Implicit {
  algebra::PolynomialTable basis;
  /// For each source variable a rational function of the coordinates; absent unless the map is
  /// birational.
  std::optional<algebra::Fractions> inverse;

  bool operator==(const Implicit&) const = default;
};

/// The equations, in this order of the coordinates, of the closure of a rational map's image.
Implicit implicitize(ideal::Solver& solver, algebra::Variable sources,
                     const algebra::Fractions& map, const algebra::MonomialOrder& order);

/// The closure of the points at this distance from a hypersurface along its normals. The distance
/// holds parameters alone.
algebra::PolynomialTable offset(ideal::Solver& solver, const ideal::Ideal& hypersurface,
                                const algebra::Fraction& distance);

}  // namespace escalier::geometry
