#include "solve/newton/newton.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "ideal/solver.hpp"
#include "runtime/session.hpp"
#include "solve/univariate/ntl_scope.hpp"
#include "support/tasks.hpp"

namespace escalier::test {
namespace {

Json parametrized(const System& system, const Options& options) {
  return ask(system, "solve", {{"domain", "none"}}, options);
}

/// Primes that are asked for by name keep the work with the lifting loop.
void expect_as_by_primes(const System& system, const Options& options) {
  SCOPED_TRACE(system.json());
  const Json by_digits = parametrized(system, options);
  const Json by_primes = parametrized(system, {.primes = {536870909}});
  EXPECT_EQ(by_digits["parametrization"], by_primes["parametrization"]);
  EXPECT_LT(3 * by_digits["stats"]["primes"].get<int>(),
            2 * by_primes["stats"]["primes"].get<int>())
      << "no digits were lifted";
}

TEST(Newton, LiftsWhatTheLoopDoes) {
  for (unsigned round = 0; round < rounds(4); ++round) {
    Dice dice(round);
    const auto number = [&] { return dice.between(100, 999); };
    System system{
        {"x", "y"},
        {fmt::format("x^{} + {}*x*y^3 - y/{} + 1", dice.between(10, 13), number(), number()),
         fmt::format("{}*y^{} - x^2*y^2 + {}*x + 2", number(), dice.between(10, 13), number())}};
    if (round % 2 == 1) {
      system.polynomials.push_back(dot({"x", "3"}, system.polynomials));
    }
    expect_as_by_primes(system, {.threads = threads_for(round), .seed = round});
  }
}

TEST(Newton, TakesAFormOfSeveralVariablesAndLongCoefficients) {
  expect_as_by_primes({{"x", "y"}, {"x^14 + 3*x^2*y^2 - 12345678901", "y^14 + 5*x^4 - 7"}}, {});
}

TEST(Newton, TakesProductsThatAllEquationsShare) {
  Dice dice(0);
  System system{{"a", "b", "c", "d", "e", "f"}, {}};
  for (std::size_t count = 0; count < system.variables.size(); ++count) {
    std::string& quadric = system.polynomials.emplace_back("1");
    for (const std::string& x : system.variables) {
      for (const std::string& y : system.variables) {
        quadric += fmt::format(" + {}*{}*{}", dice.between(-9, 9), x, y);
      }
      quadric += fmt::format(" + {}*{}", dice.between(-9, 9), x);
    }
  }
  expect_as_by_primes(system, {});
}

TEST(Newton, LeavesOnlyTheMultipleSolutionsToTheLoop) {
  const System system{{"x", "y"}, {"123456*x^14 + 45*x*y^3 + y^2", "678901*y^13 - 9*x^3*y + x^2"}};
  expect_as_by_primes(system, {.threads = 1});
  const Json solutions = ask(system, "solve", {{"domain", "rational"}})["solutions"];
  ASSERT_EQ(solutions.size(), 1U);
  EXPECT_EQ(solutions[0]["multiplicity"], 4);  // That of y^2 = x^2 = 0.
}

TEST(Newton, PassesTheExactSubstitution) {
  const System system{{"x", "y"}, {"x^11 + 3*y - 1", "2*y^10 - x*y + 5"}};
  const Json proved = parametrized(system, {.prove = true});
  EXPECT_EQ(proved["certainty"], "proved");
  EXPECT_EQ(proved["parametrization"], parametrized(system, {})["parametrization"]);
}

// x = T^2 and T^100 = 3, with one more equation that holds over Q, or only modulo the prime.
TEST(Newton, GivesUpAtAPrimeThatShowsFalseSolutions) {
  constexpr long degree = 100;
  const kernels::Residue prime = solving::SpectralRing::prime_below(1 << 29, degree);
  const solving::NtlScope scope(prime);
  const Options options;
  const runtime::Session session(options, 0);
  const ideal::Solver solver({}, ideal::Solver::Algorithm::f4, session.context());
  const auto lifted = [&](long constant) {
    const algebra::Polynomials equations{{{{{1, 2}}, 1}, {{{0, 1}}, -1}},
                                         {{{{1, degree}}, 1}, {{}, -3}},
                                         {{{{0, degree / 2}}, 1}, {{}, -constant}}};
    return solving::NewtonLifting::if_worthwhile(equations, 2, degree, kernels::Workers())
        .value()
        .lift({NTL::zz_pX(NTL::INIT_MONO, degree) - 3, {NTL::zz_pX(NTL::INIT_MONO, 2)}},
              solver.context());
  };
  std::vector<std::vector<mpz_class>> expected{std::vector<mpz_class>(degree + 1),
                                               std::vector<mpz_class>(degree)};
  expected[0].front() = -3;
  expected[0].back() = 1;
  expected[1][1] = 3 * degree;  // T^2 times 100 T^99.
  EXPECT_EQ(lifted(3), expected);
  EXPECT_EQ(lifted(3 + long{prime}), std::nullopt);
}

}  // namespace
}  // namespace escalier::test
