#include "solve/roots/secular.hpp"

#include <array>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>

namespace escalier::solving {
namespace {

// For its range of exponents rather than for its digits.
using Real = long double;
using Complex = std::complex<Real>;
constexpr long most_exponent = std::numeric_limits<Real>::max_exponent / 4;
constexpr Real epsilon = 0x1p-52L;

Real size_of(Complex z) { return std::abs(z.real()) + std::abs(z.imag()); }
// The library's operators take care of infinities, at ten times the cost.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
Complex inverse(Complex z) {
  return std::conj(z) * (1 / (z.real() * z.real() + z.imag() * z.imag()));
}

/// z * 2^exponent
struct Scaled {
  Complex z;
  long exponent = 0;

  void normalize() {
    int shift = 0;
    std::frexp(size_of(z), &shift);
    z *= std::ldexp(Real{1}, -shift);
    exponent += shift;
  }
  [[nodiscard]] Complex value() const {
    return z * std::ldexp(Real{1}, static_cast<int>(std::clamp(exponent, -2 * most_exponent,
                                                               2 * most_exponent)));
  }
  [[nodiscard]] Ball ball() const {
    Scaled own = *this;
    own.normalize();
    Ball exact;
    acb_set_d_d(exact, static_cast<double>(own.z.real()), static_cast<double>(own.z.imag()));
    acb_mul_2exp_si(exact, exact, own.exponent);
    return exact;
  }
  static Scaled of(Ball ball) {
    const long exponent = acb_is_zero(ball) != 0 ? 0 : ball.magnitude();
    acb_mul_2exp_si(ball, ball, -exponent);
    return {{arf_get_d(arb_midref(ball.re()), ARF_RND_NEAR),
             arf_get_d(arb_midref(ball.im()), ARF_RND_NEAR)},
            exponent};
  }
};

/// Points on the circles that the upper hull of the coefficients' logarithms gives.
std::vector<Scaled> points_on_circles(const IntegerPolynomial& polynomial) {
  const auto height = [&](long i) {
    long exponent = 0;
    const double mantissa = fmpz_get_d_2exp(&exponent, polynomial[i]);
    return std::log2(std::abs(mantissa)) + static_cast<double>(exponent);
  };
  const auto slope = [&](long i, long j) {
    return (height(j) - height(i)) / static_cast<double>(j - i);
  };
  std::vector<long> hull;
  for (long i = 0; i <= polynomial.degree(); ++i) {
    if (fmpz_is_zero(polynomial[i]) == 0) {
      while (hull.size() > 1 &&
             slope(hull[hull.size() - 2], hull.back()) <= slope(hull.back(), i)) {
        hull.pop_back();
      }
      hull.push_back(i);
    }
  }
  std::vector<Scaled> points;
  for (std::size_t edge = 1; edge < hull.size(); ++edge) {
    const double logarithm = -slope(hull[edge - 1], hull[edge]);
    for (long i = hull[edge - 1]; i < hull[edge]; ++i) {
      const Real turn = static_cast<Real>(i) / static_cast<Real>(hull[edge] - hull[edge - 1]) +
                        std::numbers::phi * static_cast<Real>(edge);
      points.push_back({std::polar<Real>(std::exp2(logarithm - std::floor(logarithm)),
                                         2 * std::numbers::pi * turn),
                        static_cast<long>(std::floor(logarithm))});
    }
  }
  return points;
}

class SecularIteration {
 public:
  SecularIteration(const IntegerPolynomial& polynomial, std::vector<Estimate>& estimates,
                   const kernels::Workers& workers)
      : polynomial_(polynomial),
        estimates_(estimates),
        workers_(workers),
        nodes_(estimates.size()),
        values_(estimates.size()),
        weights_(estimates.size()),
        moved_(estimates.size(), 1) {}

  /// Takes the estimates as nodes. Returns how many of them are roots as far as hardware can tell.
  std::size_t regenerate() {
    workers_.for_each(nodes_.size(), [&](std::size_t i, unsigned) {
      if (moved_[i] != 0) {
        nodes_[i] = Scaled::of(estimates_[i].point).value();
        Ball value = evaluate_accurately(polynomial_, estimates_[i].point, 56, estimates_[i].lost);
        acb_div_fmpz(value, value, polynomial_[polynomial_.degree()], 64);
        values_[i] = Scaled::of(std::move(value));
      }
    });
    workers_.for_each(nodes_.size(), [&](std::size_t i, unsigned) {
      Scaled product{1};
      for (std::size_t j = 0; j < nodes_.size(); ++j) {
        product.z = j == i ? product.z : times(product.z, nodes_[i] - nodes_[j]);
        if (const Real size = size_of(product.z); size > 0x1p500L || size < 0x1p-500L) {
          product.normalize();
        }
      }
      weights_[i] =
          Scaled{times(values_[i].z, inverse(product.z)), values_[i].exponent - product.exponent}
              .value();
    });
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      moved_[i] = size_of(weights_[i]) > 64 * epsilon * size_of(nodes_[i]) ? 1 : 0;
    }
    return std::ranges::count(moved_, 0);
  }

  /// Moves the other estimates until rounding errors hide the way.
  void iterate() {
    constexpr int most_sweeps = 60;
    std::vector<Complex> points = nodes_;
    std::vector<std::uint8_t> active = moved_;
    for (int sweep = 0; sweep < most_sweeps && std::ranges::any_of(active, std::identity());
         ++sweep) {
      // Points move a few at a time, and each sees where the earlier ones went.
      constexpr std::size_t wave = 64;
      for (std::size_t first = 0; first < points.size(); first += wave) {
        std::array<Complex, wave> steps{};
        const std::size_t count = std::min(wave, points.size() - first);
        workers_.for_each(count, [&](std::size_t i, unsigned) {
          steps[i] = active[first + i] != 0 ? step(first + i, points) : 0;
        });
        for (std::size_t i = 0; i < count; ++i) {
          const bool counts = std::isfinite(size_of(steps[i])) &&
                              size_of(steps[i]) > epsilon * size_of(points[first + i]);
          points[first + i] -= counts ? steps[i] : 0;
          active[first + i] = counts ? 1 : 0;
        }
      }
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
      moved_[i] =
          points[i] != nodes_[i] &&
                  std::abs(std::ilogb(size_of(points[i]) + std::numeric_limits<Real>::min())) <
                      most_exponent
              ? 1
              : 0;
      if (moved_[i] != 0) {
        estimates_[i].point = Scaled{points[i]}.ball();
      }
    }
  }

  [[nodiscard]] bool has_moved() const { return std::ranges::any_of(moved_, std::identity()); }

 private:
  /// Aberth's, with the point's own pole multiplied out. Zero where the value is lost in rounding.
  [[nodiscard]] Complex step(std::size_t i, const std::vector<Complex>& points) const {
    const Complex z = points[i];
    Complex value = 1;
    Complex slope = 0;
    Real noise = 1;
    for (std::size_t j = 0; j < nodes_.size(); ++j) {
      if (j != i) {
        const Complex pole = inverse(z - nodes_[j]);
        const Complex term = times(weights_[j], pole);
        value += term;
        slope -= times(term, pole);
        noise += size_of(term);
      }
    }
    Complex repulsion = 0;
    for (std::size_t j = 0; j < nodes_.size(); ++j) {
      if (j != i && points[j] != nodes_[j]) {
        repulsion += times(nodes_[j] - points[j], inverse(times(z - nodes_[j], z - points[j])));
      }
    }
    const Complex offset = z - nodes_[i];
    const Complex whole = times(offset, value) + weights_[i];
    if (size_of(whole) <= 4 * epsilon * (size_of(offset) * noise + size_of(weights_[i]))) {
      return 0;
    }
    return Complex(1) / ((value + times(offset, slope)) / whole + repulsion);
  }

  const IntegerPolynomial& polynomial_;
  std::vector<Estimate>& estimates_;
  const kernels::Workers& workers_;
  std::vector<Complex> nodes_;
  std::vector<Scaled> values_;
  std::vector<Complex> weights_;
  std::vector<std::uint8_t> moved_;
};

}  // namespace

std::vector<Estimate> estimate_roots(const IntegerPolynomial& polynomial,
                                     const kernels::Workers& workers) {
  std::vector<Estimate> estimates;
  bool in_range = true;
  for (const Scaled& point : points_on_circles(polynomial)) {
    estimates.push_back({point.ball()});
    in_range = in_range && std::abs(point.exponent) < most_exponent / 2;
  }
  // It ends early where roots are too close for hardware arithmetic to tell them apart.
  SecularIteration iteration(polynomial, estimates, workers);
  const std::size_t patience = 10 + estimates.size() / 10;
  for (std::size_t best = 0, idle = 0; in_range && idle < patience && iteration.has_moved();
       ++idle) {
    const std::size_t found = iteration.regenerate();
    idle = found > best ? 0 : idle;
    best = std::max(best, found);
    iteration.iterate();
  }
  return estimates;
}

}  // namespace escalier::solving
