#include "solve/roots/complex_roots.hpp"

#include <bit>
#include <numeric>

#include "solve/roots/secular.hpp"

namespace escalier::solving {
namespace {

struct Approximation {
  Ball point;
  long bits = 64;  ///< To which the point is kept.
  long lost = 32;
  Ball newton;      ///< f / f' at the point.
  long radius = 0;  ///< A root lies within 2^radius.
  bool isolated = false;
};

void measure(Approximation& own, const IntegerPolynomial& polynomial,
             const IntegerPolynomial& derivative) {
  // Enough bits for the next step to be as good as Newton's method allows, up to the point's own.
  const long bits = std::clamp(own.point.magnitude() - own.radius, 16L, own.bits);
  long slope_lost = std::max(32L, own.lost - bits);
  acb_div(own.newton, evaluate_accurately(polynomial, own.point, bits, own.lost),
          evaluate_accurately(derivative, own.point, bits, slope_lost), bits);
  const long degree_bits = std::bit_width(static_cast<unsigned long>(polynomial.degree()));
  own.radius = acb_is_finite(own.newton) == 0 ? 1L << 40
                                              : std::max(own.newton.magnitude() + degree_bits,
                                                         own.point.magnitude() - 2 * own.bits);
}

/// Whether it is eight radii from every other, and from the real axis unless it is within one.
bool is_isolated(const Approximation& own, const std::vector<Approximation>& all) {
  Ball difference;
  const auto is_beyond = [&](long exponent) {
    return acb_is_zero(difference) == 0 && difference.magnitude() > exponent + 1;
  };
  arb_set(difference.re(), own.point.im());
  if (!is_beyond(own.radius + 2) && difference.magnitude() > own.radius) {
    return false;
  }
  return std::ranges::all_of(all, [&](const Approximation& other) {
    acb_sub(difference, own.point, other.point, 30);
    return &other == &own || is_beyond(std::max(own.radius, other.radius) + 3);
  });
}

Ball aberth_step(const Approximation& own, const std::vector<Approximation>& all) {
  Ball sum;
  Ball term;
  for (const Approximation& other : all) {
    acb_sub(term, own.point, other.point, 53);
    acb_inv(term, term.midpoint(), 53);
    if (acb_is_finite(term) != 0) {
      acb_add(sum, sum, term, 53);
    }
  }
  const Ball newton = own.newton.midpoint();
  acb_mul(term, newton, sum.midpoint(), own.bits);
  acb_sub_ui(term, term, 1, own.bits);
  acb_div(term, newton, term.midpoint(), own.bits);
  if (acb_is_finite(term) == 0) {
    acb_set_ui(term, 0);
  }
  // A nudge in the last place leaves any symmetry or coincidence that would trap the iteration.
  acb_set_si_si(sum, 1, 1 + (&own - all.data()) % 3);
  acb_mul_2exp_si(sum, sum, std::min(own.point.magnitude() - own.bits + 2, own.radius - 24));
  acb_add(term, term, sum, own.bits);
  acb_add(term, term, own.point, own.bits);
  return term.midpoint();
}

Root as_root(const IntegerPolynomial& polynomial, const Approximation& own) {
  Ball offset;
  arb_set(offset.re(), own.point.im());
  if (offset.magnitude() > own.radius) {
    return Root::near(polynomial, own.point, own.radius, own.lost);
  }
  // Its conjugate is within three radii, so it is its own.
  Ball lower;
  Ball upper;
  acb_one(offset);
  acb_mul_2exp_si(offset, offset, own.radius);
  arb_sub(lower.re(), own.point.re(), offset.re(), ARF_PREC_EXACT);
  arb_add(upper.re(), own.point.re(), offset.re(), ARF_PREC_EXACT);
  return Root::between(polynomial, std::move(lower), std::move(upper));
}

}  // namespace

std::vector<Root> complex_roots(const IntegerPolynomial& polynomial,
                                const kernels::Workers& available) {
  const kernels::Workers workers = available.only_if(polynomial.degree() > 30);
  const IntegerPolynomial derivative = polynomial.derivative();
  std::vector<Approximation> all;
  for (Estimate& estimate : estimate_roots(polynomial, workers)) {
    Approximation& own =
        all.emplace_back(Approximation{std::move(estimate.point), 64, estimate.lost});
    own.radius = own.point.magnitude();
  }
  std::vector<std::size_t> open(all.size());
  std::iota(open.begin(), open.end(), 0);
  while (!open.empty()) {
    const auto for_open = [&](const auto& task) {
      workers.for_each(open.size(), [&](std::size_t i, unsigned) { task(i, all[open[i]]); });
    };
    for_open([&](std::size_t, Approximation& own) { measure(own, polynomial, derivative); });
    for_open([&](std::size_t, Approximation& own) { own.isolated = is_isolated(own, all); });
    std::erase_if(open, [&](std::size_t index) { return all[index].isolated; });
    std::vector<Ball> moved(open.size());
    for_open([&](std::size_t i, Approximation& own) {
      own.bits =
          std::max(own.bits, std::min(2 * own.bits, own.point.magnitude() - own.radius + 64));
      moved[i] = aberth_step(own, all);
    });
    for_open([&](std::size_t i, Approximation& own) { own.point = std::move(moved[i]); });
  }
  std::vector<Root> roots;
  for (const Approximation& own : all) {
    if (Root root = as_root(polynomial, own);
        root.is_real() || arb_is_positive(own.point.im()) != 0) {
      roots.push_back(std::move(root));
    }
  }
  return roots;
}

}  // namespace escalier::solving
