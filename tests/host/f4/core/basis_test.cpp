#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/systems.hpp"

namespace escalier::test {
namespace {

class EveryField : public testing::TestWithParam<const char*> {};

TEST_P(EveryField, F4EqualsBuchbergerInEveryOrder) {
  for (unsigned round = 0; round < rounds(240); ++round) {
    Dice dice(round);
    const System system = random_system(GetParam(), round % 6, dice);
    ASSERT_EQ(system.basis({.threads = threads_for(round), .seed = round}),
              system.basis(on(Backend::buchberger)))
        << system.json();
  }
}

TEST_P(EveryField, TheBasisDependsOnTheIdealAlone) {
  for (unsigned round = 0; round < rounds(3); ++round) {
    Dice dice(round);
    System system = round % 2 == 0 ? cyclic(6) : katsura(7);
    system.field = GetParam();
    const Texts expected = system.basis({.threads = 1});
    Texts& generators = system.polynomials;
    generators.push_back(generators[dice.below(generators.size())]);
    generators.push_back(fmt::format("x2*({}) - ({})", generators[0], generators[2]));
    generators.emplace_back("0");
    for (std::string& generator : generators) {
      std::swap(generator, generators[dice.below(generators.size())]);
    }
    EXPECT_EQ(system.basis({.threads = 2 + round % 3, .seed = 1 + round}), expected);
  }
}

INSTANTIATE_TEST_SUITE_P(F4, EveryField,
                         testing::Values("Q", "2", "3", "65521", "2147483647",
                                         "18446744073709551557",
                                         "0x7fffffffffffffffffffffffffffffff"),
                         [](const auto& field) { return std::string(field.param); });

TEST(F4, EqualsBuchbergerWhereRandomCombinationsAreUsed) {
  System system = cyclic(6);
  system.field = "32003";
  EXPECT_EQ(system.basis(), system.basis(on(Backend::buchberger)));
}

TEST(F4, GivesOneBasisOnAnyNumberOfThreads) {
  for (const auto& [size, field] : {std::pair{7, "65521"}, {6, "Q"}, {6, "18446744073709551557"}}) {
    for (System system :
         {cyclic(size - (sanitized ? 1 : 0)), katsura(size + (sanitized ? 0 : 2))}) {
      system.field = field;
      const Texts expected = system.basis({.threads = 1});
      for (const unsigned threads : {3, 16, 64}) {
        EXPECT_EQ(system.basis({.threads = threads}), expected) << field << ", " << threads;
      }
    }
  }
}

// 1329228037874877665163654221879315219 is the product of these primes.
const std::vector<std::uint32_t> unlucky_primes{1073741827, 1073741831, 1073741833, 1073741839};

TEST(F4, SurvivesUnluckyPrimesFirstOrLater) {
  const std::string n = "1329228037874877665163654221879315219";
  const std::vector<std::pair<System, Texts>> cases{
      {{{"x", "y"}, {"x + y", "x + (" + n + " + 1)*y - 1"}}, {"y - 1/" + n, "x + 1/" + n}},
      {{{"x"}, {"x^2 + " + n + "*x + 1"}}, {"x^2 + " + n + "*x + 1"}},
      {{{"x"}, {"x + " + n, "x^2"}}, {"1"}},
      {{{"x", "y"}, {"x*y - 1", "x - " + n}}, {"y - 1/" + n, "x - " + n}},
      {{{"x"}, {n + "*x - 1"}}, {"x - 1/" + n}}};
  for (const auto& [system, expected] : cases) {
    std::vector<std::uint32_t> primes = unlucky_primes;
    EXPECT_EQ(system.basis({.primes = primes}), expected);
    primes.insert(primes.begin(), 536870909);
    EXPECT_EQ(system.basis({.primes = primes}), expected);
  }
}

TEST(F4, SurvivesTinyPrimes) {
  for (unsigned round = 0; round < rounds(40); ++round) {
    Dice dice(round);
    const System system = random_system("Q", round % 6, dice);
    const std::vector<std::uint32_t> primes{dice.among({2U, 13U, 536870909U}), 3, 5, 7, 11, 17};
    ASSERT_EQ(system.basis({.primes = primes}), system.basis(on(Backend::buchberger)))
        << system.json();
  }
}

TEST(F4, ReducesTailsByLeadsFromTheSameMatrix) {
  EXPECT_EQ((System{{"x", "y", "z"}, {"x^2 + y*z", "x^2 + y*z + z"}}.basis()), (Texts{"z", "x^2"}));
  EXPECT_EQ((System{{"x", "y"}, {"x + y^3", "y^2 + x + y^3"}, "Q", R"("lex")"}.basis()),
            (Texts{"y^2", "x"}));
}

TEST(F4, WidensExponentsUpToTheLimit) {
  System system{{"x", "y"}, {"x - y^1073741823", "x^2*y - 1"}, "Q", R"("lex")"};
  EXPECT_EQ(system.basis(), (Texts{"y^2147483647 - 1", "x - y^1073741823"}));
  system.polynomials[1] = "x^2*y^2 - 1";
  EXPECT_THROW(static_cast<void>(system.basis()), LimitError);
}

TEST(F4, TakesThousandsOfVariables) {
  constexpr int count = sanitized ? 300 : 2000;
  System system{{"v0"}, {}, "7"};
  Texts expected;
  for (int i = 1; i < count; ++i) {
    system.variables.push_back(fmt::format("v{}", i));
    system.polynomials.push_back(fmt::format("v{} - v{} - 1", i - 1, i));
    const std::string constant = i % 7 == 0 ? "" : fmt::format(" + {}", 7 - i % 7);
    expected.push_back(fmt::format("v{} + 6*v{}{}", count - 1 - i, count - 1, constant));
  }
  EXPECT_EQ(system.basis(), expected);
}

}  // namespace
}  // namespace escalier::test
