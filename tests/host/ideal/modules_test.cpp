#include <gtest/gtest.h>

#include "f4/monomials/divisor_index.hpp"
#include "f4/monomials/monomial_sort.hpp"
#include "ideal/solver.hpp"
#include "io/reading/ring_reader.hpp"
#include "runtime/session.hpp"
#include "support/systems.hpp"

namespace escalier::test {
namespace {

using algebra::Monomial;
using algebra::MonomialOrder;
using algebra::Variable;

MonomialOrder random_module_order(Variable rank, Variable eliminated, Variable variables,
                                  Dice& dice) {
  std::vector<algebra::Weight> shifts(rank);
  std::ranges::generate(shifts, [&] { return dice.between(0, 3); });
  return MonomialOrder::module(std::move(shifts), eliminated, variables);
}

/// In one of a few components from all over the module.
Monomial random_vector_term(const MonomialOrder& order, unsigned largest, Dice& dice) {
  const Variable rank = order.components();
  Monomial monomial{{dice.among({0U, rank / 3, rank / 2, rank - 1}), 1}};
  for (Variable variable = rank; variable < order.variables(); ++variable) {
    monomial.push_back({variable, dice.among({0U, largest, dice.below(largest + 1)})});
  }
  algebra::normalize(monomial);
  return monomial;
}

TEST(Modules, TakeTheSameWordsForAMonomialAtEveryRank) {
  for (const Variable variables : {1U, 5U, 21U, 40U}) {
    for (const unsigned largest : {1U, 7U, 1000U, algebra::most_exponent}) {
      EXPECT_EQ(f4::Packing(100'000 + variables, largest, 100'000).words(),
                f4::Packing(2 + variables, largest, 2).words());
    }
  }
  EXPECT_THROW(f4::Packing(3'000'000, 3, f4::Packing::most_components + 1), LimitError);
}

TEST(Modules, HavePackedTermsThatSortDivideAndWeighAsPlainOnesDo) {
  for (unsigned round = 0; round < rounds(60, 15); ++round) {
    Dice dice(round);
    const Variable rank = dice.among({1U, 2U, 9U, 100'000U, f4::Packing::most_components});
    const unsigned largest = dice.among({1U, 7U, 60U, 1000U, 1U << 19, algebra::most_exponent});
    const MonomialOrder order =
        random_module_order(rank, dice.among({0U, rank / 2}), dice.among({1U, 3U, 21U}), dice);
    const f4::Packing packing(order.variables(), largest, rank);
    const f4::Grading grading(order);
    const std::vector<algebra::Weight>& shifts = order.stages()[order.is_graded() ? 0 : 1].weights;
    std::vector<Monomial> terms(200);
    f4::PackedMonomials packed(packing.words());
    for (Monomial& term : terms) {
      term = random_vector_term(order, largest, dice);
      f4::Word* words = packed.extend();
      packing.pack(term, words);
      Monomial back;
      packing.unpack(words, back);
      ASSERT_EQ(back, term);
      ASSERT_EQ(grading.degree(packing, words),
                algebra::degree(term) - 1 + shifts[term[0].variable]);
    }
    EXPECT_TRUE(std::ranges::is_sorted(
        f4::sort_decreasing(packed[0], packed.size(), packing, order, kernels::Workers()),
        [&](auto a, auto b) { return order.less(terms[b], terms[a]); }));
    const f4::DivisorIndex index(packing, packed);
    f4::DivisorIndex::Query query;
    for (std::size_t i = 0; i < terms.size(); i += 7) {
      const auto first = std::ranges::find_if(
          terms, [&](const Monomial& term) { return algebra::divides(term, terms[i]); });
      EXPECT_EQ(index.find(packed[i], query), first - terms.begin());
    }
  }
}

TEST(Modules, HaveTheBasisThatBuchbergerFindsAtAnyRank) {
  for (unsigned round = 0; round < rounds(60, 12); ++round) {
    Dice dice(round);
    const Variable rank = dice.among({1U, 3U, 100'000U});
    const Variable eliminated = dice.among({0U, rank / 2});
    const MonomialOrder order = random_module_order(rank, eliminated, 2, dice);
    EXPECT_EQ(order.is_graded(), eliminated == 0);
    algebra::Polynomials vectors(dice.between(2, 4));
    for (algebra::Polynomial& vector : vectors) {
      for (int terms = dice.between(1, 3); terms > 0; --terms) {
        vector.push_back({random_vector_term(order, 2, dice), dice.between(1, 6)});
      }
    }
    const Options options{.threads = threads_for(round), .prove = round % 3 == 0 && rank < 100};
    const runtime::Session session(options, 0);
    const algebra::CoefficientRing field = io::read_field(dice.among({"7", "Q"}));
    ideal::Solver quick(field, ideal::Solver::Algorithm::f4, session.context());
    ideal::Solver plain(field, ideal::Solver::Algorithm::buchberger, session.context());
    EXPECT_EQ(quick.basis(order, vectors).polynomials(), plain.basis(order, vectors).polynomials())
        << round;
  }
}

}  // namespace
}  // namespace escalier::test
