#include "f4/proof/proof.hpp"

#include <gmock/gmock.h>

#include "f4/orders/basis.hpp"
#include "f4/proof/certified.hpp"
#include "f4/proof/smallness.hpp"
#include "f4/proof/vanishing.hpp"
#include "modular/chinese_remainders.hpp"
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
  const auto argument = [&](const System& system) {
    const f4::ProvedBasis proved =
        f4::proved_basis(order_of(system), read(system), session_.context());
    EXPECT_EQ(proved.elements.polynomials(),
              read(with(system, system.basis(on(Backend::buchberger)))));
    return proved.argument;
  };
  System system = katsura(4);
  EXPECT_EQ(argument(system), "complete intersection");
  system.order = R"("lex")";
  EXPECT_EQ(argument(system), "dimension count");
  system = cyclic(4);  // Its solutions are curves.
  EXPECT_EQ(argument(system), "derivation");
  system.order = R"("lex")";
  EXPECT_EQ(argument(system), "homogenization");
  system.polynomials.pop_back();
  EXPECT_EQ(argument(system), "homogeneous");
}

TEST_F(Prover, RejectsAnyDamageToADerivation) {
  for (const System& system : {katsura(4), cyclic(4)}) {
    const f4::DerivedBasis right =
        f4::derived_basis(order_of(system), read(system), session_.context());
    const auto is_proved = [&](const f4::DerivedBasis& guess) {
      return f4::prove_derived(order_of(system), {}, read(system), guess, session_.context())
          .has_value();
    };
    ASSERT_TRUE(is_proved(right));
    for (std::size_t index = 0; index < right.polynomials.size(); ++index) {
      algebra::Polynomials damaged = right.polynomials.polynomials();
      damaged[index].back().coefficient += algebra::Rational("1/1000000000000000000000000000000");
      EXPECT_FALSE(is_proved({right.derivation, algebra::PolynomialTable(damaged)})) << index;
    }
    for (std::size_t step = 0; step < right.derivation.steps.size(); ++step) {
      // Dependent sources still vanish by the new rows, but no longer span them.
      f4::DerivedBasis guess = right;
      if (auto& sources = guess.derivation.steps[step].sources.multiples; sources.size() > 1) {
        sources[1] = sources[0];
        EXPECT_FALSE(is_proved(guess)) << step;
      }
    }
    f4::DerivedBasis short_of_one = right;
    short_of_one.derivation.basis.pop_back();
    EXPECT_FALSE(is_proved(short_of_one));
  }
}

// Modulo p, the one pair reduces to zero and the line y = 0 appears. The dimension gives that away.
TEST_F(Prover, DoesNotTrustOnePrimeWithoutACompleteIntersection) {
  const std::string prime = std::to_string(session_.context().primes().fresh());
  const System system{{"x", "y"}, {"x*y", "y^2 + " + prime + "*x"}};
  const f4::DerivedBasis guess =
      f4::derived_basis(order_of(system), read(system), session_.context());
  ASSERT_EQ(guess.derivation.basis.size(), 2U);
  EXPECT_FALSE(f4::prove_derived(order_of(system), {}, read(system), guess, session_.context()));
  EXPECT_EQ(f4::proved_basis(order_of(system), read(system), session_.context()).elements.size(),
            3U);
}

TEST(Proof, IsTheSameOnEveryTargetAndReportsItsMatrices) {
  System system = katsura(6);
  system.polynomials[0] += " + 1/10^60";
  const Texts basis = system.basis();
  for (const kernels::cpu::SimdTarget& target : kernels::cpu::simd_targets()) {
    std::size_t reports = 0;
    const auto count = [&](const Progress& progress) { reports += progress.proving ? 1 : 0; };
    EXPECT_EQ(
        system.basis(
            {.threads = 3, .simd = std::string(target.name), .prove = true, .on_progress = count}),
        basis);
    EXPECT_GT(reports, 0U) << target.name;
  }
}

TEST(Proof, ChecksTheModularAnswerWithSymbols) {
  const auto arguments = [](const System& system) {
    const Result proved = system.run({.prove = true});
    EXPECT_EQ(proved.basis(), system.basis());
    return proved.report().proof;
  };
  const Texts variables{"x", "y", "z"};
  EXPECT_THAT(
      arguments(
          {variables, {"sqrt(2)*x^2 + y*z - 1", "x*y - sqrt(3)*z", "z^2 + (1 + sqrt(6))*x - y"}}),
      testing::ElementsAre("complete intersection"));
  EXPECT_THAT(arguments({variables,
                         {"t*x^2 - y*z", "x*y - t^2*z^2", "x*z - y^2 + t*z^2"},
                         "Q",
                         R"("grevlex")",
                         R"(, "extension": {"t": "t^3 - t - 1"})"}),
              testing::Each(testing::AnyOf("derivation", "complete intersection")));
  EXPECT_THAT(
      arguments({variables,
                 {"a*x^2 + y*z + b*x - 1", "y^2 + c*x*z + x*y - z + 2", "z^2 + x*y + a*y - b"},
                 "Q",
                 R"("grevlex")",
                 R"(, "parameters": ["a", "b", "c"])"}),
      testing::Contains("complete intersection"));
}

TEST(SmallnessTest, PassesSmallIntegersAndNoLargeOnes) {
  modular::PrimeStream primes({}, 1);
  std::vector<kernels::Modulus> moduli;
  while (moduli.size() < 70) {
    moduli.emplace_back(primes.fresh());
  }
  const modular::ChineseRemainders remainders(moduli);
  const std::vector<kernels::Residue> weights = remainders.weights(1);
  for (const kernels::cpu::SimdTarget& target : kernels::cpu::simd_targets()) {
    const f4::SmallnessTest test(moduli, 900, target.multiply_digits);
    for (const std::size_t bits : {1, 27, 28, 29, 55, 56, 111, 112, 900}) {
      for (const int sign : {1, -1}) {
        const auto large_lane = [&](const algebra::Integer& value) {
          std::vector<kernels::Residue> values(moduli.size() * f4::SmallnessTest::lanes + 1);
          for (std::size_t j = 0; j < moduli.size(); ++j) {
            values[j * f4::SmallnessTest::lanes + 5] = moduli[j].multiply(
                weights[j], algebra::PrimeField(moduli[j].prime).from_integer(sign * value));
          }
          return test.large_lane(values.data(), bits);
        };
        EXPECT_EQ(large_lane(remainders.product() >> (bits + 31)), std::nullopt) << bits;
        EXPECT_EQ(large_lane((remainders.product() >> bits) + 1), 5U) << bits;
      }
    }
  }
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
  const System system{{"x", "y"}, {"x + y", "x + (" + prime + " + 1)*y"}};
  EXPECT_EQ(
      f4::proved_basis(order_of(system), read(system), session_.context()).elements.polynomials(),
      read(with(system, {"y", "x"})));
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
