#include <NTL/lzz_p.h>
#include <gmock/gmock.h>
#include <omp.h>

#include <csignal>
#include <thread>

#include "support/shell.hpp"
#include "support/systems.hpp"

namespace escalier::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

template <class Range>
Texts spelt(const Range& polynomials) {
  Texts texts;
  for (const Polynomial& polynomial : polynomials) {
    texts.push_back(polynomial.to_string());
  }
  return texts;
}

class Library : public testing::Test {
 protected:
  [[nodiscard]] Polynomial p(std::string_view text) const { return {ring_, text}; }
  [[nodiscard]] Ideal of(std::initializer_list<std::string_view> texts) const {
    return {ring_, texts};
  }

  Ring ring_{"x", "y"};
};

TEST_F(Library, PolynomialsAreValues) {
  EXPECT_EQ(p("x + y") * p("x - y") + p("y^2") - p("1/2"), p("x^2 - 0.5"));
  EXPECT_EQ(Polynomial(ring_, {{"1", {0, 1}}, {"-3/2", {2, 0}}, {"0.25", {0, 1}}}).to_string(),
            "-3/2*x^2 + 5/4*y");
  EXPECT_THAT(p("y - 2x^3").terms(), ElementsAre(Term{"-2", {3, 0}}, Term{"1", {0, 1}}));
  EXPECT_TRUE(p("x - x").is_zero());
  EXPECT_EQ(Polynomial(Ring({"x"}, "7"), "x/2 - 1").to_string(), "4*x + 6");
  const Ring with_parameter({"x"}, "Q", "lex", {"a"});
  const Polynomial fraction(with_parameter, "x/a + 1/(a + 1)");
  EXPECT_EQ(fraction * Polynomial(with_parameter, "a^2 + a"),
            Polynomial(with_parameter, "(a + 1)x + a"));
  EXPECT_EQ(Polynomial(with_parameter, fraction.terms()), fraction);
}

TEST_F(Library, ARingIsRebuiltFromWhatItTells) {
  for (const Ring& ring : {ring_, Ring({"x", "y"}, "GF(7)", R"({"weights": [2, 1]})"),
                           Ring({"x"}, "Z"), Ring({"x"}, "Q", "lex", {"a"})}) {
    EXPECT_EQ(Ring(ring.variables(), ring.field(), ring.order(), ring.parameters()), ring);
  }
  EXPECT_NE(Ring({"x", "y"}, "Q", "lex"), ring_);
}

TEST_F(Library, BadInputIsATypedErrorThatNamesTheCause) {
  const auto refused = [](const char* words) {
    return ThrowsMessage<InputError>(HasSubstr(words));
  };
  const Ring other({"x", "z"});
  EXPECT_THAT([&] { return p("x + z"); }, refused("\"z\""));
  EXPECT_THAT([&] { return Ring({"x", "x"}); }, refused("twice"));
  EXPECT_THAT([&] { return Ring({"x"}, "6"); }, refused("not a prime"));
  EXPECT_THAT([&] { return Polynomial(ring_, {{"1", {1}}}); }, refused("exponent"));
  EXPECT_THAT([&] { return p("x") + Polynomial(other, "x"); }, refused("ring"));
  EXPECT_THAT([&] { return members(of({"x"}), {Polynomial(other, "x")}); }, refused("ring"));
  EXPECT_THAT([&] { return intersect(of({"x"}), Ideal(other, {"x"})); }, refused("ring"));
  EXPECT_THAT([&] { return eliminate(of({"x"}), {"t"}); }, refused("\"t\""));
  EXPECT_THAT([&] { return solve(Ideal(Ring({"x"}, "Z"), {"x"})); }, refused("over Z"));
  EXPECT_THAT([&] { return implicitize({}, ring_); }, refused("one function"));
  EXPECT_THROW(groebner_basis(of({"x"}), {.simd = "vax"}), BackendError);
}

TEST_F(Library, AnswersQuestionsAboutOneIdeal) {
  const Ideal ideal = of({"x^2 - y", "xy - 1"});
  EXPECT_THAT(spelt(groebner_basis(ideal)), ElementsAre("y^2 - x", "x*y - 1", "x^2 - y"));
  EXPECT_TRUE(find_witness(ideal).has_value());
  EXPECT_FALSE(find_witness(groebner_basis(ideal)).has_value());
  EXPECT_THAT(divide(ideal, {p("x^3")}), ElementsAre(Division{{p("x"), p("1")}, p("1")}));
  EXPECT_THAT(normal_forms(ideal, {p("y^2/2")}), ElementsAre(p("x/2")));
  EXPECT_THAT(members(ideal, {p("y^3 - 1"), p("y")}), ElementsAre(true, false));
  EXPECT_THAT(radical_members(of({"x^2"}), {p("x"), p("y")}), ElementsAre(true, false));
  const auto rows = cofactors(ideal, {p("y^3 - 1"), p("y")});
  EXPECT_EQ(rows[0].value()[0] * ideal[0] + rows[0].value()[1] * ideal[1], p("y^3 - 1"));
  EXPECT_FALSE(rows[1].has_value());
  const Polynomials relation = syzygies(ideal).at(0);
  EXPECT_TRUE(!relation[0].is_zero() &&
              (relation[0] * ideal[0] + relation[1] * ideal[1]).is_zero());
  EXPECT_EQ(describe(ideal).degree, "3");
  EXPECT_THAT(spelt(describe(ideal).standard_monomials.value()),
              testing::UnorderedElementsAre("1", "x", "y"));
}

TEST_F(Library, MakesIdealsFromOthers) {
  EXPECT_TRUE(equal(of({"x + y", "x - y"}), of({"x", "y"})));
  EXPECT_EQ(intersect(of({"x"}), of({"y"})), of({"xy"}));
  EXPECT_EQ(quotient(of({"x^2 y"}), of({"x"})), of({"xy"}));
  EXPECT_EQ(saturate(of({"x^2 y"}), of({"x"})), of({"y"}));
  EXPECT_EQ(eliminate(of({"x^2 - y", "xy - 1"}), {"x"}), Ideal(Ring({"y"}), {"y^3 - 1"}));
  EXPECT_EQ(homogenize(of({"x^2 - y"}), "h"), Ideal(Ring({"x", "y", "h"}), {"x^2 - yh"}));
}

TEST_F(Library, SolvesAndDoesGeometry) {
  const Solutions found = solve(of({"(x^2 - 2)(x^2 + 1)", "(2y - 1)^2"}), Domain::real);
  ASSERT_EQ(found.points.size(), 2U);
  EXPECT_EQ(found.degree, "8");
  EXPECT_NEAR(std::abs(found.points[0].point[0].approximation), std::sqrt(2.0), 1e-15);
  EXPECT_EQ(found.points[0].point[1].exact, "1/2");
  EXPECT_EQ(found.points[0].multiplicity, 2U);

  EXPECT_EQ(singular_locus(of({"y^2 - x^3"})), of({"y", "x^2"}));
  EXPECT_EQ(optimize(p("3x + 4y"), of({"x^2 + y^2 - 1"})).maximum.value().exact, "5");
  const Ring line({"t"});
  const Polynomial below(line, "1 + t^2");
  const Implicitization circle =
      implicitize({{{line, "1 - t^2"}, below}, {{line, "2t"}, below}}, ring_);
  EXPECT_EQ(circle.equations, of({"x^2 + y^2 - 1"}));
  EXPECT_TRUE(circle.inverse.has_value());
  EXPECT_EQ(offset(p("y"), p("2")), of({"y^2 - 4"}));
  EXPECT_THAT(prove(of({"xy"}), {{p("x")}}, {p("y"), p("x - 1")}), ElementsAre(true, false));
}

TEST_F(Library, ReportsWhatIsProvedAndUnderWhichConditions) {
  Report report;
  groebner_basis(of({"x^2 - y", "xy - 1"}), {.report = &report});
  EXPECT_FALSE(report.proved);
  groebner_basis(of({"x^2 - y", "xy - 1"}), {.prove = true, .report = &report});
  EXPECT_TRUE(report.proved);
  groebner_basis(Ideal(Ring({"x"}, "Q", "lex", {"a"}), {"ax - 1"}), {.report = &report});
  EXPECT_THAT(report.conditions, ElementsAre("a"));
}

TEST(Host, KeepsItsSettingsAndMayCallFromAParallelRegion) {
  const Problem problem = Problem::parse(cyclic(5).json(), {.task = "solve"});
  const auto handler_of = [](int number) {
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    return action.sa_handler;
  };
  const auto settings = [&] {
    return std::tuple(omp_get_max_threads(), omp_get_dynamic(), omp_get_max_active_levels(),
                      NTL::zz_p::modulus(), handler_of(SIGINT), handler_of(SIGPIPE),
                      handler_of(SIGABRT));
  };
  omp_set_num_threads(3);
#pragma omp parallel
  {
    const NTL::zz_pPush modulus(101);
    NTL::SetSeed(NTL::ZZ(1));
    const long drawn = NTL::RandomBits_long(60);
    NTL::SetSeed(NTL::ZZ(1));
    const auto before = settings();
    EXPECT_THAT(problem.run({.threads = 2}).to_string(Format::text),
                HasSubstr("points listed: 70"));
    EXPECT_EQ(settings(), before);
    EXPECT_EQ(NTL::RandomBits_long(60), drawn);
  }
}

TEST(Host, HearsOfProgressOnItsOwnThreadAndCanCancelAtEachReport) {
  for (const char* task : {"basis", "solve"}) {
    const Problem problem = Problem::parse(katsura(5).json(), {.task = task, .order = "lex"});
    for (unsigned last = 1;; last += 1 + last / 8) {
      std::atomic<bool> cancel = false;
      unsigned reports = 0;
      Options options{.threads = 2, .prove = true, .cancel = &cancel};
      options.on_progress = [&, caller = std::this_thread::get_id()](const Progress&) {
        EXPECT_EQ(std::this_thread::get_id(), caller);
        cancel = ++reports >= last;
      };
      try {
        static_cast<void>(problem.run(options));
        EXPECT_LE(reports, last);
        EXPECT_GT(last, 10U);
        break;
      } catch (const Cancelled&) {
        EXPECT_LE(reports, last + 1);
      }
    }
  }
}

TEST(Host, CanCancelReadingAndWriting) {
  const std::atomic<bool> cancel = true;
  EXPECT_THROW(
      Problem::parse(System{{"x", "y"}, {"(x + y + 1)^60"}}.json(), {}, {.cancel = &cancel}),
      Cancelled);
  EXPECT_THROW(katsura(5).run().write(Format::text, [](std::string_view) {}, {.cancel = &cancel}),
               Cancelled);
}

TEST(Host, GetsItsOwnExceptionBack) {
  struct Own {};
  EXPECT_THROW(static_cast<void>(katsura(5).run(
                   {.threads = 2, .on_progress = [](const Progress&) { throw Own(); }})),
               Own);
}

TEST(Examples, PrintTheirBases) {
  const Shell shell;
  EXPECT_EQ(shell("example_cpp").out, "y^2 - x\nx*y - 1\nx^2 - y\n");
  // 2x^2 + 6y and xy + 5 give 6y^2 = 10x, and 5/3 is 69 modulo 101.
  EXPECT_EQ(shell("example_plan").out, "y^2 + 100*x\ny^2 + 32*x\n1 (recomputed)\n");
  const std::string terms =
      "element 1: 1 x^0 y^2\nelement 1: -1 x^1 y^0\nelement 2: 1 x^1 y^1\n"
      "element 2: -1 x^0 y^0\nelement 3: 1 x^2 y^0\nelement 3: -1 x^0 y^1\n";
  EXPECT_EQ(shell("example_c").out, terms);
  if (!is_built("examples/example_fortran")) {
    GTEST_SKIP() << "there is no Fortran compiler";
  }
  EXPECT_EQ(shell("example_fortran").out, terms);
}

}  // namespace
}  // namespace escalier::test
