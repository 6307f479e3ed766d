#include <gmock/gmock.h>

#include "support/tasks.hpp"

namespace escalier::test {
namespace {

struct FieldCase {
  std::string name;
  std::string field;
  std::string more;
  Texts constants;
};

const FieldCase field_cases[] = {
    {"Bits", "2", "", {"1"}},
    {"FourElements", "2", R"(, "extension": {"t": "t^2+t+1"})", {"t"}},
    {"Bytes", "2", R"(, "extension": {"t": "t^8+t^4+t^3+t+1"})", {"t", "t^5"}},
    {"LongBinary", "2", R"(, "extension": {"t": "t^127+t+1"})", {"t", "t^100"}},
    {"SmallOddExtension", "3", R"(, "extension": {"t": "t^3-t+1"})", {"t"}},
    {"WordExtension", "2147483647", R"(, "extension": {"t": "t^2+1"})", {"t"}},
    {"WideExtension", "18446744069414584321", R"(, "extension": {"t": "t^2-7"})", {"t"}},
    {"CubicField", "Q", R"(, "extension": {"t": "t^3-2"})", {"t"}},
    {"NoInertPrime", "Q", R"(, "extension": {"t": "t^4+1"})", {"t"}},
    {"DependentRoots", "Q", "", {"sqrt(2)", "sqrt(3)", "sqrt(6)", "I"}},
    {"Parameters", "Q", R"(, "parameters": ["a", "b", "c"])", {"a", "b", "c"}},
    {"ParametersModuloAWord", "2147483647", R"(, "parameters": ["a", "b"])", {"a", "b"}},
    {"ParametersModuloSeven", "7", R"(, "parameters": ["a"])", {"a"}}};

std::ostream& operator<<(std::ostream& stream, const FieldCase& field) {
  return stream << field.name;
}

System system_over(const FieldCase& field, unsigned seed) {
  Dice dice(seed);
  System system{{"x", "y", "z"}, {}, field.field, random_order(seed % 6, 3, dice), field.more};
  for (int count = dice.between(2, 3); count > 0; --count) {
    const std::string& constant = field.constants[dice.below(field.constants.size())];
    system.polynomials.push_back(
        dot({"1", constant}, {random_polynomial(system.variables, 2, 2, dice),
                              random_polynomial(system.variables, 1, 2, dice)}));
  }
  return system;
}

class EachField : public testing::TestWithParam<FieldCase> {};

TEST_P(EachField, GivesBuchbergersBasis) {
  // Buchberger's algorithm takes the generator as a variable, which is slow for large extensions.
  const bool is_slow = GetParam().name == std::string("LongBinary") ||
                       GetParam().name == std::string("WideExtension");
  for (unsigned seed = 0; seed < rounds(18, is_slow ? 1 : 18); ++seed) {
    const System system = system_over(GetParam(), seed);
    EXPECT_EQ(system.basis({.threads = threads_for(seed), .prove = seed % 5 == 4}),
              system.basis(on(Backend::buchberger)))
        << system.json();
  }
}

TEST_P(EachField, GivesCofactorsAndSyzygiesThatMultiplyOut) {
  for (unsigned seed = 0; seed < rounds(3); ++seed) {
    const System system = system_over(GetParam(), 6 * seed);
    const Json found = ask(system, "basis", {{"cofactors", true}});
    for (std::size_t i = 0; i < found["basis"].size(); ++i) {
      EXPECT_TRUE(is_zero(system, dot(found["cofactors"][i], system.polynomials) + " - (" +
                                      found["basis"][i].get<std::string>() + ")"))
          << system.json();
    }
    const Json relations = ask(system, "syzygies")["syzygies"];
    EXPECT_FALSE(relations.empty());
    for (const Json& relation : relations) {
      EXPECT_TRUE(is_zero(system, dot(relation, system.polynomials))) << system.json();
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Fields, EachField, testing::ValuesIn(field_cases),
                         [](const auto& run) { return run.param.name; });

TEST(Parameters, SpecialiseWhereverNoConditionVanishes) {
  // This is large enough to be interpolated.
  System system = katsura(4);
  system.polynomials[0] += " + a";
  system.polynomials[1] = "b*(" + system.polynomials[1] + ") + a - 1";
  system.more = R"(, "parameters": ["a", "b"])";
  const Result general = system.run();
  EXPECT_FALSE(general.report().proved);
  unsigned tried = 0;
  for (int point = 0; point < 25; ++point) {
    System special = system;
    special.more = "";
    special.variables.insert(special.variables.end(), {"a", "b"});
    const Texts values{"a = " + std::to_string(point / 5 - 2),
                       "b = " + std::to_string(point % 5 - 2)};
    const auto at_the_point = [&](const Texts& texts) -> Texts {
      return ask(with(special, values), "reduce", {{"targets", texts}})["remainders"];
    };
    if (std::ranges::count(at_the_point(general.report().conditions), "0") > 0) {
      continue;
    }
    ++tried;
    const System substituted = with(special, at_the_point(general.basis()));
    EXPECT_EQ(ask(substituted, "verify")["is_basis"], true) << point;
    EXPECT_EQ(substituted.basis(), with(special, at_the_point(system.polynomials)).basis())
        << point;
  }
  EXPECT_GT(tried, 5);
}

TEST(Bits, GiveTheOnesOfTheBasisOverALargerField) {
  for (unsigned seed = 0; seed < rounds(2, 1); ++seed) {
    Dice dice(seed);
    System system{{}, {}, "2"};
    for (int i = 0; i < (sanitized ? 10 : 13); ++i) {
      system.variables.push_back("x" + std::to_string(i));
      system.polynomials.push_back(
          dot({system.variables.back()}, {system.variables.back() + " + 1"}));
    }
    for (int i = 0; i < 10; ++i) {
      system.polynomials.push_back(random_polynomial(system.variables, 2, 90, dice));
    }
    const Texts packed = system.basis({.threads = 2});
    system.more = R"(, "extension": {"t": "t^2+t+1"})";
    EXPECT_EQ(packed, system.basis());
  }
}

}  // namespace
}  // namespace escalier::test
