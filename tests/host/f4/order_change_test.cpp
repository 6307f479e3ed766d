#include <gtest/gtest.h>

#include "support/systems.hpp"

namespace escalier::test {
namespace {

/// Buchberger's algorithm leaves a reduced basis as it is, and two ideals with one grevlex basis
/// are equal. Both are quick where computing the basis that way is not.
void expect_basis_of_the_ideal(System system) {
  System converted = system;
  converted.polynomials = system.basis();
  EXPECT_EQ(converted.basis(on(Backend::buchberger)), converted.polynomials) << system.json();
  system.order = converted.order = R"("grevlex")";
  EXPECT_EQ(converted.basis(), system.basis()) << system.json();
}

TEST(OrderChange, FindsTheKnownEliminantOfCyclic5) {
  System system = cyclic(5);
  system.order = R"("lex")";
  EXPECT_EQ(system.basis()[0], "x5^15 + 122*x5^10 - 122*x5^5 - 1");
  expect_basis_of_the_ideal(system);
}

TEST(OrderChange, ConvertsInDimensionZeroAndAbove) {
  for (unsigned round = 0; round < rounds(12); ++round) {
    Dice dice(round);
    System system{{"w", "x", "y", "z"}, {}, dice.among({"2", "32003", "2147483647"})};
    system.order = random_order(round % 3 == 0 ? 4 : 1, 4, dice);
    for (unsigned count = 3 + round % 2; count > 0; --count) {
      system.polynomials.push_back(
          random_polynomial(system.variables, count == 1 ? 3 : 2, 7, dice));
    }
    expect_basis_of_the_ideal(system);
  }
}

TEST(OrderChange, LiftsAConversionInPositiveDimension) {
  expect_basis_of_the_ideal(
      {{"x", "y", "z"}, {"x^5 + y^4 + z^2 - 1", "x^3 + y^3 + z - 1"}, "Q", R"("lex")"});
}

}  // namespace
}  // namespace escalier::test
