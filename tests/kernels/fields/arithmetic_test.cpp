#include <gmpxx.h>
#include <gtest/gtest.h>

#include "kernels/fields/modulus.hpp"
#include "kernels/matrices/combinations.hpp"
#include "kernels/support/random.hpp"
#include "support/dice.hpp"

namespace escalier::test {
namespace {

using namespace kernels;

constexpr std::array<Residue, 8> edge_primes{2,         3,          251,        65521,
                                             536870909, 1073741827, 1431655777, 2147483647};

TEST(Modulus, AgreesWithTheRemainderOperator) {
  Dice dice(0);
  for (const Residue prime : edge_primes) {
    const Modulus modulus(prime);
    for (unsigned round = 0; round < rounds(1000); ++round) {
      const std::uint64_t value = round == 0 ? ~std::uint64_t{0} : random_word(prime, round);
      EXPECT_EQ(modulus.reduce(value), value % prime);
      const Residue unit = 1 + dice.below(prime - 1);
      EXPECT_EQ(std::uint64_t{unit} * modulus.inverse(unit) % prime, 1U);
    }
  }
}

TEST(Modulus, AFoldedSumTakesItsBudgetWithoutWrapping) {
  for (const Residue prime : edge_primes) {
    const Modulus modulus(prime);
    const mpz_class fold = mpz_class(modulus.fold) << 32;
    const mpz_class most = fold - 1 + mpz_class(prime - 1) * (prime - 1) * modulus.budget;
    EXPECT_EQ(modulus.fold % prime, 0U);
    EXPECT_GE(modulus.budget, 2U);
    EXPECT_LT(most, mpz_class(1) << 64);
    EXPECT_LT(most - fold, fold);
  }
}

TEST(StoppingRule, ErrsWithProbabilityAtMostTwoToTheMinus64) {
  for (const Residue prime : edge_primes) {
    mpz_class odds;
    mpz_ui_pow_ui(odds.get_mpz_t(), prime, spare_combinations(prime) - 1);
    EXPECT_GE(odds * (prime - 1), mpz_class(1) << 64);
  }
}

}  // namespace
}  // namespace escalier::test
