#include "modular/smooth_part.hpp"

#include <gtest/gtest.h>

#include "support/dice.hpp"

namespace escalier::test {
namespace {

TEST(SmoothPart, CompletesTheGcdOfTheRest) {
  for (unsigned round = 0; round < rounds(300); ++round) {
    Dice dice(round);
    const auto draw = [&] {
      mpz_class number = 1 + dice.below(1000);
      for (const unsigned prime : {2U, 3U, 5U, 7U, 31U, 251U, 257U, 65521U}) {
        for (unsigned left = dice.below(dice.among({1U, 3U, 12U, 90U})); left > 0; --left) {
          number *= prime;
        }
      }
      return number;
    };
    const mpz_class number = draw();
    const mpz_class value = draw() * dice.among({-1, 1});
    const modular::SmoothPart smooth(number);
    mpz_class common = gcd(value, smooth.rest());
    smooth.multiply_by_gcd(value.get_mpz_t(), common);
    ASSERT_EQ(common.get_str(), mpz_class(gcd(value, number)).get_str());
    ASSERT_NE(smooth.rest() % 251, 0);
  }
}

}  // namespace
}  // namespace escalier::test
