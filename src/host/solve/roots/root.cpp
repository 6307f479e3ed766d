#include "solve/roots/root.hpp"

#include <bit>
#include <stdexcept>
#include <utility>

namespace escalier::solving {
namespace {

Ball exact_difference(const Ball& a, const Ball& b) {
  Ball difference;
  acb_sub(difference, a, b, ARF_PREC_EXACT);
  return difference;
}

}  // namespace

Root Root::between(const IntegerPolynomial& polynomial, Ball lower, Ball upper) {
  Root root(polynomial);
  root.radius_ = exact_difference(upper, lower).magnitude();
  root.lower_ = std::move(lower);
  root.upper_ = std::move(upper);
  return root;
}

Root Root::near(const IntegerPolynomial& polynomial, Ball centre, long radius, long lost) {
  Root root(polynomial);
  root.lower_ = centre;
  root.upper_ = std::move(centre);
  root.radius_ = root.first_radius_ = radius;
  root.lost_ = lost;
  return root;
}

long Root::conditioning() const {
  long lost = std::max(32L, lost_ + radius_ - upper_.magnitude());
  evaluate_accurately(polynomial_->derivative(), upper_, 4, lost);
  return lost;
}

Ball Root::enclosure(long spread, const kernels::Workers& workers) {
  while (radius_ >= spread) {
    workers.poll();
    is_real() ? narrow_interval(spread - 1) : narrow_disc(spread - 1);
  }
  Ball ball = upper_;
  arb_add_error_2exp_si(ball.re(), radius_);
  if (!is_real()) {
    arb_add_error_2exp_si(ball.im(), radius_);
  }
  return ball;
}

/// Quadratic interval refinement: the secant picks one of 2^gain cells, and signs confirm it.
void Root::narrow_interval(long spread) {
  const long gain = std::min(gain_, radius_ - spread + 1);
  const auto value_at = [&](const Ball& point, long bits) {
    return evaluate_accurately(*polynomial_, point, bits, lost_);
  };
  const Ball below = value_at(lower_, gain + 4);
  Ball cells;
  arb_sub(cells.re(), below.re(), value_at(upper_, gain + 4).re(), gain + 8);
  arb_div(cells.re(), below.re(), cells.re(), gain + 8);
  arb_mul_2exp_si(cells.re(), cells.re(), gain);
  arf_floor(arb_midref(cells.re()), arb_midref(cells.re()));
  Ball step = exact_difference(upper_, lower_);
  acb_mul_2exp_si(step, step, -gain);
  Ball cut = lower_;
  acb_addmul(cut, cells.midpoint(), step, ARF_PREC_EXACT);

  const auto cut_at = [&](const Ball& point) {
    const auto is_less = [](const Ball& a, const Ball& b) { return arb_lt(a.re(), b.re()) != 0; };
    if (is_less(lower_, point) && is_less(point, upper_)) {
      (arb_is_positive(value_at(point, 2).re()) == arb_is_positive(below.re()) ? lower_ : upper_) =
          point;
    }
  };
  lost_ += gain;
  cut_at(cut);
  acb_add(cut, cut, step, ARF_PREC_EXACT);
  cut_at(cut);
  acb_add(cut, cut, step, ARF_PREC_EXACT);
  cut_at(cut);
  acb_submul_ui(cut, step, 3, ARF_PREC_EXACT);
  cut_at(cut);
  const long before = std::exchange(radius_, exact_difference(upper_, lower_).magnitude());
  gain_ = before - radius_ + 1 >= gain ? 2 * gain_ : std::max(1L, gain_ / 2);
}

/// A Newton step. Some root lies within degree * |f / f'| of any point, and if that disc is inside
/// the first one tripled, it is this root.
void Root::narrow_disc(long spread) {
  const IntegerPolynomial derivative = polynomial_->derivative();
  const long degree_bits = std::bit_width(static_cast<unsigned long>(polynomial_->degree()));
  const long size = upper_.magnitude();
  long slope_lost = std::max(32L, lost_ + radius_ - size);
  // No more bits are gained than the disc has already, relative to the first disc.
  const long bits = std::min(radius_ - spread, first_radius_ - radius_ + 32) + 2 * degree_bits + 8;
  const Ball slope = evaluate_accurately(derivative, upper_, bits, slope_lost);
  Ball step;
  acb_div(step, evaluate_accurately(*polynomial_, upper_, bits, lost_), slope, bits);
  acb_sub(upper_, upper_, step, std::max(0L, size - radius_) + bits + degree_bits);
  upper_ = upper_.midpoint();

  lost_ += bits;
  acb_div(step, evaluate_accurately(*polynomial_, upper_, 4, lost_),
          evaluate_accurately(derivative, upper_, 4, slope_lost), 30);
  const long radius = std::max(step.magnitude() + degree_bits, spread - 64);
  if (radius <= first_radius_ &&
      exact_difference(upper_, lower_).magnitude() <= first_radius_ + 1) {
    radius_ = radius;
  } else {
    throw std::runtime_error("Newton's method left the disc of an isolated root");
  }
}

}  // namespace escalier::solving
