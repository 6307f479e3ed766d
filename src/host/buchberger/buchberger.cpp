#include "buchberger/buchberger.hpp"

#include <set>

#include "algebra/division.hpp"
#include "algebra/rational_functions.hpp"

namespace escalier::buchberger {
namespace {

using algebra::Monomial;

template <class Field>
class Buchberger {
 public:
  using Arithmetic = algebra::Arithmetic<Field>;
  using Poly = typename Arithmetic::Poly;

  Buchberger(const Arithmetic& arithmetic, algebra::Meter& meter)
      : arithmetic_(arithmetic), meter_(meter), pairs_(Earlier{&arithmetic.order()}) {}

  std::vector<Poly> complete(std::vector<Poly> generators) {
    for (Poly& generator : generators) {
      const std::uint64_t sugar = algebra::total_degree(generator);
      insert(std::move(generator), sugar);
    }
    while (!pairs_.empty()) {
      arithmetic_.poll();
      const Pair pair = std::move(pairs_.extract(pairs_.begin()).value());
      waiting_[pair.newer][pair.older] = false;
      if (!algebra::coprime(lead(pair.older), lead(pair.newer)) && !is_chained(pair)) {
        insert(s_polynomial(arithmetic_, basis_[pair.older], basis_[pair.newer]), pair.sugar);
      }
    }
    return std::move(basis_);
  }

 private:
  /// Sugar is the degree that a polynomial would have if the input had been homogenized.
  struct Pair {
    std::uint64_t sugar;
    Monomial lcm;
    std::size_t older;
    std::size_t newer;
  };
  struct Earlier {
    const algebra::MonomialOrder* order;
    bool operator()(const Pair& a, const Pair& b) const {
      return a.sugar != b.sugar ? a.sugar < b.sugar : order->less(a.lcm, b.lcm);
    }
  };

  [[nodiscard]] const Monomial& lead(std::size_t index) const { return basis_[index][0].monomial; }

  /// Buchberger's second criterion: a third lead divides the lcm, and both its pairs are done.
  [[nodiscard]] bool is_chained(const Pair& pair) const {
    const auto is_done = [&](std::size_t a, std::size_t b) {
      return a != b && !waiting_[std::max(a, b)][std::min(a, b)];
    };
    for (std::size_t third = 0; third < basis_.size(); ++third) {
      if (is_done(third, pair.older) && is_done(third, pair.newer) &&
          algebra::divides(lead(third), pair.lcm)) {
        return true;
      }
    }
    return false;
  }

  void insert(Poly polynomial, std::uint64_t sugar) {
    const std::size_t length = polynomial.size();
    polynomial = remainder(
        arithmetic_, std::move(polynomial), algebra::Chosen{basis_, minimal_},
        [&](std::size_t place, const auto& factor, const Monomial& shift) {
          sugar = std::max(sugar, sugars_[minimal_[place]] + algebra::degree(shift));
          meter_.spend(algebra::term_work * (length + basis_[minimal_[place]].size() *
                                                          arithmetic_.field().size(factor)));
        });
    if (polynomial.empty()) {
      return;
    }
    const std::size_t newer = basis_.size();
    basis_.push_back(arithmetic_.monic(polynomial));
    sugars_.push_back(sugar);
    waiting_.emplace_back(newer, true);
    for (std::size_t older = 0; older < newer; ++older) {
      if (arithmetic_.order().same_component(lead(older), lead(newer))) {
        Monomial lcm = algebra::lcm(lead(older), lead(newer));
        const auto sugar_from = [&](std::size_t index) {
          return sugars_[index] + algebra::degree(lcm) - algebra::degree(lead(index));
        };
        const std::uint64_t pair_sugar = std::max(sugar_from(older), sugar_from(newer));
        pairs_.insert({pair_sugar, std::move(lcm), older, newer});
      }
    }
    std::erase_if(minimal_,
                  [&](std::size_t old) { return algebra::divides(lead(newer), lead(old)); });
    minimal_.push_back(newer);
    if (lead(newer).empty()) {
      pairs_.clear();
    }
  }

  const Arithmetic& arithmetic_;
  algebra::Meter& meter_;
  std::vector<Poly> basis_;
  std::vector<std::uint64_t> sugars_;
  std::vector<std::size_t> minimal_;
  std::multiset<Pair, Earlier> pairs_;
  std::vector<std::vector<bool>> waiting_;  ///< [newer][older]
};

}  // namespace

algebra::ExactBasis groebner_basis(const algebra::MonomialOrder& order,
                                   const algebra::CoefficientRing& coefficients,
                                   const algebra::Polynomials& generators,
                                   const kernels::Workers& workers) {
  const auto over = [&]<class Field>(const Field& field) {
    const auto complete = [](const algebra::Arithmetic<Field>& arithmetic, auto input,
                             algebra::Meter& meter) {
      return Buchberger<Field>(arithmetic, meter).complete(std::move(input));
    };
    return exact_basis(algebra::Arithmetic<Field>(field, order, workers), generators, complete);
  };
  if (coefficients.is(algebra::CoefficientRing::Kind::rational_functions)) {
    return over(
        algebra::RationalFunctions(coefficients.parameters(), coefficients.characteristic()));
  }
  if (coefficients.is_word_field()) {
    return over(
        algebra::PrimeField(static_cast<kernels::Residue>(coefficients.characteristic().get_ui())));
  }
  return over(coefficients.numbers());
}

}  // namespace escalier::buchberger
