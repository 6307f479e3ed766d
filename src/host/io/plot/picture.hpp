#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "algebra/polynomial.hpp"

namespace escalier::io {

/// What there is to draw of a result: a staircase, or curves and points in the plane.
struct Picture {
  struct Curve {
    std::string label;
    algebra::Polynomial equation;  ///< Over Q, in two variables.
  };

  std::string title;
  std::array<std::string, 2> axes;
  std::optional<std::vector<algebra::Monomial>> leads;
  std::vector<Curve> curves;
  std::string points_label;  ///< Empty if the task has no points.
  std::vector<std::array<double, 2>> points;
};

std::string draw_svg(const Picture& picture, const kernels::Workers& workers);

}  // namespace escalier::io
