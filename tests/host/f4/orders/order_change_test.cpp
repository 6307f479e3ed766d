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
      {{"x", "y", "z"},
       {sanitized ? "x^3 + y^2 + z^2 - 1" : "x^5 + y^4 + z^2 - 1", "x^3 + y^3 + z - 1"},
       "Q",
       R"("lex")"});
}

/// Every monomial of this weighted degree in the variables from `first` on.
std::string weighted_form(const System& system, const std::vector<unsigned>& weights,
                          unsigned degree, Dice& dice, std::size_t first = 0) {
  if (first == weights.size()) {
    return degree == 0 ? std::to_string(1 + dice.below(99)) : "0";
  }
  std::string sum = "(0";
  for (unsigned exponent = 0; exponent * weights[first] <= degree; ++exponent) {
    sum += " + " + system.variables[first] + "^" + std::to_string(exponent) + "*" +
           weighted_form(system, weights, degree - exponent * weights[first], dice, first + 1);
  }
  return sum + ")";
}

// The sum of two generators hides the weights, and so takes the way through grevlex.
// A common factor keeps the generators from being a complete intersection.
TEST(OrderChange, TakesGeneratorsThatAreHomogeneousUnderWeights) {
  for (unsigned round = 0; round < rounds(8, 1); ++round) {
    Dice dice(round);
    System system{{"w", "x", "y", "z"}, {}, dice.among({"3", "32003", "2147483647"})};
    system.order = random_order(round % 3 == 0 ? 4 : 1, 4, dice);
    const std::vector<unsigned> weights{1 + round / 4 % 2, 1, 2, 1 + round / 2 % 2};
    const std::string factor = round % 2 == 0 ? "1" : weighted_form(system, weights, 1, dice);
    for (const unsigned degree : {5, 6, 7}) {
      system.polynomials.push_back(factor + "*" + weighted_form(system, weights, degree, dice));
    }
    System mixed = system;
    mixed.polynomials[0] += " + " + mixed.polynomials[2];
    EXPECT_EQ(system.basis(), mixed.basis()) << system.json();
  }
}

TEST(OrderChange, FindsTheDiscriminantOfASextic) {
  const System system{
      {"t", "a", "b", "c", "d", "e", "f"},
      {"t^6 + a*t^5 + b*t^4 + c*t^3 + d*t^2 + e*t + f",
       "6*t^5 + 5*a*t^4 + 4*b*t^3 + 3*c*t^2 + 2*d*t + e"},
      "Q",
      R"({"blocks": [{"size": 1, "order": "lex"}, {"size": 6, "order": "grevlex"}]})"};
  const std::string discriminant = system.basis()[0];
  EXPECT_EQ(std::ranges::count(discriminant, ' ') / 2 + 1, 246);  // Its known number of terms.
  System mixed = system;
  mixed.polynomials[0] += " + " + mixed.polynomials[1];
  EXPECT_EQ(system.basis(), mixed.basis());
}

}  // namespace
}  // namespace escalier::test
