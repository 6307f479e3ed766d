#include <fmt/format.h>
#include <gmock/gmock.h>

#include <regex>
#include <set>

#include "support/shell.hpp"
#include "support/tasks.hpp"

namespace escalier::test {
namespace {

using testing::HasSubstr;

Json implicit(const Texts& sources, const std::string& map, const std::string& more = "") {
  const std::string file = fmt::format(R"({{"task": "implicitize", "variables": {}, "map": {}{}}})",
                                       json_list(sources), map, more);
  return Json::parse(Problem::parse(file).run().to_string(Format::json));
}

/// Each name in turn becomes its text.
std::string substitute(std::string text, const std::map<std::string, std::string>& values) {
  for (const auto& [name, value] : values) {
    text = std::regex_replace(text, std::regex(name), std::string("(").append(value).append(")"));
  }
  return text;
}

TEST(Implicitize, TheEquationsVanishOnTheMapAndTheInverseUndoesIt) {
  for (unsigned round = 0; round < rounds(12, 2); ++round) {
    Dice dice(round);
    const Texts sources = round % 3 == 0 ? Texts{"s", "t"} : Texts{"t"};
    std::map<std::string, std::string> map;
    const std::string denominator = random_polynomial(sources, 1, 2, dice) + "+t^2+11";
    for (const char* name : {"x", "y", "z"}) {
      map[name] = fmt::format("({}+{})/({})", random_polynomial(sources, 2, 3, dice), sources[0],
                              denominator);
    }
    const Json found = implicit(sources, Json(map).dump());
    SCOPED_TRACE(Json(map).dump());
    // With the sources as parameters, the identities are between rational functions.
    const System functions{
        {"unused"}, {}, "Q", R"("lex")", R"(, "parameters": )" + json_list(sources)};
    EXPECT_FALSE(found["basis"].empty());
    for (const Json& equation : found["basis"]) {
      EXPECT_TRUE(is_zero(functions, substitute(equation, map)));
    }
    for (const auto& item : found["inverse"].items()) {
      EXPECT_TRUE(is_zero(functions, substitute(item.value(), map) + " = " + item.key()));
    }
  }
}

TEST(Implicitize, HasAnInverseOnlyForABirationalMap) {
  const Json circle =
      implicit({"t"}, R"json({"y": "2t/(1 + t^2)", "x": "(1 - t^2)/(1 + t^2)"})json");
  EXPECT_EQ(circle["variables"], (Texts{"y", "x"}));
  EXPECT_EQ(circle["basis"], Texts{"y^2 + x^2 - 1"});
  EXPECT_FALSE(circle["inverse"].is_null());
  EXPECT_TRUE(implicit({"t"}, R"({"x": "t^2", "y": "t^4"})")["inverse"].is_null());
  EXPECT_EQ(implicit({"t"}, R"({"x": "a*t", "y": "t^2"})", R"(, "parameters": ["a"])")["basis"],
            Texts{"x^2 - a^2*y"});
  EXPECT_EQ(implicit({"t"}, R"({"x": "2t", "y": "t^2"})", R"(, "field": 7)")["inverse"]["t"],
            "4*x");
  EXPECT_THROW(implicit({"t"}, R"({"t": "t"})"), InputError);
}

TEST(Singularities, FollowTheJacobianCriterion) {
  // Viviani's curve crosses itself once, whether or not an equation is redundant.
  System viviani{{"x", "y", "z"}, {"x^2 + y^2 + z^2 - 4", "(x - 1)^2 + y^2 - 1"}};
  for (int pass = 0; pass < 2; ++pass, viviani.polynomials.emplace_back("z^2 + 2x - 4")) {
    const Json found = ask(viviani, "singularities");
    ASSERT_EQ(found["solutions"].size(), 1U);
    EXPECT_EQ(found["solutions"][0]["point"]["x"]["exact"], "2");
  }
  // A plane, and in a parallel one a curve with a cusp.
  const Json mixed = ask({{"x", "y", "z"}, {"z*(z - 1)", "z*(y^2 - x^3)"}}, "singularities");
  ASSERT_EQ(mixed["solutions"].size(), 1U);
  EXPECT_EQ(mixed["solutions"][0]["point"]["z"]["exact"], "1");

  const Json family = ask({{"x", "y"}, {"y^2 - x^3 - a*x - b"}}, "singularities",
                          {{"parameters", Texts{"a", "b"}}});
  EXPECT_EQ(family["basis"], Texts{"1"});
  EXPECT_THAT(family["conditions"].dump(), HasSubstr("4*a^3 + 27*b^2"));
}

TEST(Optimize, CountsSingularAndIsolatedPointsOfTheConstraints) {
  EXPECT_EQ(ask({{"x", "y"}, {"y^2 - x^3*(1 - x)"}}, "optimize",
                {{"objective", "x"}})["minimum"]["exact"],
            "0");
  const System circle_and_point{{"x", "y"}, {"(x^2 + y^2 - 1)*(x - 5)", "(x^2 + y^2 - 1)*y"}};
  const Json found = ask(circle_and_point, "optimize", {{"objective", "x + y"}});
  EXPECT_EQ(found["maximum"]["exact"], "5");
  EXPECT_EQ(found["minimum"]["re"], "-1.41421356237309504880");
  EXPECT_EQ(
      ask({{"x", "y"}}, "optimize", {{"objective", "(x - 1)^2 + y^2 + 3"}})["minimum"]["exact"],
      "3");
  const Json flat = ask({{"x", "y"}, {"x^2 + y^2 - 1"}}, "optimize", {{"objective", "x^2 + y^2"}});
  EXPECT_EQ(flat["dimension"], 1);
  EXPECT_TRUE(flat["solutions"].is_null());
  EXPECT_EQ(flat["minimum"]["exact"], "1");
}

TEST(Optimize, FindsAnExtremumOnASmallComponentThatIsNotReduced) {
  const System system{{"x", "y"}, {"(x^2 + y^2 - 1)*y", "(x^2 + y^2 - 1)*(y - (x - 3)^2)"}};
  const Json found = ask(system, "optimize", {{"objective", "x"}}, {.prove = true});
  EXPECT_EQ(found["minimum"]["exact"], "-1");
  EXPECT_EQ(found["maximum"]["exact"], "3");
}

TEST(Optimize, SaysWhetherExtremaAreAbsentOrNotDetermined) {
  const auto text = [](const char* objective) {
    return System{
        {"x", "y"},
        {"x - y"},
        "Q",
        R"("lex")",
        fmt::format(R"(, "task": "optimize", "samples": false, "objective": "{}")", objective)}
        .run()
        .to_string(Format::text);
  };
  EXPECT_THAT(text("x - y"), HasSubstr("minimum: not determined; add"));
  EXPECT_THAT(text("x"), HasSubstr("minimum: none"));
}

TEST(Singularities, SeeAPointWhoseDerivativesVanishInSmallCharacteristic) {
  EXPECT_EQ(ask({{"x", "y"}, {"(y - 1)*y", "(y - 1)*(x - 1)^3"}, "3"}, "singularities")["basis"],
            (Texts{"y", "x^3 + 2"}));
}

/// A union of components in space, each in a plane z = k of its own, and what is known of it.
struct Planted {
  System system{{"x", "y", "z"}, {"1"}};
  std::set<std::string> singular;
  std::set<std::string> critical;  ///< For the objective x.

  /// The components do not meet, so the product of their ideals is their intersection.
  void add(const Texts& component) {
    Texts products;
    for (const std::string& old : system.polynomials) {
      for (const std::string& generator : component) {
        products.push_back(fmt::format("({})*({})", old, generator));
      }
    }
    system.polynomials = with(system, products).basis();
  }
};

Planted random_union(Dice& dice, const std::string& field) {
  Planted planted;
  planted.system.field = field;
  for (int k = 0; k < 3; ++k) {
    const int a = dice.between(1, 5);
    const int b = dice.between(0, 6);
    const std::string x = fmt::format("(x - {})", a);
    const std::string y = fmt::format("(y - {})", b);
    const std::string z = fmt::format("(z - {})", k);
    const std::string point = fmt::format("{} {} {}", a, b, k);
    // The first is a plane or a curve, so that there are components of several dimensions.
    const unsigned kind = k == 0 ? dice.below(3) : 1 + dice.below(7);
    const std::array<Texts, 8> kinds{{
        {z},                                                      // A plane.
        {z, fmt::format("{} - {}^2", y, x)},                      // A parabola.
        {z, fmt::format("{}^2 - {}^3", y, x)},                    // A cusp.
        {z, fmt::format("{} - {}^2", y, x), x},                   // A simple point.
        {z, y, x + "^" + std::to_string(dice.among({2, 3, 7}))},  // Fat points of rank 2, 1 and 0.
        {z, x + "^2", fmt::format("{}*{}", x, y), y + "^2"},
        {z + "^2", x + "^2", y + "^2"},
        {z, y + "^2", fmt::format("{}*{}", x, y)}  // A line with an embedded point.
    }};
    planted.add(kinds.at(kind));
    if (kind == 2 || kind > 3) {
      planted.singular.insert(point);
    }
    if (kind >= 2) {
      planted.critical.insert(point);
    }
  }
  return planted;
}

std::set<std::string> points_of(const Json& result) {
  std::set<std::string> points;
  EXPECT_FALSE(result["solutions"].is_null());
  for (const Json& solution : result["solutions"]) {
    const auto value = [&](const char* name) {
      return solution["point"][name].value("exact", "?");
    };
    points.insert(fmt::format("{} {} {}", value("x"), value("y"), value("z")));
  }
  return points;
}

TEST(Singularities, AreThePlantedPointsOfRandomUnions) {
  for (unsigned round = 0; round < rounds(24, 3); ++round) {
    Dice dice(round);
    const Planted planted = random_union(dice, round % 3 == 2 ? "7" : "Q");
    SCOPED_TRACE(planted.system.json());
    EXPECT_EQ(points_of(ask(planted.system, "singularities")), planted.singular);
    if (planted.system.field == "Q") {
      EXPECT_EQ(points_of(ask(planted.system, "optimize", {{"objective", "x"}})), planted.critical);
    }
  }
}

TEST(Nonzero, LeavesPointsOutOfEveryTaskThatListsThem) {
  const System system{{"x", "y", "z"}, {"x*y*(x - 2)", "x*y*(y - x^2)", "z"}};
  EXPECT_EQ(points_of(ask(system, "solve", {{"nonzero", Texts{"x", "y"}}})),
            std::set<std::string>{"2 4 0"});
  const System square = with(system, {"x*(x - 1)", "y*(y - 1)^2", "z"});
  const Json either = ask(square, "solve", {{"nonzero", std::vector<Texts>(1, {"x", "y", "z"})}});
  EXPECT_EQ(points_of(either), (std::set<std::string>{"0 1 0", "1 0 0", "1 1 0"}));
  EXPECT_EQ(either["degree"], "5");
  EXPECT_EQ(ask(square, "solve", {{"nonzero", Texts{"0"}}})["dimension"], -1);
  EXPECT_EQ(points_of(ask(square, "singularities", {{"nonzero", Texts{"x"}}})),
            std::set<std::string>{"1 1 0"});
  EXPECT_EQ(ask(square, "optimize",
                {{"objective", "x + y"}, {"nonzero", Texts{"x - 1"}}})["maximum"]["exact"],
            "1");
}

TEST(Offset, HasNoFalseFactor) {
  const System plane{{"x", "y"}};
  const auto offset = [&](const std::string& curve, const Json& keys) -> Texts {
    return ask(with(plane, {curve}), "offset", keys)["basis"];
  };
  EXPECT_EQ(offset("(3x + 4y)^2", {{"distance", 0.5}}),
            with(plane, {"(3x + 4y)^2 - 25/4"}).basis());
  EXPECT_EQ(offset("x*y", {{"distance", 1}}), with(plane, {"(x^2 - 1)*(y^2 - 1)"}).basis());
  const Texts circles = offset("x^2 + y^2 - 4", {{"distance", "d"}, {"parameters", Texts{"d"}}});
  EXPECT_EQ(Json(circles), ask(with(plane, {"(x^2 + y^2 - (2 + d)^2)*(x^2 + y^2 - (2 - d)^2)"}),
                               "basis", {{"parameters", Texts{"d"}}})["basis"]);
  const Texts ellipse = offset("x^2 + 2y^2 - 2", {{"distance", "d"}, {"parameters", Texts{"d"}}});
  EXPECT_EQ(with(plane, {substitute(ellipse.at(0), {{"d", "3"}})}).basis(),
            offset("x^2 + 2y^2 - 2", {{"distance", 3}}));
  EXPECT_THROW(offset("x", {{"distance", "y"}}), InputError);
}

TEST(Prove, TellsMembersAndMembersOfTheRadicalFromTheRestInEveryField) {
  for (const char* field : {"Q", "2", "32003", "2^127-1"}) {
    // With x nonzero, these say that y^2 = 0.
    const System system{{"x", "y"}, {"x*y^2"}, field};
    const Json found = ask(
        system, "prove", {{"targets", Texts{"y^2", "y", "x", "0", "1"}}, {"nonzero", Texts{"x"}}});
    EXPECT_EQ(found["theorems"].dump(), "[true,true,false,true,false]") << field;
    const Json vacuous =
        ask(system, "prove", {{"targets", Texts{"x", "1"}}, {"nonzero", Texts{"x", "y"}}});
    EXPECT_EQ(vacuous["theorems"].dump(), "[true,true]") << field;
    EXPECT_THAT(vacuous["warnings"][0], HasSubstr("contradict the nonzero conditions")) << field;
  }
}

TEST(Prove, WarnsOfContradictoryHypotheses) {
  const Json found = ask({{"x"}, {"x", "x - 1"}}, "prove", {{"targets", Texts{"1"}}});
  EXPECT_EQ(found["theorems"][0], true);
  EXPECT_THAT(found["warnings"][0], HasSubstr("contradictory"));
  const System system{{"x", "y"}, {"x*y"}};
  EXPECT_EQ(
      ask(system, "prove", {{"targets", Texts{"y", "x"}}, {"nonzero", Texts{"x"}}})["theorems"]
          .dump(),
      "[true,false]");
  EXPECT_FALSE(ask(system, "prove", {{"targets", Texts{"y"}}}).contains("warnings"));
}

TEST(Pictures, ShowCurvesPointsAndStaircases) {
  const Shell shell;
  EXPECT_THAT(shell("escalier examples/circles.json --plot a.svg -o a.txt && cat a.svg").out,
              HasSubstr("standard monomials"));
  EXPECT_THAT(shell("escalier solve examples/circles.json --plot a.svg -o a.txt && cat a.svg").out,
              testing::AllOf(HasSubstr("real solutions (2)"), HasSubstr("x^2 + y^2 - 4 = 0")));
  const Finished refused = shell("escalier examples/katsura6.json --plot b.svg -o b.txt");
  EXPECT_EQ(refused.code, 2);
  EXPECT_THAT(refused.err, HasSubstr("nothing to draw"));
  EXPECT_EQ(shell("ls -A | tr '\\n' ' '").out, "a.svg a.txt b.txt examples ");
}

}  // namespace
}  // namespace escalier::test
