#include "solve/roots/balls.hpp"

namespace escalier::solving {

Ball evaluate(const IntegerPolynomial& polynomial, const Ball& point, long precision) {
  Ball value;
  Ball coefficient;
  const bool is_real = point.is_real();
  for (long power = polynomial.degree(); power >= 0; --power) {
    if (is_real) {
      arb_mul(value.re(), value.re(), point.re(), precision);
    } else {
      acb_mul(value, value, point, precision);
    }
    arb_set_round_fmpz(coefficient.re(), polynomial[power], precision);
    arb_add(value.re(), value.re(), coefficient.re(), precision);
  }
  return value;
}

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
