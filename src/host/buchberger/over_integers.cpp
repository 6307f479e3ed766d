#include "buchberger/over_integers.hpp"

#include <set>

#include "algebra/division.hpp"

namespace escalier::buchberger {
namespace {

using algebra::Integer;
using algebra::Integers;
using IntegerArithmetic = algebra::Arithmetic<Integers>;
using Poly = IntegerArithmetic::Poly;
using LeadTerm = algebra::TermOver<Integer>;

/// Each pair gives two polynomials: one in which the leads cancel, and one whose leading
/// coefficient is the gcd of theirs.
class StrongCompletion {
 public:
  StrongCompletion(const IntegerArithmetic& arithmetic, algebra::Meter& meter)
      : arithmetic_(arithmetic),
        meter_(meter),

        pairs_(Earlier{&arithmetic.order()}) {}

  std::vector<Poly> complete(std::vector<Poly> generators) {
    for (Poly& generator : generators) {
      insert(std::move(generator));
    }
    while (!pairs_.empty()) {
      arithmetic_.poll();
      const Pair pair = std::move(pairs_.extract(pairs_.begin()).value());
      waiting_[pair.newer][pair.older] = false;
      insert_gcd_polynomial(pair);
      if (!is_superfluous(pair)) {
        insert(s_polynomial(arithmetic_, basis_[pair.older], basis_[pair.newer]));
      }
    }
    return std::move(basis_);
  }

 private:
  struct Pair {
    LeadTerm lcm;
    std::size_t older;
    std::size_t newer;
  };
  struct Earlier {
    const algebra::MonomialOrder* order;
    bool operator()(const Pair& a, const Pair& b) const {
      return a.lcm.monomial == b.lcm.monomial ? a.lcm.coefficient < b.lcm.coefficient
                                              : order->less(a.lcm.monomial, b.lcm.monomial);
    }
  };

  [[nodiscard]] const LeadTerm& lead(std::size_t index) const { return basis_[index][0]; }

  [[nodiscard]] bool is_superfluous(const Pair& pair) const {
    const LeadTerm& a = lead(pair.older);
    const LeadTerm& b = lead(pair.newer);
    const auto is_done = [&](std::size_t i, std::size_t j) {
      return i != j && !waiting_[std::max(i, j)][std::min(i, j)];
    };
    for (std::size_t third = 0; third < basis_.size(); ++third) {
      if (is_done(third, pair.older) && is_done(third, pair.newer) &&
          algebra::term_divides<Integers>(lead(third), pair.lcm)) {
        return true;
      }
    }
    return algebra::coprime(a.monomial, b.monomial) && gcd(a.coefficient, b.coefficient) == 1;
  }

  void insert_gcd_polynomial(const Pair& pair) {
    const LeadTerm wanted{pair.lcm.monomial,
                          gcd(lead(pair.older).coefficient, lead(pair.newer).coefficient)};
    if (std::ranges::none_of(minimal_, [&](std::size_t index) {
          return algebra::term_divides<Integers>(lead(index), wanted);
        })) {
      insert(gcd_polynomial(arithmetic_, basis_[pair.older], basis_[pair.newer]));
    }
  }

  void insert(Poly polynomial) {
    polynomial =
        remainder(arithmetic_, std::move(polynomial), algebra::Chosen{basis_, minimal_}, meter_);
    if (polynomial.empty()) {
      return;
    }
    const std::size_t newer = basis_.size();
    basis_.push_back(arithmetic_.monic(polynomial));
    waiting_.emplace_back(newer, true);
    for (std::size_t older = 0; older < newer; ++older) {
      if (arithmetic_.order().same_component(lead(older).monomial, lead(newer).monomial)) {
        pairs_.insert({{algebra::lcm(lead(older).monomial, lead(newer).monomial),
                        lcm(lead(older).coefficient, lead(newer).coefficient)},
                       older,
                       newer});
      }
    }
    std::erase_if(minimal_, [&](std::size_t old) {
      return algebra::term_divides<Integers>(lead(newer), lead(old));
    });
    // The least leading coefficients reduce first, which leaves the others nothing to do.
    minimal_.insert(
        std::ranges::upper_bound(minimal_, lead(newer).coefficient, {},
                                 [&](std::size_t index) { return lead(index).coefficient; }),
        newer);
  }

  const IntegerArithmetic& arithmetic_;
  algebra::Meter& meter_;

  std::vector<Poly> basis_;
  std::vector<std::size_t> minimal_;
  std::multiset<Pair, Earlier> pairs_;
  std::vector<std::vector<bool>> waiting_;  ///< [newer][older]
};

}  // namespace

algebra::ExactBasis strong_basis(const algebra::MonomialOrder& order,
                                 const algebra::Polynomials& generators,
                                 const kernels::Workers& workers) {
  const auto complete = [&](const IntegerArithmetic& arithmetic, std::vector<Poly> input,
                            algebra::Meter& meter) {
    return StrongCompletion(arithmetic, meter).complete(std::move(input));
  };
  return exact_basis(IntegerArithmetic({}, order, workers), generators, complete);
}

}  // namespace escalier::buchberger
