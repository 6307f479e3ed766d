#include <gtest/gtest.h>

#include "algebra/monomial_ideal.hpp"
#include "f4/monomials/divisor_index.hpp"
#include "f4/monomials/monomial_sort.hpp"
#include "io/reading/ring_reader.hpp"
#include "support/systems.hpp"

namespace escalier::test {
namespace {

using algebra::Monomial;

std::vector<Monomial> random_monomials(std::size_t count, unsigned variables, unsigned largest,
                                       Dice& dice) {
  std::vector<Monomial> monomials(count);
  for (Monomial& monomial : monomials) {
    for (unsigned variable = 0; variable < variables; ++variable) {
      monomial.push_back({variable, dice.among({0U, largest, dice.below(largest + 1)})});
    }
    algebra::normalize(monomial);
  }
  return monomials;
}

TEST(PackedMonomials, SortAndDivideAsPlainOnesDo) {
  for (unsigned round = 0; round < rounds(18); ++round) {
    Dice dice(round);
    const unsigned variables = dice.among({2U, 7U, 21U});
    const unsigned largest = dice.among({1U, 7U, 1000U, algebra::most_exponent});
    const algebra::MonomialOrder order =
        io::read_order(round % 6 == 1 ? "lex" : random_order(3 + round % 3, variables, dice),
                       variables)
            .order;
    const std::vector<Monomial> monomials =
        random_monomials(round == 0 ? 5000 : 600, variables, largest, dice);
    const f4::Packing packing(variables, largest);
    f4::PackedMonomials packed(packing.words());
    for (const Monomial& monomial : monomials) {
      packing.pack(monomial, packed.extend());
    }
    const auto ranking =
        f4::sort_decreasing(packed[0], packed.size(), packing, order, kernels::Workers(2));
    EXPECT_TRUE(std::ranges::is_sorted(
        ranking, [&](auto a, auto b) { return order.less(monomials[b], monomials[a]); }));
    const f4::DivisorIndex index(packing, packed);
    f4::DivisorIndex::Query query;
    for (std::size_t i = 0; i < monomials.size(); i += 37) {
      const auto first = std::ranges::find_if(
          monomials, [&](const Monomial& m) { return algebra::divides(m, monomials[i]); });
      EXPECT_EQ(index.find(packed[i], query), first - monomials.begin());
    }
  }
}

TEST(MonomialIdeal, TheHilbertSeriesCountsTheStandardMonomials) {
  for (unsigned round = 0; round < rounds(30); ++round) {
    Dice dice(round);
    const unsigned variables = 1 + dice.below(4);
    std::vector<Monomial> generators = random_monomials(dice.below(8), variables, 4, dice);
    for (unsigned variable = 0; variable < variables; ++variable) {
      generators.push_back({{variable, 5}});
    }
    std::vector<algebra::Integer> series(40);
    for (const auto& [degree, coefficient] :
         algebra::hilbert_numerator(generators, kernels::Workers())) {
      series[degree] = coefficient;
    }
    for (unsigned variable = 0; variable < variables; ++variable) {
      std::partial_sum(series.begin(), series.end(), series.begin());
    }
    std::vector<algebra::Integer> counts(40);
    const auto standard =
        algebra::standard_monomials(generators, variables, 1000, kernels::Workers());
    for (const Monomial& monomial : standard.value()) {
      ++counts[algebra::degree(monomial)];
    }
    EXPECT_EQ(series, counts);
  }
}

}  // namespace
}  // namespace escalier::test
