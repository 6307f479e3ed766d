#include <gtest/gtest.h>

#include "support/systems.hpp"

namespace escalier::test {
namespace {

/// The model with the next coefficients in place of its own.
Ideal instance_of(const Ideal& model, const std::int64_t*& next) {
  Polynomials generators;
  for (const Polynomial& generator : model) {
    std::vector<Term> terms = generator.terms();
    for (Term& term : terms) {
      term.coefficient = std::to_string(*next++);
    }
    generators.emplace_back(model.ring(), terms);
  }
  return {model.ring(), generators};
}

TEST(Plans, GiveEachInstanceTheBasisThatBuchbergerDoes) {
  std::size_t replayed = 0;
  std::size_t recomputed = 0;
  for (unsigned round = 0; round < rounds(48); ++round) {
    Dice dice(round);
    const System system =
        random_system(dice.among({"2", "7", "101", "2147483647"}), round % 6, dice);
    SCOPED_TRACE(system.json());
    const Ring ring(system.variables, system.field, system.order);
    Polynomials generators{Polynomial(ring, "0")};
    for (const std::string& text : system.polynomials) {
      generators.emplace_back(ring, text);
    }
    if (std::ranges::all_of(generators, &Polynomial::is_zero)) {
      continue;
    }
    const Ideal model(ring, generators);
    const Plan plan(model, {.seed = round});
    std::vector<std::int64_t> coefficients(21 * plan.coefficient_count());
    std::ranges::generate(coefficients, [&] {
      return dice.chance(0.5) ? dice.between(-9, 9) : dice.below(1U << 31);
    });
    const std::int64_t* next = coefficients.data();
    for (const Plan::Outcome& outcome : plan.apply(coefficients, {.threads = threads_for(round)})) {
      ASSERT_EQ(outcome.basis, groebner_basis(instance_of(model, next), on(Backend::buchberger)));
      ++(outcome.recomputed ? recomputed : replayed);
    }
  }
  EXPECT_GT(replayed, 100U);
  EXPECT_GT(recomputed, 100U);
}

// A plan of the model's own run would hold that the second generator reduces to zero.
TEST(Plans, DoNotInheritACoincidenceOfTheModel) {
  const Ring ring({"x", "y"}, "101");
  const Plan plan(Ideal(ring, {"x + y", "x + y"}));
  const std::vector<Plan::Outcome> outcomes =
      plan.apply(std::vector<std::int64_t>{1, 1, 1, 2, 1, 1, 2, 2});
  EXPECT_EQ(outcomes[0].basis, Ideal(ring, {"y", "x"}));
  EXPECT_FALSE(outcomes[0].recomputed);
  EXPECT_EQ(outcomes[1].basis, Ideal(ring, {"x + y"}));
  EXPECT_TRUE(outcomes[1].recomputed);
}

TEST(Plans, PivotModuloASmallPrime) {
  const Plan plan(Ideal(Ring({"w", "x", "y", "z"}, "31"), Texts(4, "(w + x + y + z + 1)^2")));
  Dice dice(0);
  std::vector<std::int64_t> coefficients(60 * plan.coefficient_count());
  std::ranges::generate(coefficients, [&] { return dice.between(1, 30); });
  // Each of five matrices departs once in 31 times. Each of their 20 pivots would do so too.
  EXPECT_LT(std::ranges::count(plan.apply(coefficients), true, &Plan::Outcome::recomputed), 18);
}

TEST(Plans, RefuseWhatTheyCannotServe) {
  const Ring ring({"x"}, "101");
  EXPECT_THROW(Plan(Ideal(Ring({"x"}), {"x + 1"})), InputError);
  EXPECT_THROW(Plan(Ideal(ring, {"0"})), InputError);
  const Plan plan(Ideal(ring, {"x + 1"}));
  EXPECT_THROW(static_cast<void>(plan.apply(std::vector<std::int64_t>{1, 2, 3})), InputError);
  EXPECT_TRUE(plan.apply({}).empty());
}

}  // namespace
}  // namespace escalier::test
