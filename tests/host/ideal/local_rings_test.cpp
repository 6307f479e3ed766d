#include <fmt/format.h>
#include <gmock/gmock.h>

#include "escalier/plan.hpp"
#include "support/tasks.hpp"

namespace escalier::test {
namespace {

using testing::HasSubstr;

/// Generators through the origin, of which the first `powers` hold a power of their variable.
Texts random_germ(const Texts& variables, std::size_t powers, Dice& dice) {
  Texts germ;
  for (std::size_t i = 0; i < powers; ++i) {
    germ.push_back(fmt::format("{}^{} + {}*({})", variables[i], dice.between(2, 4),
                               variables[dice.below(variables.size())],
                               random_polynomial(variables, 2, 2, dice)));
  }
  return germ;
}

TEST(LocalRings, HaveTheBasisThatBuchbergerFindsByHomogenizing) {
  for (unsigned seed = 0; seed < rounds(40, 10); ++seed) {
    Dice dice(seed);
    const Texts variables = seed % 2 == 0 ? Texts{"x", "y"} : Texts{"x", "y", "z"};
    const Ring ring(variables, Texts{"Q", "2", "7", "32003", "2^61-1"}[seed % 5],
                    seed % 7 == 6 ? "neglex" : "negdegrevlex");
    const Ideal ideal(ring,
                      random_germ(variables, variables.size() - (seed % 6 == 5 ? 1 : 0), dice));
    Report report;
    const Options options{
        .threads = threads_for(seed), .check = true, .prove = seed % 3 == 0, .report = &report};
    const Ideal basis = groebner_basis(ideal, options);
    EXPECT_TRUE(report.proved || !options.prove);
    EXPECT_TRUE(equal(basis, ideal)) << seed;
  }
}

// With high powers of the variables, the origin is the only zero, and global bases count too.
TEST(LocalRings, CountAsGlobalBasesDoOnceTheOtherZerosAreGone) {
  for (unsigned seed = 0; seed < rounds(20, 5); ++seed) {
    Dice dice(seed);
    const Texts variables{"x", "y", "z"};
    Texts germ = random_germ(variables, 3, dice);
    const std::string field = seed % 2 == 0 ? "Q" : "3";
    const Ideal local(Ring(variables, field, "negdegrevlex"), germ);
    const Description found = describe(local);
    if (found.dimension != 0) {
      continue;
    }
    for (const std::string& name : variables) {
      germ.push_back(name + "^" + found.degree);
    }
    const Ideal global(Ring(variables, field), germ);
    EXPECT_EQ(describe(global).degree, found.degree) << seed;
    const Texts targets{random_polynomial(variables, 3, 1, dice) + "+ x*y", "x^2*y*z", germ[3]};
    EXPECT_EQ(members(local, Ideal(local.ring(), targets).generators()),
              members(global, Ideal(global.ring(), targets).generators()));
  }
}

TEST(LocalRings, ForgetWhatMissesTheOrigin) {
  for (const Ring& ring :
       {Ring({"x", "y"}, "Q", "ds"), Ring({"x", "y"}, "Q", "ls"),
        Ring({"x", "y"}, "Q", "ds", {"a"}), Ring({"x", "y"}, "Q", "ds").with_square_roots({"2"})}) {
    const Ideal cusp(ring, {"(1 + x + y)*(y^2 - x^3)"});
    EXPECT_TRUE(equal(cusp, Ideal(ring, {"y^2 - x^3"}), {.prove = true}));
    EXPECT_FALSE(equal(cusp, Ideal(ring, {"y^2"})));
    EXPECT_EQ(describe(cusp).degree, "2");
    EXPECT_EQ(describe(Ideal(ring, {"x - 1", "y"})).dimension, -1);
    const Ideal point(ring, {"x^2*(x - 1)", "(y - x)^2*(y + 2)"});
    EXPECT_EQ(describe(point, {.prove = true}).degree, "4");
    EXPECT_EQ(radical_members(point, Ideal(ring, {"y", "y + 2"}).generators()),
              (std::vector{true, false}));
  }
}

// x^a + y^b + z^c has (a - 1)(b - 1)(c - 1) for both numbers, in any coordinates and times a unit.
TEST(Milnor, NumbersDoNotDependOnCoordinatesOrUnits) {
  for (unsigned seed = 0; seed < rounds(10, 3); ++seed) {
    Dice dice(seed);
    const Ring ring({"x", "y", "z"}, seed % 2 == 0 ? "Q" : "32003");
    const std::array powers{dice.between(2, 5), dice.between(2, 4), dice.between(2, 3)};
    const Polynomial function(
        ring, fmt::format("(2 + x*z - y)*((x - 1 + y*z)^{} + (y + {}*(x - 1)^2)^{} + (z - y)^{})",
                          powers[0], dice.between(-3, 3), powers[1], powers[2]));
    const std::string expected =
        std::to_string((powers[0] - 1) * (powers[1] - 1) * (powers[2] - 1));
    EXPECT_EQ(milnor(function, Ideal(ring, {"1", "0", "0"}).generators(), {.prove = seed % 3 == 0}),
              (MilnorNumbers{expected, expected}));
  }
}

TEST(Milnor, NumbersAreAbsentWhereTheyAreInfinite) {
  const Ring plane{"x", "y"};
  // No axis shows that these are not isolated.
  EXPECT_EQ(milnor(Polynomial(plane, "(x^2 - y^3 + x*y^2)^2*(x + y)")), MilnorNumbers());
  EXPECT_EQ(milnor(Polynomial(plane, "0")), MilnorNumbers());
  EXPECT_EQ(milnor(Polynomial(plane, "(x - 1)^2*(x^2 + y^3)")), (MilnorNumbers{"2", "2"}));
  EXPECT_EQ(milnor(Polynomial(Ring({"x", "y"}, "3"), "x^3 + y^2")), (MilnorNumbers{{}, "3"}));
}

TEST(Milnor, TakesAPointInTheFieldsSymbols) {
  const System cusp{{"x", "y"},
                    {"(a*x - 1)^3 + (y - sqrt(2))^2"},
                    "Q",
                    R"("grevlex")",
                    R"(, "parameters": ["a"])"};
  EXPECT_EQ(ask(cusp, "milnor", {{"at", {{"y", "sqrt(2)"}, {"x", "1/a"}}}})["milnor"], 2);
  const Json elsewhere = ask(cusp, "milnor");
  EXPECT_EQ(elsewhere["tjurina"], 0);
  EXPECT_THAT(elsewhere["warnings"].dump(), HasSubstr("does not vanish"));
  EXPECT_THROW(ask(cusp, "milnor", {{"at", {1}}}), InputError);
  EXPECT_THROW(ask(cusp, "milnor", {{"at", {"x", "1"}}}), InputError);
  EXPECT_THROW(ask(with(cusp, {"x", "y"}), "milnor"), InputError);
}

std::string refusal_in_plane(const std::string& keys) {
  try {
    static_cast<void>(Problem::parse(R"({"variables": ["x", "y"], )" + keys + "}").run());
  } catch (const InputError& error) {
    return error.what();
  }
  return "no refusal";
}

TEST(LocalRings, AreRefusedWhereTheyMeanNothing) {
  for (const char* keys :
       {R"("polynomials": ["x"], "task": "solve")", R"("polynomials": ["x"], "cofactors": true)",
        R"("polynomials": ["x"], "field": "Z")", R"("polynomials": ["x"], "field": "Q[t]")",
        R"("vectors": [["x"]])", R"("polynomials": ["x"], "degree_bound": 3)",
        R"("polynomials": ["x - a", "y"], "parameters": ["a"], "instances": [[1]])"}) {
    EXPECT_THAT(refusal_in_plane(std::string(R"("order": "ds", )") + keys),
                HasSubstr("a global order"));
  }
  EXPECT_THAT(refusal_in_plane(R"("polynomials": ["x"], "order": "Ds")"), HasSubstr("only ds"));
  EXPECT_THAT(
      refusal_in_plane(
          R"("polynomials": ["x"], "order": {"blocks": [{"size": 1}, {"size": 1, "order": "ls"}]})"),
      HasSubstr("cannot be a block"));
  EXPECT_THROW(Plan(Ideal(Ring({"x"}, "7", "ds"), {"x - x^2"})), InputError);
}

TEST(LocalRings, AreReadFromScripts) {
  for (const char* script : {"ring r = 0, (x, y), ds; ideal i = x - x2, y2 + x3y; std(i);",
                             "ring r = 0, (x, y), (c, ls); ideal i = x - x2, y2 + x3y; std(i);"}) {
    const Ideal basis = Problem::parse(script).run().ideal();
    EXPECT_TRUE(equal(basis, Ideal(basis.ring(), {"x", "y^2"})));
  }
  EXPECT_THAT(Problem::parse("ring r = 0, (x, y), ds; poly f = x3 + y4; int m = milnor(f);",
                             {.task = "milnor"})
                  .run()
                  .to_string(Format::text),
              HasSubstr("Milnor number: 6"));
  const Ideal slopes =
      Problem::parse("ring r = 0, (x, y), ds; poly f = x5 + y5 + x2y2; ideal j = jacob(f); std(j);")
          .ideal();
  EXPECT_EQ(slopes, Ideal(slopes.ring(), {"5*x^4 + 2*x*y^2", "5*y^4 + 2*x^2*y"}));
}

TEST(CoefficientPolynomials, AreTheBlockOrderWithTheirVariableLast) {
  for (unsigned seed = 0; seed < rounds(6); ++seed) {
    Dice dice(seed);
    const std::string field = seed % 2 == 0 ? "Q" : "GF(7)";
    const Texts polynomials{random_polynomial({"x", "y", "t"}, 3, 3, dice),
                            random_polynomial({"x", "y", "t"}, 2, 3, dice)};
    const Result found = System{{"x", "y"}, polynomials, field + "[t]", R"("lex")"}.run();
    EXPECT_EQ(
        found.basis(),
        (System{{"x", "y", "t"}, polynomials, field, R"("lex")"}.basis(on(Backend::buchberger))));
    const Json stored = Json::parse(found.to_string(Format::json));
    EXPECT_EQ(stored["field"], field + "[t]");
    EXPECT_EQ(stored["variables"], (Texts{"x", "y"}));
    EXPECT_EQ(Problem::parse(stored.dump()).run().basis(), found.basis());
  }
  EXPECT_EQ(Problem::parse("t*x - a, a*z", {.field = "Q[t]"}).ideal().ring().variables(),
            (Texts{"a", "x", "z", "t"}));
}

TEST(CoefficientPolynomials, AreRefusedWhereTheirVariableWouldCountAsOne) {
  const auto over = [](const std::string& field, const std::string& more = "") {
    return refusal_in_plane(R"("polynomials": ["x"], "field": ")" + field + '"' + more);
  };
  EXPECT_THAT(over("Q[t]", R"(, "task": "solve")"), HasSubstr(R"(list t among the "variables")"));
  EXPECT_THAT(over("Q[t]", R"(, "task": "eliminate", "eliminate": ["t"])"),
              HasSubstr("coefficients"));
  EXPECT_THAT(over("Q[x]"), HasSubstr("declared twice"));
  EXPECT_THAT(over("Q[s, t]"), HasSubstr("in a block of their own"));
  EXPECT_THAT(over("Z[t]"), HasSubstr("in a block of their own"));
}

}  // namespace
}  // namespace escalier::test
