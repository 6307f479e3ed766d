#include "solve/roots/balls.hpp"

#include <gmock/gmock.h>

#include "support/dice.hpp"

namespace escalier::test {
namespace {

solving::Ball dyadic_ball(const mpz_class& mantissa, long exponent) {
  solving::Ball ball;
  arb_set_fmpz(ball.re(), algebra::FlintInteger(mantissa).get());
  arb_mul_2exp_si(ball.re(), ball.re(), exponent);
  return ball;
}

// The polynomial is small or zero at the point, so that nearly all of its bits cancel.
TEST(Balls, HoldTheValueThatExactArithmeticGives) {
  for (unsigned round = 0; round < rounds(400); ++round) {
    Dice dice(round);
    const auto long_number = [&] {
      return mpz_class((mpz_class(dice.between(-99, 99)) << dice.below(300)) + dice.between(1, 9));
    };
    const mpz_class re = round % 16 == 1 ? 0 : long_number();
    const mpz_class im = round % 2 == 1 ? long_number() : 0;
    const long shift = dice.among({0, 1, 63, 64, 65, 400});
    const mpz_class scale = mpz_class(1) << shift;
    solving::IntegerPolynomial polynomial(std::vector<mpz_class>{
        re * re + im * im + dice.between(-1, 1), -2 * re * scale, scale * scale});
    for (int factors = dice.between(0, 12); factors > 0; --factors) {
      polynomial = polynomial * solving::IntegerPolynomial(
                                    std::vector<mpz_class>{long_number(), 0, dice.between(1, 5)});
    }
    solving::Ball point = dyadic_ball(re, -shift);
    arb_set(point.im(), dyadic_ball(im, -shift).re());
    solving::Ball exact;
    for (long power = polynomial.degree(); power >= 0; --power) {
      acb_mul(exact, exact, point, ARF_PREC_EXACT);
      acb_add_fmpz(exact, exact, polynomial[power], ARF_PREC_EXACT);
    }
    long lost = 0;
    const solving::Ball value = solving::evaluate_accurately(polynomial, point, 20, lost);
    EXPECT_NE(acb_contains(value, exact), 0) << round;
    EXPECT_GE(acb_rel_accuracy_bits(value), 20);
  }
}

}  // namespace
}  // namespace escalier::test
