#include "solve/roots/balls.hpp"

#include <array>
#include <cmath>

namespace escalier::solving {
namespace {

constexpr long limb_bits = GMP_NUMB_BITS;

/// Multiplies by powers of 2^limb_bits, and rounds towards zero.
class LimbShift {
 public:
  /// Valid until the next call, and while the value lasts: dropping limbs copies nothing.
  mpz_srcptr operator()(mpz_srcptr value, long limbs) {
    if (limbs > 0) {
      mpz_mul_2exp(longer_.get_mpz_t(), value, limbs * limb_bits);
      return longer_.get_mpz_t();
    }
    const auto size = static_cast<long>(mpz_size(value));
    const long kept = std::max(0L, size + limbs);
    has_rounded_ = has_rounded_ || mpz_divisible_2exp_p(value, -limbs * limb_bits) == 0;
    return mpz_roinit_n(&view_, mpz_limbs_read(value) + size - kept, kept * mpz_sgn(value));
  }

  [[nodiscard]] bool has_rounded() const { return has_rounded_; }

 private:
  mpz_class longer_;
  __mpz_struct view_{};
  bool has_rounded_ = false;
};

long floor_to_limbs(long bits) { return (bits - (bits & (limb_bits - 1))) / limb_bits; }

/// mantissa * 2^(limb_bits * limbs)
struct Fixed {
  static Fixed of(const arf_struct* number) {
    algebra::FlintInteger mantissa;
    algebra::FlintInteger exponent;
    arf_get_fmpz_2exp(mantissa.get(), exponent.get(), number);
    const long bits = fmpz_get_si(exponent.get());
    return {algebra::from_flint(mantissa.get()) << (bits & (limb_bits - 1)), floor_to_limbs(bits)};
  }

  [[nodiscard]] Ball ball() const {
    Ball exact;
    arb_set_fmpz(exact.re(), algebra::FlintInteger(mantissa).get());
    arb_mul_2exp_si(exact.re(), exact.re(), limbs * limb_bits);
    return exact;
  }
  /// Of the magnitude, to base 2.
  [[nodiscard]] double logarithm() const {
    long exponent = 0;
    const double leading = std::abs(mpz_get_d_2exp(&exponent, mantissa.get_mpz_t()));
    return std::log2(leading) + static_cast<double>(exponent + limbs * limb_bits);
  }

  mpz_class mantissa;
  long limbs = 0;
};

/// The point's minimal polynomial over the reals is T - f[0], or T^2 - f[0] T - f[1].
std::vector<Fixed> recurrence_factors(const Ball& point) {
  if (point.is_real()) {
    return {Fixed::of(arb_midref(point.re()))};
  }
  Ball trace;
  Ball norm;
  arb_mul_2exp_si(trace.re(), point.re(), 1);
  arb_submul(norm.re(), point.re(), point.re(), ARF_PREC_EXACT);
  arb_submul(norm.re(), point.im(), point.im(), ARF_PREC_EXACT);
  return {Fixed::of(arb_midref(trace.re())), Fixed::of(arb_midref(norm.re()))};
}

/// Divides by that polynomial in fixed point, in a fraction of the time of ball arithmetic. A
/// rounding at power i is as a change of that coefficient. The unit there is a whole number of
/// limbs, and times |z|^i at most 2^unit, so each rounding moves the value by less than that.
Ball evaluate_in_fixed_point(const IntegerPolynomial& polynomial, const Ball& point,
                             long precision) {
  const std::vector<Fixed> factors = recurrence_factors(point);
  const double slope = factors.back().logarithm() / static_cast<double>(factors.size());
  const auto growth = [&](long power) {
    return static_cast<long>(std::ceil(slope * static_cast<double>(power))) + 1;
  };
  long unit = -(1L << 60);
  for (long power = 0; power <= polynomial.degree(); ++power) {
    if (fmpz_is_zero(polynomial[power]) == 0) {
      unit = std::max(unit,
                      static_cast<long>(fmpz_bits(polynomial[power])) + growth(power) - precision);
    }
  }
  std::array<Fixed, 3> sums;  // At this power, and at the two above it.
  mpz_class scratch;
  LimbShift shift;
  for (long power = polynomial.degree(); power >= 0; --power) {
    std::swap(sums[1], sums[2]);
    std::swap(sums[0], sums[1]);
    mpz_ptr sum = sums[0].mantissa.get_mpz_t();
    const long limbs = sums[0].limbs = floor_to_limbs(unit - growth(power));
    const fmpz coefficient = *polynomial[power];
    mpz_set(sum, shift(COEFF_IS_MPZ(coefficient) ? COEFF_TO_PTR(coefficient)
                                                 : (scratch = coefficient).get_mpz_t(),
                       -limbs));
    for (std::size_t i = 0; i < factors.size(); ++i) {
      scratch = sums[i + 1].mantissa * factors[i].mantissa;
      mpz_add(sum, sum, shift(scratch.get_mpz_t(), sums[i + 1].limbs + factors[i].limbs - limbs));
    }
  }
  Ball value = sums[0].ball();
  Ball error;
  mag_set_ui_2exp_si(arb_radref(error.re()),
                     shift.has_rounded() ? 3 * (polynomial.degree() + 1) : 0, unit);
  if (!point.is_real()) {
    Ball conjugate;
    acb_conj(conjugate, point);
    acb_submul(value, conjugate, sums[1].ball(), ARF_PREC_EXACT);
    arb_set(error.im(), error.re());
  }
  acb_add(value, value, error, ARF_PREC_EXACT);
  return value;
}

/// At an exact point, by Horner's rule, which is cheap if that has few bits.
Ball evaluate(const IntegerPolynomial& polynomial, const Ball& point, long precision) {
  // Where one part is far below the other, the exact norm would be too long.
  const auto exponent_of = [](arb_srcptr part) {
    return arf_abs_bound_lt_2exp_si(arb_midref(part));
  };
  if (arb_is_zero(point.re()) == 0 &&
      (point.is_real() ||
       std::abs(exponent_of(point.re()) - exponent_of(point.im())) < precision)) {
    return evaluate_in_fixed_point(polynomial, point, precision);
  }
  Ball value;
  Ball coefficient;
  for (long power = polynomial.degree(); power >= 0; --power) {
    acb_mul(value, value, point, precision);
    arb_set_round_fmpz(coefficient.re(), polynomial[power], precision);
    arb_add(value.re(), value.re(), coefficient.re(), precision);
  }
  return value;
}

}  // namespace

Ball evaluate_accurately(const IntegerPolynomial& polynomial, const Ball& point, long bits,
                         long& lost) {
  constexpr long margin = 24;
  for (;;) {
    const long precision = lost + bits + margin;
    Ball value = evaluate(polynomial, point, precision);
    const long accuracy = std::min<long>(precision, acb_rel_accuracy_bits(value));
    lost = accuracy > 2 ? precision - accuracy : precision + precision / 2;
    if (accuracy >= bits) {
      return value;
    }
  }
}

}  // namespace escalier::solving
