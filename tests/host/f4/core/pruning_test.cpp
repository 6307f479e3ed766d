#include <gtest/gtest.h>

#include "f4/core/f4.hpp"
#include "f4/trace/computation.hpp"
#include "runtime/session.hpp"
#include "support/systems.hpp"
#include "tasks/catalogue.hpp"

namespace escalier::test {
namespace {

/// A graded order most of the time, since the bound applies only there. Dense and sparse, square
/// and not, homogeneous and not, and some with a dependent generator.
System system_to_prune(Dice& dice) {
  const std::string field = dice.among({"2", "3", "5", "7", "251", "65521"});
  if (dice.chance(0.4)) {
    return random_system(field, dice.below(6), dice);
  }
  System system{katsura(dice.between(3, 5)).variables, {}, field};
  system.order = random_order(dice.among({0U, 0U, 2U, 3U}), system.variables.size(), dice);
  const bool is_homogeneous = dice.chance(0.3);
  for (int count = static_cast<int>(system.variables.size()) + dice.between(-1, 1); count > 0;
       --count) {
    const int degree = dice.chance(0.25) ? 3 : 2;
    std::string text = random_polynomial(system.variables, degree, is_homogeneous ? 1 : 3, dice);
    for (int more = dice.among({1, 3, 12}); more > 0; --more) {
      text += random_polynomial(system.variables, degree, 1, dice);
    }
    system.polynomials.push_back(text);
  }
  if (dice.chance(0.15)) {
    system.polynomials.push_back("x1*(" + system.polynomials[0] + ") + x2");
  }
  return system;
}

TEST(HilbertBound, PrunesPairsAndLeavesTheBasisOfPlainF4) {
  const Options options{.threads = 1};
  const runtime::Session session(options, 0);
  std::size_t pairs = 0;
  f4::Context context = session.context();
  context.exact = true;
  context.on_matrix = [&](const f4::MatrixReport& report) { pairs += report.pairs; };
  unsigned pruned = 0;
  unsigned too_large = 0;  // Bare F4 can explode, most of all in an order that is not graded.
  for (unsigned round = 0; round < rounds(400); ++round) {
    Dice dice(round);
    const System system = system_to_prune(dice);
    const io::Problem problem = tasks::read_problem(system.json(), {}, kernels::Workers());
    algebra::Polynomials input;
    for (const algebra::Fraction& fraction : problem.polynomials) {
      if (!fraction.numerator.empty()) {
        input.push_back(fraction.numerator);
      }
    }
    const auto basis = [&](std::uint64_t series_cost, std::uint64_t budget) {
      pairs = 0;
      f4::Run run(f4::instance_of(input, std::stoi(system.field)).value(), context);
      f4::StoredBasis found{{problem.ring.order.order, input}, {}};
      found.ids = f4::reduced_basis(run, found.pool, found.pool.all(),
                                    {.budget = budget, .series_cost = series_cost});
      return f4::tabulate(found, run).polynomials();
    };
    algebra::Polynomials plain;
    try {
      plain = basis(1U << 30, 3'000'000);
    } catch (const f4::OverBudget&) {
      RecordProperty("too_large_" + std::to_string(++too_large), system.json());
      continue;
    }
    const std::size_t all_pairs = pairs;
    ASSERT_TRUE(basis(0, f4::unlimited) == plain) << system.json();
    pruned += pairs < all_pairs ? 1 : 0;
  }
  EXPECT_GT(pruned, rounds(400) / 20);
  EXPECT_LT(too_large, rounds(400) / 50);
  RecordProperty("pruned", static_cast<int>(pruned));
}

}  // namespace
}  // namespace escalier::test
