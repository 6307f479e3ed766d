#include <fmt/format.h>
#include <gmock/gmock.h>

#include "geometry/plain_bounds.hpp"
#include "support/tasks.hpp"
#include "values/access.hpp"

namespace escalier::test {
namespace {

std::vector<std::array<double, 2>> plane_samples(const Texts& statements,
                                                 const Options& options = {}) {
  std::vector<std::array<double, 2>> points;
  for (const SolutionSet set =
           solve(Constraints::parse(Ring{"x", "y"}, statements), {.samples = true}, options);
       const Solution& sample : set.samples.value()) {
    points.push_back({sample.point[0].approximation.real(), sample.point[1].approximation.real()});
  }
  return points;
}

// The components are products of the intervals between whole numbers.
TEST(RealSets, HaveASampleInEveryCellOfAGrid) {
  for (unsigned seed = 0; seed < rounds(6, 2); ++seed) {
    Dice dice(seed);
    const int a = dice.between(-3, 3);
    const int b = dice.between(-3, 3);
    const char* relation = seed % 2 == 0 ? "<" : "<=";
    std::set<std::array<int, 2>> cells;
    for (const auto& [x, y] : plane_samples(
             {fmt::format("(x - ({0}))*(x - ({0}) - 1)*(x - ({0}) - 2)*(x - ({0}) - 3) {1} 0", a,
                          relation),
              fmt::format("(y - ({0}))*(y - ({0}) - 1) > 0", b)},
             {.prove = seed % 3 == 0})) {
      const double across = std::abs(std::abs(x - a - 1.5) - 1);
      EXPECT_TRUE(seed % 2 == 0 ? across < 0.5 : across <= 0.5) << x;
      EXPECT_GT(std::abs(y - b - 0.5), 0.5);
      cells.insert({x > a + 1.5, y > b});
    }
    EXPECT_EQ(cells.size(), 4U) << seed;
  }
}

TEST(RealSets, MayBeEmptyThinOrSinglePoints) {
  EXPECT_TRUE(plane_samples({"x^2 + y^2 < 2", "x*y >= 1"}).empty());
  EXPECT_TRUE(plane_samples({"x - x > 0"}).empty());
  EXPECT_EQ(plane_samples({"x^2 + y^2 <= 2", "x*y >= 1"}),
            (std::vector<std::array<double, 2>>{{-1, -1}, {1, 1}}));
  const auto lenses = plane_samples({"x^2 + y^2 < 2 + 1/10^20", "x*y > 1"});
  ASSERT_FALSE(lenses.empty());
  EXPECT_NEAR(lenses.front()[0], -1, 1e-9);
  EXPECT_NEAR(lenses.back()[0], 1, 1e-9);
  const Ring gaussian = Ring({"x", "y"}).with_square_roots({"-1"});
  EXPECT_TRUE(solve(Constraints::parse(gaussian, {"x*(1 + I) = 1", "y > 0"}), {.samples = true})
                  .samples.value()
                  .empty());
}

struct Optimum {
  std::string objective;
  Texts constraints;
  std::optional<double> minimum;
  std::optional<double> maximum;
};

TEST(Extrema, AreGivenExactlyIfTheyAreAttained) {
  const double root = std::sqrt(2.0);
  const std::vector<Optimum> optima{
      {"x", {"x >= 0", "y >= 0", "x + y <= 2"}, 0, 2},
      {"x^2 + y^2", {"x^2 + y^2 <= 1"}, 0, 1},
      {"x", {"x*y = 1", "x >= 1"}, 1, {}},
      {"x + y", {"x^2 + y^2 <= 1", "x + y < 1"}, -root, {}},
      {"x + y", {"x^2 + x*y + y^2 <= 3/2", "x != 5"}, -root, root},
      {"(x*y - 1)^2 + x^2", {}, {}, {}},
      {"x^3 - 2*x + y^2", {}, {}, {}},
      {"x + y", {"x*y >= 2", "x > 0"}, 2 * root, {}},
      // Only the irrational value itself tells these two apart, as y is free.
      {"x^3 - x", {"-1/2 <= x <= 1"}, -2 / std::sqrt(27.0), 0.375},
      {"x^3 - x", {"-1.16 < x <= 1"}, {}, 2 / std::sqrt(27.0)},
      {"x", {"x^2 + y^2 < 0"}, {}, {}}};
  for (std::size_t i = 0; i < optima.size(); i += sanitized ? 3 : 1) {
    const auto& [objective, constraints, minimum, maximum] = optima[i];
    SCOPED_TRACE(objective + json_list(constraints));
    const Json found = ask({{"x", "y"}, constraints}, "optimize", {{"objective", objective}},
                           {.check = i % 4 == 0, .prove = i % 2 == 1});
    for (const auto& [key, value] : {std::pair{"minimum", minimum}, {"maximum", maximum}}) {
      EXPECT_EQ(found.at(std::string("has_") + key), value.has_value()) << key;
      ASSERT_EQ(found.at(key).is_null(), !value) << key;
      if (value) {
        EXPECT_NEAR(std::stod(found[key]["re"].get<std::string>()), *value, 1e-12);
      }
    }
  }
}

TEST(PlainBounds, AreSeenOnlyWhereTheSetIsBounded) {
  const auto is_seen = [](const Texts& nonnegative) {
    return geometry::is_plainly_bounded(
        api::Access::inner(Ideal(Ring{"x", "y"}, nonnegative)).numerators().expanded(), 2);
  };
  EXPECT_TRUE(is_seen({"x", "y", "1 - x - y"}));
  EXPECT_TRUE(is_seen({"1 + 3*x*y - x^4 - y^4"}));
  EXPECT_TRUE(is_seen({"1 - x^2", "y - x^3", "x - y^3"}));
  EXPECT_FALSE(is_seen({"x", "1 - x - y"}));
  EXPECT_FALSE(is_seen({"x", "y", "1 - x + y"}));
  EXPECT_FALSE(is_seen({"1 + 3*x*y - x^2 - y^2"}));
  EXPECT_FALSE(is_seen({"1 - x^2", "1 - x^2*y^2"}));
  EXPECT_FALSE(is_seen({"1 - x^2 - y^3"}));
}

TEST(RealTheorems, HoldOrHaveACounterexample) {
  const Ring ring{"x", "y", "z"};
  const Texts hypotheses{"x > 0", "y > 0", "z > 0"};
  const std::vector<std::pair<std::string, bool>> targets{{"x^3 + y^3 + z^3 >= 3*x*y*z", true},
                                                          {"x^3 + y^3 + z^3 > 3*x*y*z", false},
                                                          {"x + 1/x >= 2", true},
                                                          {"x + 1/(x - 1) != 0", false},
                                                          {"0 < x < x + y", true},
                                                          {"x = y", false},
                                                          {"x^2 + y^2 >= 2.001*x*y", false}};
  std::vector<Constraints> claims;
  claims.reserve(targets.size());
  for (const auto& target : targets) {
    claims.push_back(Constraints::parse(ring, {target.first}));
  }
  const std::vector<Verdict> verdicts =
      prove_real(Constraints::parse(ring, hypotheses), claims, {.prove = !sanitized});
  for (std::size_t i = 0; i < targets.size(); ++i) {
    SCOPED_TRACE(targets[i].first);
    EXPECT_EQ(verdicts[i].holds, targets[i].second);
    ASSERT_EQ(verdicts[i].counterexample.has_value(), !targets[i].second);
    Texts there = hypotheses;
    for (const Coordinate& coordinate : verdicts[i].counterexample.value_or(Solution()).point) {
      there.push_back(ring.variables()[there.size() - 3] + " = " + coordinate.exact.value());
    }
    if (!targets[i].second) {
      EXPECT_EQ(solve(Constraints::parse(ring, there)).points.size(), 1U);
      there.push_back(targets[i].first);
      EXPECT_TRUE(solve(Constraints::parse(ring, there)).points.empty());
    }
  }
}

TEST(RealTheorems, DifferFromComplexOnes) {
  const System squares{{"x", "y"}, {"x^2 + y^2"}};
  const Json targets = Texts{"x", "x != 1", "1/(x^2 - y^2 + 1) != 0"};
  EXPECT_EQ(ask(squares, "prove", {{"targets", targets}})["theorems"], Json({false, false, false}));
  EXPECT_EQ(ask(squares, "prove", {{"targets", targets}, {"domain", "real"}})["theorems"],
            Json({true, true, true}));
  EXPECT_EQ(ask(with(squares, {"x*y = 1", "x != 1"}), "prove",
                {{"targets", Texts{"y != 0", "y != 1", "y = 1/x", "y != 2"}}})["theorems"],
            Json({true, true, true, false}));
  EXPECT_THAT(
      ask(with(squares, {"x^2 < 0"}), "prove", {{"targets", Texts{"y"}}})["warnings"].dump(),
      testing::HasSubstr("no real point"));
  EXPECT_THAT(
      ask(squares, "prove", {{"targets", targets}, {"domain", "integer"}})["warnings"].dump(),
      testing::HasSubstr("ignores"));
  EXPECT_THROW(ask({{"x"}, {"x"}, "7"}, "prove", {{"targets", Texts{"x > 0"}}}), InputError);
  EXPECT_THROW(
      static_cast<void>(
          Problem::parse(R"({"task": "prove", "polynomials": ["x > 1"], "targets": ["x > 0"]})")
              .run()
              .to_string(Format::certificate)),
      InputError);
}

}  // namespace
}  // namespace escalier::test
