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
TEST(Balls, HoldTheExactValueAtARealPoint) {
  for (unsigned round = 0; round < rounds(200); ++round) {
    Dice dice(round);
    const auto long_number = [&] {
      return mpz_class((mpz_class(dice.between(-99, 99)) << dice.below(300)) + dice.between(1, 9));
    };
    const mpz_class mantissa = long_number();
    const long shift = dice.among({0, 1, 63, 64, 65, 400});
    solving::IntegerPolynomial polynomial(
        std::vector<mpz_class>{dice.between(-1, 1) - mantissa, mpz_class(1) << shift});
    for (int factors = dice.between(0, 12); factors > 0; --factors) {
      polynomial = polynomial * solving::IntegerPolynomial(
                                    std::vector<mpz_class>{long_number(), 0, dice.between(1, 5)});
    }
    mpz_class scaled;
    for (long power = 0; const mpz_class& coefficient : polynomial.coefficients()) {
      mpz_class monomial;
      mpz_pow_ui(monomial.get_mpz_t(), mantissa.get_mpz_t(), power);
      scaled += coefficient * monomial << shift * (polynomial.degree() - power++);
    }
    long lost = 0;
    const solving::Ball value =
        solving::evaluate_accurately(polynomial, dyadic_ball(mantissa, -shift), 20, lost);
    EXPECT_NE(acb_contains(value, dyadic_ball(scaled, -shift * polynomial.degree())), 0) << round;
    EXPECT_GE(acb_rel_accuracy_bits(value), 20);
  }
}

}  // namespace
}  // namespace escalier::test
