#include <gtest/gtest.h>

#include "algebra/factoring.hpp"

namespace escalier::test {
namespace {

TEST(Meter, CountsTheWorstCaseOfFactoringAgainstLimitsButNotTurns) {
  const algebra::Polynomials binomial{{{{{0, 12}}, 1}, {{{1, 12}}, -1}}};
  const auto factor = [&](algebra::Meter& outer) {
    algebra::Meter turns(1, &outer, [](std::uint64_t) { ADD_FAILURE() << "a rival got a turn"; });
    return algebra::irreducible_factors(binomial, 0, kernels::Workers(), &turns).size();
  };
  // x^12 - y^12 has a factor for each divisor of 12.
  EXPECT_EQ(algebra::Meter::within(1ULL << 40, nullptr, factor), 6U);
  algebra::Meter whole(1000, nullptr);
  EXPECT_EQ(algebra::Meter::within(100, &whole, factor), std::nullopt);
  EXPECT_EQ(whole.spent(), 101U);
}

}  // namespace
}  // namespace escalier::test
