#include "modular/digit_reconstruction.hpp"

#include <gmock/gmock.h>

#include "support/dice.hpp"

namespace escalier::test {
namespace {

constexpr kernels::Residue digit_base = 536870909;

/// Feeds the digits until the values are found, and returns how many that took.
std::size_t digits_to_find(const std::vector<mpq_class>& values) {
  const kernels::Modulus modulus(digit_base);
  modular::DigitReconstruction reconstruction(digit_base, values.size(), kernels::Workers(2));
  std::size_t count = 0;
  std::vector<mpq_class> rests = values;
  for (bool is_done = false; !is_done && count < 1000; ++count) {
    kernels::Buffer<kernels::Residue> digits;
    for (mpq_class& rest : rests) {
      digits.push_back(
          modulus.multiply(mpz_fdiv_ui(rest.get_num_mpz_t(), digit_base),
                           modulus.inverse(mpz_fdiv_ui(rest.get_den_mpz_t(), digit_base))));
      rest = (rest - modular::balanced(digits.back(), digit_base)) / digit_base;
    }
    is_done = reconstruction.add(std::move(digits));
  }
  std::vector<mpq_class> found;
  for (const mpz_class& numerator : reconstruction.take_numerators()) {
    found.emplace_back(mpq_class(numerator) / reconstruction.denominator());
  }
  EXPECT_EQ(found, values);
  return count;
}

TEST(DigitReconstruction, NeedsLittleMoreThanTheLengthOfACommonDenominator) {
  gmp_randclass random(gmp_randinit_default);
  constexpr unsigned length = 40;
  const mpz_class denominator = random.get_z_bits(29UL * length);
  std::vector<mpq_class> values(600);
  for (mpq_class& value : values) {
    value = mpq_class(random.get_z_bits(29UL * length) - denominator) / denominator;
  }
  EXPECT_LE(digits_to_find(values), length * 8 / 7 + 4);
}

TEST(DigitReconstruction, FindsEntriesThatNoWitnessSees) {
  for (unsigned round = 0; round < rounds(10); ++round) {
    Dice dice(round);
    std::vector<mpq_class> values(2000, mpq_class(round % 2) / 7);
    for (int odd = 0; odd < 3; ++odd) {
      values[dice.below(2000)] = mpq_class((mpz_class(-3) << dice.below(500)) + 1) /
                                 ((mpz_class(5) << dice.below(300)) + 1);
    }
    digits_to_find(values);
  }
}

}  // namespace
}  // namespace escalier::test
