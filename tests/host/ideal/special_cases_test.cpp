#include <fmt/format.h>
#include <gmock/gmock.h>

#include <regex>

#include "support/tasks.hpp"

namespace escalier::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Ideals, ZeroUnitAndMonomialIdealsWorkEverywhere) {
  for (const char* field : {"Q", "5", "Z"}) {
    const System zero{{"x", "y", "unused"}, {}, field};
    const System unit = with(zero, {"x", "x - 1"});
    const System monomial = with(zero, {"x^2*y", "0", "y^3"});
    const auto combined = [](const System& system, const std::string& task,
                             const Texts& other) -> Texts {
      return ask(system, task, {{"other", other}}, {.prove = true})["basis"];
    };
    EXPECT_EQ(combined(zero, "intersect", {"x"}), Texts());
    EXPECT_EQ(combined(unit, "intersect", {"x"}), Texts{"x"});
    EXPECT_EQ(combined(monomial, "quotient", {"y"}), (Texts{"y^2", "x^2"}));
    EXPECT_EQ(combined(zero, "quotient", {"y"}), Texts());
    EXPECT_EQ(combined(monomial, "quotient", {}), Texts{"1"});
    EXPECT_EQ(combined(zero, "quotient", {"0"}), Texts{"1"});
    EXPECT_EQ(combined(monomial, "saturate", {"x"}), Texts{"y"});
    EXPECT_EQ(combined(monomial, "saturate", {}), Texts{"1"});
    EXPECT_EQ(ask(zero, "reduce", {{"targets", Texts{"2x + 1"}}})["remainders"], Texts{"2*x + 1"});
    EXPECT_EQ(ask(unit, "reduce", {{"targets", Texts{"2x + 1"}}})["remainders"], Texts{"0"});
    EXPECT_EQ(ask(unit, "reduce", {{"targets", Texts()}})["remainders"], Texts());
    EXPECT_EQ(ask(zero, "member", {{"targets", Texts{"0", "x"}}, {"cofactors", true}})["cofactors"]
                  .dump(),
              "[[],null]");
    EXPECT_EQ(
        ask(zero, "member", {{"targets", Texts{"0", "x"}}, {"radical", true}})["members"].dump(),
        "[true,false]");
    EXPECT_EQ(ask(zero, "syzygies")["syzygies"].size(), 0U);
    EXPECT_EQ(ask(with(zero, {"0"}), "syzygies")["syzygies"].dump(), R"([["1"]])");
    EXPECT_EQ(ask(unit, "eliminate", {{"eliminate", Texts{"x"}}})["basis"], Texts{"1"});
    EXPECT_EQ(ask(monomial, "eliminate", {{"eliminate", Texts()}})["basis"],
              (Texts{"y^3", "x^2*y"}));
    EXPECT_EQ(ask(zero, "verify")["is_basis"], true);
    EXPECT_EQ(ask(monomial, "verify")["is_basis"], true);
    EXPECT_EQ(ask(unit, "verify")["is_basis"], false);
  }
}

TEST(Ideals, AreDescribed) {
  const Json cubic = ask({{"x", "y", "z"}, {"y - x^2", "z - x^3"}, "Q", R"("lex")"}, "describe");
  EXPECT_EQ(cubic["dimension"], 1);
  EXPECT_EQ(cubic["degree"], "3");
  EXPECT_EQ(cubic["hilbert_series"], "(1 + 2*t)/(1 - t)");
  EXPECT_FALSE(cubic.contains("standard_monomials"));
  EXPECT_EQ(ask({{"x", "y"}, {"x^2 - y", "y^2"}}, "describe")["standard_monomials"],
            (Texts{"1", "y", "x", "x*y"}));
  EXPECT_EQ(ask({{"x", "y"}}, "describe")["hilbert_series"], "(1)/(1 - t)^2");
  EXPECT_EQ(ask({{"x", "y", "z"}, {"x^2147483647", "y^2147483647", "z^2147483647"}},
                "describe")["degree"],
            "9903520300447984150353281023");
  EXPECT_EQ(ask(katsura(8), "describe")["degree"], "128");
}

TEST(Ideals, OverZAStrongBasisNeedsItsGcdPolynomials) {
  const System system{{"x", "y"}, {"2x", "3y"}, "Z"};
  EXPECT_EQ(ask(system, "verify")["witness"]["remainder"], "x*y");
  EXPECT_EQ(system.basis(), (Texts{"3*y", "2*x", "x*y"}));
}

TEST(Ideals, WhatMakesNoSenseIsRefusedWithTheReason) {
  const auto expect_refusal = [](const System& system, const std::string& task, const Json& keys,
                                 const std::string& words) {
    EXPECT_THAT([&] { ask(system, task, keys); }, ThrowsMessage<InputError>(HasSubstr(words)));
  };
  const System system{{"x", "y"}, {"x"}};
  expect_refusal({{"x"}, {"x"}, "Z"}, "describe", Json::object(), "need a field");
  expect_refusal({{"x"}, {"x/2"}, "Z"}, "basis", Json::object(), "whole number");
  expect_refusal({{"x"}, {"x"}, "Z"}, "basis", {{"parameters", Texts{"a"}}}, "field");
  expect_refusal(system, "basis", {{"parameters", Texts{"x"}}}, "twice");
  expect_refusal(system, "reduce", Json::object(), "targets");
  expect_refusal(system, "eliminate", {{"eliminate", Texts{"z"}}}, "not one of the variables");
  expect_refusal(system, "eliminate", {{"eliminate", Texts{"x", "y"}}}, "must be left");
  expect_refusal(system, "homogenize", {{"homogenizer", "y"}}, "twice");
}

/// Wherever no condition vanishes, the substituted basis is the basis of the substituted system.
void expect_specialisation(const System& system, const Texts& parameters) {
  const Json generic = ask(system, "basis", {{"parameters", parameters}});
  unsigned points = 0;
  for (int value = -3; value <= 3; ++value) {
    const auto substituted = [&](Texts texts) {
      for (std::string& text : texts) {
        for (std::size_t i = 0; i < parameters.size(); ++i) {
          text = std::regex_replace(text, std::regex(parameters[i]),
                                    fmt::format("({})", value + 2 * static_cast<int>(i * i)));
        }
      }
      return texts;
    };
    if (std::ranges::none_of(substituted(generic["conditions"]),
                             [&](const std::string& text) { return is_zero(system, text); })) {
      Texts monic;
      for (const std::string& element : substituted(generic["basis"])) {
        monic.push_back(with(system, {element}).basis().at(0));
      }
      EXPECT_EQ(monic, with(system, substituted(system.polynomials)).basis())
          << system.json() << " at " << value;
      ++points;
    }
  }
  EXPECT_GT(points, 0U) << system.json();
}

TEST(Parameters, SpecialisingOffTheConditionsCommutesWithTheBasis) {
  for (unsigned round = 0; round < rounds(18); ++round) {
    Dice dice(round);
    const Texts parameters = round % 2 == 0 ? Texts{"a"} : Texts{"a", "b", "c"};
    System system{{"x", "y"}, {}, "Q", random_order(round % 6, 2, dice)};
    for (int count = 0; count < 2; ++count) {
      const Texts coefficients{random_polynomial(parameters, 1, 2, dice), "1", "1/(a - 1)"};
      system.polynomials.push_back(
          dot(coefficients, {random_polynomial(system.variables, 2, 1, dice),
                             random_polynomial(system.variables, 2, 2, dice), "y"}));
    }
    expect_specialisation(system, parameters);
  }
}

TEST(Parameters, ALargerSystemSpecialisesToo) {
  System system = katsura(5);
  system.polynomials[0] += "+a";
  expect_specialisation(system, {"a"});
}

}  // namespace
}  // namespace escalier::test
