#include <gmock/gmock.h>

#include "support/systems.hpp"

namespace escalier::test {
namespace {

TEST(NumericTerms, AreTheWordsOfTheCoefficients) {
  const Ring ring({"x", "y"});
  const Polynomial polynomial(ring, "-(2^64 + 5)/11*x^2*y + 7");
  const std::vector<NumericTerm> terms{{{2, 1}, {true, {5, 1}}, {false, {11}}},
                                       {{0, 0}, {false, {7}}}};
  EXPECT_EQ(polynomial.numeric_terms(), terms);
  EXPECT_EQ(Polynomial::from_numeric_terms(ring, {terms[1], terms[0]}), polynomial);
  // 2^64 + 5 is a multiple of 7.
  EXPECT_TRUE(Polynomial::from_numeric_terms(Ring({"x", "y"}, "7"), terms).is_zero());
  EXPECT_EQ(Polynomial(Ring({"x"}, "7"), "-1/2").numeric_terms()[0].numerator.words[0], 3U);
}

TEST(NumericTerms, CountSymbolsAmongTheExponents) {
  const Ring ring = Ring({"x"}, "Q", "lex", {"a"}).with_square_roots({"2"});
  EXPECT_EQ(Polynomial::from_numeric_terms(ring, {{{1, 3, 4}, {false, {1}}}}),
            Polynomial(ring, "2*sqrt(2)*a^4*x"));
  EXPECT_THROW((void)Polynomial(ring, "x/a").numeric_terms(), InputError);
}

TEST(NumericTerms, AreRefusedWithTheirPlace) {
  const auto refusal = [](const char* field, const NumericTerm& term) {
    try {
      Polynomial::from_numeric_terms(Ring({"x"}, field), {{{0}, {false, {1}}}, term});
    } catch (const InputError& error) {
      return std::string(error.what());
    }
    return std::string();
  };
  EXPECT_EQ(refusal("Q", {{1, 2}, {}}), "term 1: expected 1 exponents");
  EXPECT_THAT(refusal("Q", {{1}, {false, {1}}, {}}),
              testing::HasSubstr("term 1: division by zero"));
  EXPECT_THAT(refusal("7", {{1}, {false, {1}}, {false, {14}}}), testing::HasSubstr("by zero"));
  EXPECT_THAT(refusal("Z", {{1}, {false, {1}}, {false, {2}}}), testing::HasSubstr("whole number"));
}

TEST(Values, ResultsGoBackInAsTheirTextWould) {
  for (unsigned round = 0; round < rounds(30, 10); ++round) {
    Dice dice(round);
    const System system =
        random_system(dice.among({"Q", "2", "101", "18446744073709551629"}), round % 6, dice);
    const Ring ring(system.variables, system.field, system.order);
    const Ideal found = basis(Ideal(ring, system.polynomials));
    const Ideal reread(ring, system.basis(on(Backend::buchberger)));
    ASSERT_EQ(found, reread) << system.json();
    EXPECT_TRUE(verify(found));
    EXPECT_EQ(basis(found), reread);
    const Polynomials targets{Polynomial(ring, random_polynomial(system.variables, 3, 4, dice))};
    EXPECT_EQ(reduce(found, targets), normal_forms(reread, targets, on(Backend::buchberger)));
    EXPECT_THAT(member(found, Ideal(ring, system.polynomials).generators()), testing::Each(true));
    for (const Polynomial& element : found) {
      EXPECT_FALSE(element.is_zero());
      EXPECT_EQ(Polynomial::from_numeric_terms(ring, element.numeric_terms()), element);
    }
  }
}

TEST(Values, AreSpeltAsMsolveDoes) {
  const Polynomial rational(Ring({"x", "y"}), "3/2*x^2 - y + 1");
  EXPECT_EQ(rational.to_string(Notation::msolve), "3/2*x^2-y+1");
  EXPECT_EQ(rational.to_string(Notation::msolve_integers), "3*x^2-2*y+2");
  EXPECT_EQ(Polynomial(Ring({"x", "y"}, "5"), "x^2 - y + 3").to_string(Notation::msolve),
            "1*x^2+4*y^1+3");
}

TEST(Plans, KeepTheirOptionsButNotTheirPointers) {
  const Ideal model(Ring({"x", "y"}, "32003"), {"x^2 + 2*y", "x*y + 3"});
  const std::vector<std::int64_t> instance{1, 5, 2, 7};
  Report report;
  const Plan plan(model, {.prove = true, .report = &report});
  EXPECT_TRUE(plan.apply(instance)[0].recomputed);
  EXPECT_FALSE(report.proved);
  EXPECT_FALSE(plan.apply(instance, {})[0].recomputed);
}

}  // namespace
}  // namespace escalier::test
