#include "solve/roots/balls.hpp"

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

/// In fixed point, in half the time of ball arithmetic. At power i the unit is a whole number of
/// limbs, and times |x|^i at most 2^unit. So each of the two roundings there errs by less than
/// that.
Ball evaluate_at_real(const IntegerPolynomial& polynomial, const arf_struct* x, long precision) {
  algebra::FlintInteger mantissa;
  algebra::FlintInteger exponent;
  arf_get_fmpz_2exp(mantissa.get(), exponent.get(), x);
  const long scale = fmpz_get_si(exponent.get());
  const long point_limbs = (scale - (scale & (limb_bits - 1))) / limb_bits;
  const mpz_class point = algebra::from_flint(mantissa.get()) << (scale - point_limbs * limb_bits);
  long size = 0;
  const double leading = std::abs(fmpz_get_d_2exp(&size, mantissa.get()));
  const double slope = std::log2(leading) + static_cast<double>(size + scale);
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
  mpz_class sum;
  mpz_class product;
  mpz_class small;
  LimbShift shift_product;
  LimbShift shift_coefficient;
  long limbs = 0;
  for (long power = polynomial.degree(); power >= 0; --power) {
    const long bits = unit - growth(power);
    const long before = std::exchange(limbs, (bits - (bits & (limb_bits - 1))) / limb_bits);
    const fmpz coefficient = *polynomial[power];
    product = sum * point;
    mpz_add(sum.get_mpz_t(), shift_product(product.get_mpz_t(), before + point_limbs - limbs),
            shift_coefficient(COEFF_IS_MPZ(coefficient) ? COEFF_TO_PTR(coefficient)
                                                        : (small = coefficient).get_mpz_t(),
                              -limbs));
  }
  Ball value;
  arb_set_fmpz(value.re(), algebra::FlintInteger(sum).get());
  arb_mul_2exp_si(value.re(), value.re(), limbs * limb_bits);
  if (shift_product.has_rounded() || shift_coefficient.has_rounded()) {
    mag_set_ui_2exp_si(arb_radref(value.re()), 2 * (polynomial.degree() + 1), unit);
  }
  return value;
}

/// At an exact point, by Horner's rule, which is cheap if that has few bits.
Ball evaluate(const IntegerPolynomial& polynomial, const Ball& point, long precision) {
  if (point.is_real() && arb_is_zero(point.re()) == 0) {
    return evaluate_at_real(polynomial, arb_midref(point.re()), precision);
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
