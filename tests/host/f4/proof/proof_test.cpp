#include "f4/proof/proof.hpp"

#include <gtest/gtest.h>

#include "f4/orders/basis.hpp"
#include "f4/proof/certified.hpp"
#include "f4/proof/vanishing.hpp"
#include "modular/primes.hpp"
#include "runtime/session.hpp"
#include "support/tasks.hpp"
#include "tasks/catalogue.hpp"

namespace escalier::test {
namespace {

class Prover : public testing::Test {
 protected:
  static algebra::Polynomials read(const System& system) {
    algebra::Polynomials polynomials;
    for (const algebra::Fraction& fraction :
         tasks::read_problem(system.json(), {}, kernels::Workers()).polynomials.expanded()) {
      polynomials.push_back(fraction.numerator);
    }
    return polynomials;
  }

  static algebra::MonomialOrder order_of(const System& system) {
    return tasks::read_problem(system.json(), {}, kernels::Workers()).ring.order.order;
  }

  std::string verdict(const System& system, const Texts& candidate) {
    const algebra::PolynomialTable table(read(with(system, candidate)));
    return std::string(f4::prove_basis(order_of(system), read(system), table, session_.context())
                           .value_or("rejected"));
  }

  Options options_{.threads = 2};
  runtime::Session session_{options_, 0};
};

TEST_F(Prover, NamesTheCheapestArgument) {
  System system = katsura(5);
  EXPECT_EQ(verdict(system, system.basis()), "leading forms");
  system.order = R"("lex")";
  EXPECT_EQ(verdict(system, system.basis()), "dimension count");
  system = cyclic(5);
  EXPECT_EQ(verdict(system, system.basis()), "homogenization");
  system.polynomials.pop_back();
  EXPECT_EQ(verdict(system, system.basis()), "homogeneous");
}

// Each candidate is a Groebner basis that reduces the input to zero, and is the input's basis
// modulo the four primes whose product is n - 1. It generates a larger ideal all the same.
TEST_F(Prover, RejectsCandidatesThatPassTheUsualChecks) {
  const std::string n = "1329228037874877665163654221879315220";
  for (const char* order : {R"("grevlex")", R"("lex")"}) {
    const System system{{"x", "y"}, {"x + y", "y*(x + " + n + "*y - 1)"}, "Q", order};
    EXPECT_EQ(verdict(system, {"y", "x"}), "rejected");
    EXPECT_EQ(verdict(with(system, {"x + y", "x + " + n + "*y - 1"}), {"1"}), "rejected");
    EXPECT_EQ(verdict({{"x", "y", "z"}, system.polynomials, "Q", order}, {"y", "x"}), "rejected");
    EXPECT_EQ(verdict(with(system, {"x^2", "x*y"}), {"x"}), "rejected");
  }
}

TEST_F(Prover, RejectsAnyDamageToATrueBasis) {
  for (unsigned round = 0; round < rounds(36); ++round) {
    Dice dice(round);
    System system = random_system("Q", round % 6, dice);
    std::erase_if(system.polynomials,
                  [&](const std::string& text) { return is_zero(system, text); });
    const Texts basis = system.basis();
    SCOPED_TRACE(system.json());
    EXPECT_NE(verdict(system, basis), "rejected");
    Texts damaged = basis;
    damaged.back() += " + 1/10^40";
    EXPECT_EQ(verdict(system, damaged), "rejected");
    damaged.pop_back();
    EXPECT_EQ(verdict(system, damaged), "rejected");
  }
}

TEST_F(Prover, RejectsABasisThatIsNotReduced) {
  EXPECT_EQ(verdict({{"x", "y"}, {"y", "x^2"}}, {"y", "x^2 + x*y"}), "rejected");
}

TEST_F(Prover, IsNotFooledByARemainderThatVanishesAtItsOwnPrimes) {
  modular::PrimeStream primes = session_.context().primes();
  std::string product = "1";
  for (int count = 0; count < 20; ++count) {
    product += "*" + std::to_string(primes.fresh());
  }
  const System system{{"x", "y"}, {"x - y/3"}};
  const auto vanishes = [&](const std::string& target) {
    return f4::reduces_to_zero(
        {order_of(system), algebra::PolynomialTable(read(system)), read(with(system, {target}))}, 0,
        session_.context());
  };
  EXPECT_TRUE(vanishes("9x^2 - y^2"));
  EXPECT_FALSE(vanishes("9x^2 - y^2 + " + product));
}

TEST_F(Prover, TriesAnotherPrimeWhenItsOwnIsUnlucky) {
  const std::string prime = std::to_string(session_.context().primes().fresh());
  EXPECT_EQ(verdict({{"x", "y"}, {"x + y", "x + (" + prime + " + 1)*y"}}, {"y", "x"}),
            "homogeneous");
}

TEST_F(Prover, OnlyAnExactCheckDischargesALiftedValue) {
  const System system = katsura(3);
  const f4::Context& context = session_.context();
  const auto lift = [&](const f4::Context& own) {
    return f4::groebner_basis(order_of(system), 0, read(system), own);
  };
  f4::proved_basis(order_of(system), read(system), context);
  EXPECT_THROW(f4::certified(context, lift, [](const auto&, const auto&) { return false; }),
               CheckError);
  EXPECT_TRUE(context.evidence->is_proof());
  // A check that lifts in its turn proves nothing.
  f4::certified(context, lift, [&](const auto& basis, const f4::Context& own) {
    return basis.polynomials() == lift(own).polynomials();
  });
  EXPECT_FALSE(context.evidence->is_proof());
}

TEST(Proof, ModuloAPrimeTakesExactElimination) {
  System system = cyclic(6);
  system.field = "32003";
  EXPECT_FALSE(system.run().report().proved);
  EXPECT_TRUE(system.run({.prove = true}).report().proved);
  EXPECT_EQ(system.basis({.prove = true}), system.basis());
}

}  // namespace
}  // namespace escalier::test
