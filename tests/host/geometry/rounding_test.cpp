// Rounded values must decide no equality, order or sign.

#include <gmock/gmock.h>

#include <set>

#include "support/tasks.hpp"

namespace escalier::test {
namespace {

using testing::HasSubstr;

std::size_t distinct_values(const Json& points, const std::string& variable) {
  std::set<std::string> values;
  for (const Json& point : points) {
    values.insert(point["point"][variable]["re"].get<std::string>());
  }
  return values.size();
}

TEST(Rounding, MergesNoSamplesOnLinesThatAreVeryClose) {
  const System lines{{"x", "y"}, {"(x^2 - 2)*(x^2 - 2 - 1/10^22)"}};
  EXPECT_EQ(distinct_values(ask(lines, "solve", {{"samples", true}})["samples"], "x"), 4);
}

TEST(Rounding, RepeatsNoSampleThatTwoComponentsShare) {
  // The real points of either factor are just (+-sqrt(2), 0).
  const System points{{"x", "y"}, {"((x^2 - 2)^2 + y^2)*((x^2 - 2)^2 + 3*y^2)"}};
  EXPECT_EQ(ask(points, "solve", {{"samples", true}})["samples"].size(), 2);
}

TEST(Rounding, LeavesNoTwoSolutionsInOneBoxBesideAnInequality) {
  const System close{{"x"}, {"(x^2 - 2)*(x^2 - 2 - 1/10^30)", "10^40*x > 0"}};
  EXPECT_EQ(distinct_values(ask(close, "solve")["solutions"], "x"), 2);
}

TEST(Rounding, DecidesNoSignAtALowPrecision) {
  for (int denominator = 100; denominator < 100'000; denominator *= 3) {
    const System system{{"x"}, {std::to_string(denominator) + "*x^2 = 2", "x > 0"}};
    EXPECT_EQ(ask(system, "solve", Json::object(), {.precision = 1})["solutions"].size(), 1);
  }
}

TEST(Rounding, DoesNotOrderRationalCoordinates) {
  const System system{{"x", "y"}, {"y*(y - 1)", "x = 1/3 - y/10^30"}};
  EXPECT_EQ(ask(system, "solve")["solutions"][0]["point"]["y"]["exact"], "1");
}

TEST(Rounding, DoesNotDecideWhetherAnExtremumIsRational) {
  // The value is 1/3 at x = 0, and within 10^-29 of that elsewhere.
  const System system{{"x", "y"}, {"x*(x^2 - 2)", "y^2 = 2"}};
  for (const auto& [objective, is_rational] :
       {std::pair{"1/3 + x^2*(y + 2)/10^30", true}, {"1/3 + x^2*y/10^30", false}}) {
    const Json least = ask(system, "optimize", {{"objective", objective}})["minimum"];
    EXPECT_EQ(least.value("exact", ""), is_rational ? "1/3" : "") << objective;
  }
}

TEST(Rounding, OfTheInputIsNamedWhenThereAreNoSolutions) {
  const System rounded{{"x", "y"}, {"x^2 + y^2 - 1", "x - 0.7071", "y - 0.7071"}};
  for (const char* task : {"solve", "basis", "describe"}) {
    EXPECT_THAT(ask(rounded, task)["warnings"].dump(), HasSubstr("0.7071 were read exactly"));
  }
  EXPECT_FALSE(ask(with(rounded, {"x - 0.7071", "y"}), "solve").contains("warnings"));
  EXPECT_FALSE(ask(with(rounded, {"x - 0.25", "x - 100.0"}), "solve").contains("warnings"));
}

}  // namespace
}  // namespace escalier::test
