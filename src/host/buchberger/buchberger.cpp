#include "buchberger/buchberger.hpp"

#include <optional>
#include <set>

namespace escalier::buchberger {
namespace {

using algebra::Monomial;
using algebra::Polynomials;

template <class Field>
class Buchberger {
 public:
  using Arithmetic = algebra::Arithmetic<Field>;
  using Poly = typename Arithmetic::Poly;

  /// It gives up once its steps have touched more than `budget` terms and words of coefficients.
  explicit Buchberger(Arithmetic arithmetic, std::uint64_t budget = -1)
      : arithmetic_(std::move(arithmetic)),
        pairs_(Earlier{&arithmetic_.order()}),
        budget_(budget) {}

  std::optional<Polynomials> complete(const Polynomials& generators) {
    for (const algebra::Polynomial& generator : generators) {
      insert({arithmetic_.import(generator), algebra::total_degree(generator)});
    }
    while (!pairs_.empty() && budget_ > 0) {
      arithmetic_.poll();
      const Pair pair = std::move(pairs_.extract(pairs_.begin()).value());
      waiting_[pair.newer][pair.older] = false;
      if (!algebra::coprime(lead(pair.older), lead(pair.newer)) && !is_chained(pair)) {
        insert(s_polynomial(pair));
      }
    }
    Polynomials reduced = interreduce();
    return budget_ > 0 ? std::optional(std::move(reduced)) : std::nullopt;
  }

  /// Of monic polynomials that are a basis already.
  Polynomials reduce_basis(const Polynomials& basis) {
    for (const algebra::Polynomial& element : basis) {
      const auto covers = [&](std::size_t old) {
        return algebra::divides(lead(old), element[0].monomial);
      };
      if (std::ranges::none_of(minimal_, covers)) {
        keep({arithmetic_.import(element)});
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
  Sugared remainder(Sugared value, std::size_t kept) {
    Poly rest = std::move(value.polynomial);
    value.polynomial.clear();
    for (std::size_t next = 0; next < rest.size();) {
      const auto divisor = std::ranges::find_if(minimal_, [&](std::size_t index) {
        return algebra::divides(lead(index), rest[next].monomial);
      });
      if (divisor == minimal_.end() || budget_ == 0 || value.polynomial.size() < kept) {
        value.polynomial.push_back(std::move(rest[next++]));
        continue;
      }
      arithmetic_.poll();
      const Sugared& reducer = basis_[*divisor];
      const algebra::Rational factor = arithmetic_.field().to_rational(rest[next].coefficient);
      const std::size_t words = mpz_size(factor.get_num_mpz_t()) + mpz_size(factor.get_den_mpz_t());
      budget_ -= std::min(budget_, rest.size() + reducer.polynomial.size() * words);
      const Monomial shift = algebra::quotient(rest[next].monomial, lead(*divisor));
      value.sugar = std::max(value.sugar, reducer.sugar + algebra::degree(shift));
      rest = arithmetic_.add_multiple(std::span(rest).subspan(next + 1),
                                      arithmetic_.field().negate(rest[next].coefficient), shift,
                                      std::span(reducer.polynomial).subspan(1));
      next = 0;
    }
    return value;
  }

  void keep(Sugared element) {
    std::erase_if(minimal_, [&](std::size_t old) {
      return algebra::divides(element.polynomial[0].monomial, lead(old));
    });
    minimal_.push_back(basis_.size());
    basis_.push_back(std::move(element));
  }

  void insert(Sugared value) {
    value = remainder(std::move(value), 0);
    if (value.polynomial.empty()) {
      return;
    }
    const std::size_t newer = basis_.size();
    keep({arithmetic_.monic(value.polynomial), value.sugar});
    waiting_.emplace_back(newer, true);
    for (std::size_t older = 0; older < newer; ++older) {
      Monomial lcm = algebra::lcm(lead(older), lead(newer));
      const auto sugar_from = [&](std::size_t index) {
        return basis_[index].sugar + algebra::degree(lcm) - algebra::degree(lead(index));
      };
      const std::uint64_t sugar = std::max(sugar_from(older), sugar_from(newer));
      pairs_.insert({sugar, std::move(lcm), older, newer});
    }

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

  Arithmetic arithmetic_;
  std::vector<Sugared> basis_;
  std::vector<std::size_t> minimal_;
  std::multiset<Pair, Earlier> pairs_;
  std::vector<std::vector<bool>> waiting_;  ///< [newer][older]
  std::uint64_t budget_;
};

/// In an order that is not graded, falling degrees make coefficients swell. Unless a short trial
/// succeeds, it therefore works on the homogenized grevlex basis, where no degree falls.
template <class Field>
Polynomials run(const Field& field, const algebra::MonomialOrder& order,
                const Polynomials& generators, const kernels::Workers& workers) {
  const auto complete = [&](const algebra::MonomialOrder& in, const Polynomials& input,
                            std::uint64_t budget = -1) {
    return Buchberger<Field>({field, in, workers}, budget).complete(input);
  };
  std::uint64_t trial = 100'000;
  for (const algebra::Polynomial& generator : generators) {
    trial += 1000 * generator.size();
  }
  if (std::optional<Polynomials> basis =
          complete(order, generators, order.is_graded() ? -1 : trial)) {
    return std::move(*basis);
  }
  Polynomials basis =
      complete(algebra::MonomialOrder::grevlex(order.variables()), generators).value();
  for (algebra::Polynomial& element : basis) {
    element = algebra::homogenized(std::move(element), order.variables());
  }
  basis = complete(order.homogenized(), basis).value();
  for (algebra::Polynomial& element : basis) {
    element = algebra::dehomogenized(std::move(element), order.variables());
  }
  return Buchberger<Field>({field, order, workers}).reduce_basis(basis);
}

}  // namespace

algebra::Polynomials groebner_basis(const algebra::MonomialOrder& order,
                                    const algebra::Integer& characteristic,
                                    const algebra::Polynomials& generators,
                                    const kernels::Workers& workers) {
  if (characteristic == 0) {
    return run(algebra::RationalField(), order, generators, workers);
  }
  return run(algebra::PrimeField(static_cast<kernels::Residue>(characteristic.get_ui())), order,
             generators, workers);
}

}  // namespace escalier::buchberger
