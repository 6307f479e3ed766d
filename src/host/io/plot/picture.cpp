#include "io/plot/picture.hpp"

#include <cmath>

#include "algebra/factoring.hpp"
#include "algebra/multivariate.hpp"
#include "io/plot/canvas.hpp"

namespace escalier::io {
namespace {

using Segment = std::array<PlanePoint, 2>;

/// An irreducible curve, in floating point. Where it has real branches, its sign changes.
class PlaneCurve {
 public:
  explicit PlaneCurve(const algebra::Polynomial& polynomial) {
    for (const algebra::Term& term : polynomial) {
      long exponent = 0;
      const double mantissa = mpz_get_d_2exp(&exponent, term.coefficient.get_num_mpz_t());
      terms_.push_back({algebra::exponent_of(term.monomial, 0),
                        algebra::exponent_of(term.monomial, 1),
                        std::scalbln(static_cast<long double>(mantissa), exponent)});
    }
  }

  /// About how far out the terms of lower degree still matter.
  [[nodiscard]] double reach() const {
    const long degree = terms_[0].x + terms_[0].y;
    long double leading = 0;
    long double reach = 0;
    for (const Term& term : terms_) {
      if (term.x + term.y == degree) {
        leading = std::max(leading, std::abs(term.coefficient));
      } else {
        reach =
            std::max(reach, std::pow(std::abs(term.coefficient) / leading,
                                     1.0L / static_cast<long double>(degree - term.x - term.y)));
      }
    }
    return reach == 0 ? 1 : static_cast<double>(std::clamp(reach, 1e-100L, 1e100L));
  }

  /// By marching triangles.
  void trace(const Window& window, std::vector<Segment>& segments,
             const kernels::Workers& workers) const {
    constexpr int cells = 360;
    // Slightly off the round numbers, where a curve is apt to pass exactly through the grid.
    const auto grid = [&](int axis, int i) {
      return window.low[axis] +
             (window.high[axis] - window.low[axis]) * (i - 0.013 - 0.007 * axis) / (cells - 1);
    };
    std::vector<std::vector<long double>> values(cells + 1);
    workers.for_each(cells + 1, [&](std::size_t i, unsigned) {
      for (int j = 0; j <= cells; ++j) {
        values[i].push_back(value_at(grid(0, static_cast<int>(i)), grid(1, j)));
      }
    });
    const auto cut = [&](const std::array<std::array<int, 2>, 3>& corners) {
      std::vector<PlanePoint> ends;
      for (int k = 0; k < 3; ++k) {
        const auto [i, j] = corners[k];
        const auto [u, v] = corners[(k + 1) % 3];
        if (const auto share = static_cast<double>(values[i][j] / (values[i][j] - values[u][v]));
            (values[i][j] > 0) != (values[u][v] > 0) && std::isfinite(share)) {
          ends.push_back(
              {std::lerp(grid(0, i), grid(0, u), share), std::lerp(grid(1, j), grid(1, v), share)});
        }
      }
      if (ends.size() == 2) {
        segments.push_back({ends[0], ends[1]});
      }
    };
    for (int i = 0; i < cells; ++i) {
      for (int j = 0; j < cells; ++j) {
        cut({{{i, j}, {i + 1, j}, {i, j + 1}}});
        cut({{{i + 1, j + 1}, {i + 1, j}, {i, j + 1}}});
      }
    }
  }

 private:
  struct Term {
    long x;
    long y;
    long double coefficient;
  };

  static long double power(long double base, long exponent) {
    long double result = 1;
    for (; exponent > 0; exponent /= 2, base *= base) {
      result *= exponent % 2 == 1 ? base : 1;
    }
    return result;
  }

  [[nodiscard]] long double value_at(long double x, long double y) const {
    long double sum = 0;
    for (const Term& term : terms_) {
      sum += term.coefficient * power(x, term.x) * power(y, term.y);
    }
    return sum;
  }

  std::vector<Term> terms_;  ///< By decreasing degree.
};

/// The square around the points, enlarged by a factor.
Window square_around(const std::vector<PlanePoint>& points, double factor) {
  PlanePoint centre{};
  double half = 0;
  for (int axis = 0; axis < 2 && !points.empty(); ++axis) {
    const auto [low, high] =
        std::ranges::minmax(points, {}, [&](const PlanePoint& point) { return point[axis]; });
    centre[axis] = (low[axis] + high[axis]) / 2;
    half = std::max(half, factor * (high[axis] - low[axis]) / 2);
  }
  const double size = std::max(std::abs(centre[0]), std::abs(centre[1]));
  half = half > 1e-4 * size ? half : size > 0 ? size : 1;
  return {{centre[0] - half, centre[1] - half}, {centre[0] + half, centre[1] + half}};
}

/// It holds the points and every bounded curve; of an unbounded one, the part where it bends.
Window choose_window(const std::vector<std::vector<PlaneCurve>>& curves,
                     std::vector<PlanePoint> shown, const kernels::Workers& workers) {
  const bool has_spread = shown.size() > 1;
  for (const std::vector<PlaneCurve>& factors : curves) {
    for (const PlaneCurve& curve : factors) {
      const double far = 6 * curve.reach();
      std::vector<Segment> segments;
      curve.trace({{-far, -far}, {far, far}}, segments, workers);
      const bool is_bounded = std::ranges::all_of(segments, [&](const Segment& segment) {
        return std::max(std::abs(segment[0][0]), std::abs(segment[0][1])) < 0.98 * far;
      });
      if (is_bounded) {
        std::ranges::transform(segments, std::back_inserter(shown),
                               [](const Segment& segment) { return segment[0]; });
      } else if (!has_spread) {
        shown.insert(shown.end(), {{-far / 3, -far / 3}, {far / 3, far / 3}});
      }
    }
  }
  return square_around(shown, 1.25);
}

Canvas draw_plane(const Picture& picture, const kernels::Workers& workers) {
  constexpr std::array colours{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"};
  std::vector<std::vector<PlaneCurve>> curves;
  for (const Picture::Curve& curve : picture.curves) {
    const algebra::Polynomials factors = algebra::irreducible_factors({curve.equation}, 0, workers);
    curves.emplace_back(factors.begin(), factors.end());
  }
  std::vector<PlanePoint> points = picture.points;
  std::erase_if(points, [](const PlanePoint& point) {
    return !(std::abs(point[0]) + std::abs(point[1]) < 1e300);
  });
  const Window window = choose_window(curves, points, workers);
  Canvas canvas(window, false);
  for (std::size_t index = 0; index < curves.size(); ++index) {
    std::vector<Segment> segments;
    for (const PlaneCurve& factor : curves[index]) {
      factor.trace(window, segments, workers);
    }
    std::string path;
    for (const Segment& segment : segments) {
      path += "M" + canvas.at(segment[0]) + " " + canvas.at(segment[1]);
    }
    canvas.draw(Canvas::Mark::line, colours[index % colours.size()], path,
                picture.curves[index].label);
  }
  if (!picture.points_label.empty()) {
    std::string path;
    for (const PlanePoint& point : points) {
      path += "M" + canvas.at(point) + " h0";
    }
    canvas.draw(Canvas::Mark::dot, "#c1121f", path,
                picture.points_label + " (" + std::to_string(points.size()) + ")");
  }
  return canvas;
}

Canvas draw_staircase(const std::vector<algebra::Monomial>& leads) {
  std::vector<PlanePoint> corners;
  double end = 3;
  for (const algebra::Monomial& lead : leads) {
    corners.push_back({1.0 * algebra::exponent_of(lead, 0), 1.0 * algebra::exponent_of(lead, 1)});
    end = std::max({end, 1.1 * corners.back()[0] + 1.5, 1.1 * corners.back()[1] + 1.5});
  }
  Canvas canvas({{-end / 20, -end / 20}, {end, end}}, true);
  std::string covered;
  std::string marks;
  for (const PlanePoint& corner : corners) {
    covered += "M" + canvas.at(corner) + " " + canvas.at({end, corner[1]}) + " " +
               canvas.at({end, end}) + " " + canvas.at({corner[0], end}) + "z";
    marks += "M" + canvas.at(corner) + " h0";
  }
  canvas.draw(Canvas::Mark::area, "#cfe3f3", covered, "multiples of a lead");
  canvas.draw(Canvas::Mark::dot, "#0072b2", marks, "leading monomials");
  // Beyond this, the dots would run together.
  if (constexpr int most_dotted = 45; end <= most_dotted) {
    std::string standard;
    for (int i = 0; i < most_dotted * most_dotted; ++i) {
      const PlanePoint point{1.0 * (i % most_dotted), std::floor(1.0 * i / most_dotted)};
      const auto divides = [&](const PlanePoint& corner) {
        return corner[0] <= point[0] && corner[1] <= point[1];
      };
      standard += point[0] < end && point[1] < end && std::ranges::none_of(corners, divides)
                      ? "M" + canvas.at(point) + " h0"
                      : "";
    }
    canvas.draw(Canvas::Mark::dot, "#e69f00", standard, "standard monomials");
  }
  return canvas;
}

}  // namespace

std::string draw_svg(const Picture& picture, const kernels::Workers& workers) {
  return (picture.leads ? draw_staircase(*picture.leads) : draw_plane(picture, workers))
      .finish(picture.title, picture.axes);
}

}  // namespace escalier::io
