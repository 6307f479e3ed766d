#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gmpxx.h>

#include "runtime/session.hpp"
#include "solve/parametrization/completeness.hpp"
#include "support/tasks.hpp"
#include "tasks/catalogue.hpp"

namespace escalier::test {
namespace {

mpq_class decimal_value(const Json& json) {
  std::string text = json;
  long places = 0;
  if (text.starts_with("1e-")) {
    places = std::stol(text.substr(3));
    text = "1";
  } else if (const std::size_t point = text.find('.'); point != std::string::npos) {
    places = static_cast<long>(text.erase(point, 1).size() - point);
  }
  mpz_class scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, places);
  return mpq_class(mpz_class(text, 10)) / scale;
}

/// a + b sqrt(d), where d is no square.
struct Surd {
  mpq_class a;
  mpq_class b;
  int d = 2;

  [[nodiscard]] bool lies_in(const Json& box) const {
    constexpr int bits = 20'000;
    const mpf_class part(b * sqrt(mpf_class(std::abs(d), bits)), bits);
    const mpf_class re(
        mpq_class(a - decimal_value(box["re"])) + (d > 0 ? part : mpf_class(0, bits)), bits);
    const mpf_class im((d > 0 ? mpf_class(0, bits) : part) - decimal_value(box["im"]), bits);
    const mpq_class radius = decimal_value(box["radius"]);
    return mpf_class(re * re + im * im, bits) <= mpq_class(radius * radius) &&
           (b == 0 ? box.value("exact", "") == a.get_str() : !box.contains("exact"));
  }
};

struct KnownPoint {
  Surd x;
  Surd y;
  std::size_t multiplicity = 1;
};

/// The product of the primary ideals (p^i, (y - c x - e)^j), p being the minimal polynomial of x.
std::pair<System, std::vector<KnownPoint>> known_system(Dice& dice) {
  System system{{"x", "y"}, {"1"}};
  std::vector<KnownPoint> points;
  const mpq_class spacing =
      dice.among<mpq_class>({1, mpq_class(1, 3), mpq_class(1) >> 200, mpq_class(1) << 150});
  const mpq_class origin = dice.among<mpq_class>({0, mpq_class(1, 7), mpq_class(-5) << 90});
  for (int component = dice.between(1, 3); component > 0; --component) {
    // Components may share an x, and then differ in y.
    const mpq_class a = origin + spacing * dice.between(0, 1);
    const mpq_class b = spacing * dice.between(0, 2);
    const int d = dice.among({2, 3, -1, -7});
    const int c = dice.among({0, 1});
    const mpq_class e = spacing * 10 * component;
    const std::size_t i = dice.among({1, 1, 1, 2});
    const std::size_t j = dice.among({1, 1, 1, 2, 3});
    const std::string p =
        b == 0 ? fmt::format("(x - {})", a.get_str())
               : fmt::format("((x - {})^2 - {}*({})^2)", a.get_str(), d, b.get_str());
    Texts product;
    for (const std::string& earlier : system.polynomials) {
      product.push_back(fmt::format("{}*{}^{}", earlier, p, i));
      product.push_back(fmt::format("{}*(y - {}*x - {})^{}", earlier, c, e.get_str(), j));
    }
    system.polynomials = product;
    for (int sign = b == 0 ? 1 : -1; sign <= 1; sign += 2) {
      points.push_back({{a, sign * b, d}, {c * a + e, c * sign * b, d}, i * j});
    }
  }
  return {system, points};
}

TEST(Solve, PutsEachKnownPointInExactlyOneBox) {
  for (unsigned round = 0; round < rounds(60, 5); ++round) {
    Dice dice(round);
    auto [system, points] = known_system(dice);
    SCOPED_TRACE(system.json());
    const bool real_only = round % 3 == 0;
    const Json found = ask(system, "solve", {{"domain", real_only ? "real" : "complex"}},
                           {.threads = threads_for(round),
                            .seed = round,
                            .prove = round % 4 == 0,
                            .precision = dice.among({8U, 64U, 300U})});
    std::size_t degree = 0;
    std::size_t listed = 0;
    for (const KnownPoint& point : points) {
      const bool is_real = point.x.d > 0 || point.x.b == 0;
      unsigned boxes = 0;
      for (const Json& solution : found["solutions"]) {
        if (point.x.lies_in(solution["point"]["x"]) && point.y.lies_in(solution["point"]["y"])) {
          ++boxes;
          EXPECT_EQ(solution["multiplicity"], point.multiplicity);
          EXPECT_EQ(solution["real"], is_real);
        }
      }
      EXPECT_EQ(boxes, is_real || !real_only ? 1U : 0U);
      listed += boxes;
      degree += point.multiplicity;
    }
    EXPECT_EQ(found["solutions"].size(), listed);
    EXPECT_EQ(found["degree"], std::to_string(degree));
  }
}

TEST(Solve, TheTwoRootFindersAgreeOnTheRealSolutions) {
  for (unsigned round = 0; round < rounds(12); ++round) {
    Dice dice(round);
    // The first is Mignotte's polynomial, which has two very close roots.
    const System system = round == 0 ? System{{"x"}, {"x^40 - 2*(1000x - 1)^2"}}
                          : round == 1
                              ? katsura(7)
                              : System{{"x", "y"},
                                       {random_polynomial({"x", "y"}, 4, 9, dice) + "+x^5",
                                        random_polynomial({"x", "y"}, 3, 9, dice) + "+y^4"}};
    const Json all = ask(system, "solve");
    Json real = Json::array();
    std::size_t degree = 0;
    for (const Json& solution : all["solutions"]) {
      degree += solution["multiplicity"].get<std::size_t>();
      if (solution["real"] == true) {
        real.push_back(solution);
      }
    }
    EXPECT_EQ(all["degree"], std::to_string(degree)) << system.json();
    EXPECT_EQ(ask(system, "solve", {{"domain", "real"}}, {.seed = round + 1})["solutions"], real)
        << system.json();
  }
}

TEST(Solve, RoundsCorrectly) {
  const Json root = ask({{"x"}, {"2x^2 - 1"}}, "solve", Json::object(),
                        {.precision = 128})["solutions"][1]["point"]["x"];
  EXPECT_EQ(root["re"], "0.707106781186547524400844362104849039285");
  EXPECT_EQ(root["radius"], "1e-39");
  EXPECT_EQ(ask({{"x"}, {"3x - 1"}}, "solve")["solutions"][0]["point"]["x"].dump(),
            R"({"exact":"1/3","im":"0","radius":"1e-20","re":"0.33333333333333333333"})");
}

TEST(Solve, ItsParametrizationSatisfiesTheSystem) {
  for (const char* field : {"Q", "32003"}) {
    System system = cyclic(3);
    system.field = field;
    const Json found = ask(system, "solve", {{"domain", "none"}});
    const Json& parts = found["parametrization"];
    EXPECT_TRUE(found["solutions"].is_null());
    System graph{{"x1", "x2", "x3", "T"},
                 {parts["polynomial"], "T = " + parts["form"].get<std::string>()},
                 field};
    for (const std::string& name : system.variables) {
      graph.polynomials.push_back(dot({name}, {parts["denominator"]}) + " = " +
                                  parts["numerators"][name].get<std::string>());
    }
    EXPECT_EQ(ask(graph, "eliminate", {{"eliminate", Texts{"T"}}})["basis"], system.basis());
  }
}

TEST(Solve, FindsMultiplicitiesWhereNoFormGeneratesTheQuotient) {
  const Json found = ask({{"x", "y", "z"}, {"x^3*(x - 1)", "y^3", "z^3"}}, "solve");
  EXPECT_EQ(found["solutions"][0]["multiplicity"], 27);
  EXPECT_EQ(found["solutions"][1]["multiplicity"], 9);
}

TEST(Solve, ListsThePointsThatTryingEveryOneFinds) {
  for (unsigned round = 0; round < rounds(120, 4); ++round) {
    Dice dice(round);
    const int prime = std::array{7, 7, 2, 3}[round % 4];
    const System system{{"x", "y"},
                        {random_polynomial({"x", "y"}, 2, 4, dice) + "+x^3",
                         random_polynomial({"x", "y"}, 1, 3, dice) + "+y^2"},
                        std::to_string(prime)};
    std::vector<std::array<std::string, 3>> expected;
    for (int point = 0; point < prime * prime; ++point) {
      System local = system;
      local.polynomials.push_back(fmt::format("(x - {})^6", point / prime));
      local.polynomials.push_back(fmt::format("(y - {})^6", point % prime));
      if (const std::string degree =
              ask(local, "describe", Json::object(), {.threads = 1})["degree"];
          degree != "0") {
        expected.push_back({std::to_string(point / prime), std::to_string(point % prime), degree});
      }
    }
    std::vector<std::array<std::string, 3>> listed;
    const Json found = ask(system, "solve", Json::object(), {.seed = round});
    for (const Json& solution : found["solutions"]) {
      listed.push_back({solution["point"]["x"]["exact"], solution["point"]["y"]["exact"],
                        solution["multiplicity"].dump()});
    }
    EXPECT_EQ(listed, expected) << system.json();
  }
}

TEST(Solve, WorksModuloALargePrime) {
  const Json found =
      ask({{"x", "y"}, {"x^2 - 4", "(y - x)^2"}, "618970019642690137449562111"}, "solve");
  EXPECT_EQ(found["solutions"][1]["point"]["y"].dump(),
            R"({"exact":"618970019642690137449562109"})");
  EXPECT_EQ(found["solutions"][1]["multiplicity"], 2);
}

TEST(Solve, TheProofRejectsALostOrAFalseSolution) {
  const Options options{.prove = true};
  const runtime::Session session(options, 0);
  ideal::Solver solver({}, ideal::Solver::Algorithm::f4, session.context());
  const io::Problem problem =
      tasks::read_problem(System{{"x"}, {"x^2*(x - 1)"}}.json(), {}, kernels::Workers());
  const auto accepts = [&](const solving::Coefficients& roots,
                           const solving::Coefficients& numerator) {
    return solving::is_complete(solver, {problem.ring.order.order, problem.polynomials.expanded()},
                                3, {{1}, roots, {numerator}});
  };
  EXPECT_TRUE(accepts({0, -1, 1}, {0, 1}));
  EXPECT_FALSE(accepts({-1, 1}, {1}));
  EXPECT_FALSE(accepts({0, -2, 1}, {0, 2}));
  EXPECT_FALSE(accepts({0, -1, 1}, {0}));
}

// The last three factors have a root modulo every prime, so only factoring can clear them.
TEST(Solve, FindsLargeRationalCoordinatesBesideRootsThatNoPrimeRulesOut) {
  const std::string root = "141243923393748737443494722";
  const System system{{"x", "y"}, {"(3x - " + root + ")*(x^2 - 2)*(x^2 - 3)*(x^2 - 6)", "y^2 - 5"}};
  const Json found = ask(system, "solve", Json::object(), {.prove = true})["solutions"];
  ASSERT_EQ(found.size(), 14U);
  EXPECT_EQ(ask(system, "solve")["solutions"], found);
  for (std::size_t i = 0; i < found.size(); ++i) {
    EXPECT_EQ(found[i]["point"]["x"].value("exact", ""), i < 12 ? "" : root + "/3");
  }
  EXPECT_EQ(
      ask({{"x"}, {"x - " + root}}, "solve", {{"domain", "integer"}}, {.prove = true})["solutions"]
          .at(0)["point"]["x"]["exact"],
      root);
}

}  // namespace
}  // namespace escalier::test
