#include "buchberger/buchberger.hpp"

#include <set>

namespace escalier::buchberger {
namespace {

using algebra::Monomial;

template <class Field>
class Buchberger {
 public:
  using Arithmetic = algebra::Arithmetic<Field>;
  using Poly = typename Arithmetic::Poly;

  explicit Buchberger(const Arithmetic& arithmetic)
      : arithmetic_(arithmetic), pairs_(Earlier{&arithmetic.order()}) {}

  algebra::Polynomials run(const algebra::Polynomials& generators) {
    for (const algebra::Polynomial& generator : generators) {
      insert({arithmetic_.import(generator), algebra::total_degree(generator)});
    }
    while (!pairs_.empty()) {
      arithmetic_.poll();
      const Pair pair = std::move(pairs_.extract(pairs_.begin()).value());
      waiting_[pair.newer][pair.older] = false;
      if (!algebra::coprime(lead(pair.older), lead(pair.newer)) && !is_chained(pair)) {
        insert(s_polynomial(pair));
      }
    }
    return interreduce();
  }

 private:
  /// Sugar is the degree that the polynomial would have if the input had been homogenized.
  struct Sugared {
    Poly polynomial;
    std::uint64_t sugar = 0;
  };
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

  [[nodiscard]] const Monomial& lead(std::size_t index) const {
    return basis_[index].polynomial[0].monomial;
  }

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

  [[nodiscard]] Sugared s_polynomial(const Pair& pair) const {
    const auto multiple = [&](std::size_t index) {
      return arithmetic_.scale(basis_[index].polynomial, arithmetic_.field().from_rational(1),
                               algebra::quotient(pair.lcm, lead(index)));
    };
    return {arithmetic_.subtract(multiple(pair.older), multiple(pair.newer)), pair.sugar};
  }

  /// Reduces every term from position `kept` on.
  [[nodiscard]] Sugared remainder(Sugared value, std::size_t kept) const {
    Poly rest = std::move(value.polynomial);
    value.polynomial.clear();
    for (std::size_t next = 0; next < rest.size();) {
      const auto divisor = std::ranges::find_if(minimal_, [&](std::size_t index) {
        return algebra::divides(lead(index), rest[next].monomial);
      });
      if (divisor == minimal_.end() || value.polynomial.size() < kept) {
        value.polynomial.push_back(std::move(rest[next++]));
        continue;
      }
      arithmetic_.poll();
      const Sugared& reducer = basis_[*divisor];
      const Monomial shift = algebra::quotient(rest[next].monomial, lead(*divisor));
      value.sugar = std::max(value.sugar, reducer.sugar + algebra::degree(shift));
      rest = arithmetic_.add_multiple(std::span(rest).subspan(next + 1),
                                      arithmetic_.field().negate(rest[next].coefficient), shift,
                                      std::span(reducer.polynomial).subspan(1));
      next = 0;
    }
    return value;
  }

  void insert(Sugared value) {
    value = remainder(std::move(value), 0);
    if (value.polynomial.empty()) {
      return;
    }
    const std::size_t newer = basis_.size();
    basis_.push_back({arithmetic_.monic(value.polynomial), value.sugar});
    waiting_.emplace_back(newer, true);
    for (std::size_t older = 0; older < newer; ++older) {
      Monomial lcm = algebra::lcm(lead(older), lead(newer));
      const auto sugar_from = [&](std::size_t index) {
        return basis_[index].sugar + algebra::degree(lcm) - algebra::degree(lead(index));
      };
      const std::uint64_t sugar = std::max(sugar_from(older), sugar_from(newer));
      pairs_.insert({sugar, std::move(lcm), older, newer});
    }
    std::erase_if(minimal_,
                  [&](std::size_t old) { return algebra::divides(lead(newer), lead(old)); });
    minimal_.push_back(newer);
    if (lead(newer).empty()) {
      pairs_.clear();
    }
  }

  algebra::Polynomials interreduce() {
    std::ranges::sort(minimal_, [&](std::size_t a, std::size_t b) {
      return arithmetic_.order().less(lead(a), lead(b));
    });
    algebra::Polynomials reduced;
    for (const std::size_t index : minimal_) {
      basis_[index] = remainder(basis_[index], 1);
      reduced.push_back(arithmetic_.exported(basis_[index].polynomial));
    }
    return reduced;
  }

  const Arithmetic& arithmetic_;
  std::vector<Sugared> basis_;
  std::vector<std::size_t> minimal_;
  std::multiset<Pair, Earlier> pairs_;
  std::vector<std::vector<bool>> waiting_;  ///< [newer][older]
};

template <class Field>
algebra::Polynomials run(const algebra::Arithmetic<Field>& arithmetic,
                         const algebra::Polynomials& generators) {
  return Buchberger<Field>(arithmetic).run(generators);
}

}  // namespace

algebra::Polynomials groebner_basis(const algebra::MonomialOrder& order,
                                    const algebra::Integer& characteristic,
                                    const algebra::Polynomials& generators,
                                    const kernels::Workers& workers) {
  if (characteristic == 0) {
    return run<algebra::RationalField>({{}, order, workers}, generators);
  }
  return run<algebra::PrimeField>(
      {algebra::PrimeField(static_cast<kernels::Residue>(characteristic.get_ui())), order, workers},
      generators);
}

}  // namespace escalier::buchberger
