#include "exact/strong_basis.hpp"

#include <list>

#include "algebra/division.hpp"
#include "exact/deduction.hpp"
#include "exact/integer_reducer.hpp"

namespace escalier::exact {
namespace {

using algebra::Integer;
using algebra::Monomial;
using Poly = IntegerReducer::Poly;

/// A leading term, with a bit for each of its variables.
struct Lead {
  Monomial monomial;
  Integer coefficient;
  std::uint64_t mask = 0;

  [[nodiscard]] bool divides(const Lead& other) const {
    return (mask & ~other.mask) == 0 && algebra::divides(monomial, other.monomial) &&
           mpz_divisible_p(other.coefficient.get_mpz_t(), coefficient.get_mpz_t()) != 0;
  }
  [[nodiscard]] Lead lcm_with(const Lead& other) const {
    return {algebra::lcm(monomial, other.monomial), lcm(coefficient, other.coefficient),
            mask | other.mask};
  }
  bool operator==(const Lead&) const = default;
};

/// Writes each new divisor down, and each new tail of one, as a step.
class Scribe {
 public:
  Scribe(const algebra::Arithmetic<algebra::Integers>& arithmetic, algebra::Deduction& deduction)
      : integers_(arithmetic),
        rationals_(algebra::AnyField(), arithmetic.order(), arithmetic.workers()),
        deduction_(deduction) {}

  void add_input(std::size_t line) { sum_.push_back({line, rationals_.constant(1)}); }
  void add_multiple(std::size_t divisor, algebra::Term factor) {
    sum_.push_back({line_of_[divisor], {std::move(factor)}});
  }
  void forget() { sum_.clear(); }

  /// What has been added, times the sign, is this polynomial. Returns its line.
  std::size_t conclude(const Poly& polynomial, int sign) {
    algebra::Deduction::Step step{integers_.exported(polynomial).numerator,
                                  collected(std::exchange(sum_, {}), rationals_)};
    if (step.sum.size() == 1 && deduction_.line(step.sum[0].line) == step.polynomial) {
      return step.sum[0].line;
    }
    for (algebra::LineMultiple& multiple : step.sum) {
      multiple.factor = rationals_.scale(multiple.factor, sign);
    }
    deduction_.steps.push_back(std::move(step));
    return deduction_.polynomials.size() + deduction_.steps.size() - 1;
  }
  void conclude_divisor(std::size_t divisor, const Poly& polynomial, int sign) {
    line_of_.resize(std::max(line_of_.size(), divisor + 1));
    line_of_[divisor] = conclude(polynomial, sign);
  }

 private:
  const algebra::Arithmetic<algebra::Integers>& integers_;
  algebra::Arithmetic<algebra::AnyField> rationals_;
  algebra::Deduction& deduction_;
  algebra::Combination sum_;
  std::vector<std::size_t> line_of_;  ///< By divisor.
};

/// Gebauer and Moeller's criteria hold for whole terms, which F4's pair set does not know.
class Completion {
 public:
  Completion(const algebra::Arithmetic<algebra::Integers>& arithmetic, algebra::Meter& meter,
             Scribe* scribe = nullptr)
      : order_(arithmetic.order()),
        meter_(meter),
        reducer_(arithmetic),
        scribe_(scribe),
        pairs_(Earlier{&order_}) {
    if (scribe != nullptr) {
      reducer_.on_multiple = std::bind_front(&Scribe::add_multiple, scribe);
    }
  }

  /// After `run` with a scribe: the polynomial's line, if it lies in the ideal.
  std::optional<std::size_t> line_of(const Poly& polynomial) {
    scribe_->forget();
    reducer_.add(polynomial);
    return reducer_.remainder().monomials.empty() ? std::optional(scribe_->conclude(polynomial, -1))
                                                  : std::nullopt;
  }

  std::vector<Poly> run(const std::vector<Poly>& generators, bool has_records = false) {
    for (std::size_t line = 0; line < generators.size(); ++line) {
      if (scribe_ != nullptr) {
        scribe_->add_input(line);
      }
      reducer_.add(generators[line]);
      insert();
    }
    drops_relations_ = has_records;
    for (std::size_t tidy = 0; !pairs_.empty();) {
      const Pair pair = std::move(pairs_.extract(pairs_.begin()).value());
      pair.is_gcd ? take_gcd(pair) : take_difference(pair);
      // Stale tails make coefficients swell.
      if (leads_.size() > tidy + live_.size() / 8) {
        tidy = leads_.size();
        reduce_tails(false);
      }
    }
    reduce_tails(true);
    std::vector<Poly> basis(live_.size());
    std::ranges::transform(live_, basis.begin(),
                           [&](std::size_t index) { return reducer_.exported(reducer_[index]); });
    return basis;
  }

 private:
  /// It stands for the combination in which the leads cancel, or leave their gcd.
  struct Pair {
    Lead term;
    std::size_t older;
    std::size_t newer;
    bool is_gcd = false;
  };
  struct Earlier {
    const algebra::MonomialOrder* order;
    bool operator()(const Pair& a, const Pair& b) const {
      return a.term.monomial == b.term.monomial ? a.term.coefficient < b.term.coefficient
                                                : order->less(a.term.monomial, b.term.monomial);
    }
  };

  [[nodiscard]] bool is_covered(const Lead& term) const {
    return std::ranges::any_of(live_,
                               [&](std::size_t index) { return leads_[index].divides(term); });
  }

  void take_difference(const Pair& pair) {
    const Integer& common = pair.term.coefficient;
    reducer_.add_multiple(pair.older, pair.term.monomial, common / leads_[pair.older].coefficient);
    reducer_.add_multiple(pair.newer, pair.term.monomial, -common / leads_[pair.newer].coefficient);
    insert();
  }

  /// The remainder may have another lead than the gcd, so the pair stays until that is covered.
  void take_gcd(const Pair& pair) {
    if (is_covered(pair.term)) {
      return;
    }
    Integer common;
    Integer u;
    Integer v;
    mpz_gcdext(common.get_mpz_t(), u.get_mpz_t(), v.get_mpz_t(),
               leads_[pair.older].coefficient.get_mpz_t(),
               leads_[pair.newer].coefficient.get_mpz_t());
    reducer_.add_multiple(pair.older, pair.term.monomial, u);
    reducer_.add_multiple(pair.newer, pair.term.monomial, v);
    insert();
    pairs_.insert(pair);
  }

  void reduce_tails(bool is_final) {
    std::ranges::sort(live_, [&](std::size_t a, std::size_t b) {
      return order_.less(leads_[a].monomial, leads_[b].monomial);
    });
    for (const std::size_t index : live_) {
      reducer_.reduce_tail(index, is_final);
      write_down(index, 1);
    }
  }

  void write_down(std::size_t divisor, int sign) {
    if (scribe_ != nullptr) {
      scribe_->conclude_divisor(divisor, reducer_.exported(reducer_[divisor]), sign);
    }
  }

  void insert() {
    IntegerReducer::Row row = reducer_.remainder();
    meter_.spend(algebra::term_work * (reducer_.take_work()));
    if (row.monomials.empty() ||
        (drops_relations_ && reducer_.monomial(row.monomials[0])[0].variable > 0)) {
      if (scribe_ != nullptr) {
        scribe_->forget();
      }
      return;
    }
    const algebra::MonomialView first = reducer_.monomial(row.monomials[0]);
    Lead lead{{first.begin(), first.end()}, abs(algebra::from_flint(row.coefficients[0].get()))};
    for (const algebra::Power& power : lead.monomial) {
      lead.mask |= std::uint64_t{1} << power.variable % 64;
    }
    const int sign = fmpz_sgn(row.coefficients[0].get());
    const std::size_t newer = reducer_.add_divisor(std::move(row));
    write_down(newer, sign);
    leads_.push_back(lead);
    std::erase_if(pairs_, [&](const Pair& pair) {
      return !pair.is_gcd && lead.divides(pair.term) &&
             lead.lcm_with(leads_[pair.older]) != pair.term &&
             lead.lcm_with(leads_[pair.newer]) != pair.term;
    });
    add_pairs(newer);
    std::erase_if(live_, [&](std::size_t older) {
      const bool is_redundant = lead.divides(leads_[older]);
      if (is_redundant) {
        reducer_.retire(older);
      }
      return is_redundant;
    });
    live_.push_back(newer);
  }

  void add_pairs(std::size_t newer) {
    const Lead& lead = leads_[newer];
    std::list<Pair> minimal;
    for (const std::size_t older : live_) {
      const Lead& other = leads_[older];
      if (!order_.same_component(lead.monomial, other.monomial)) {
        continue;
      }
      Pair pair{lead.lcm_with(other), older, newer};
      if (pair.term.coefficient != lead.coefficient && pair.term.coefficient != other.coefficient) {
        if (Lead common{pair.term.monomial, gcd(lead.coefficient, other.coefficient),
                        pair.term.mask};
            !is_covered(common)) {
          pairs_.insert({std::move(common), older, newer, true});
        }
      }
      if (std::ranges::none_of(minimal,
                               [&](const Pair& kept) { return kept.term.divides(pair.term); })) {
        minimal.remove_if([&](const Pair& kept) { return pair.term.divides(kept.term); });
        minimal.push_back(std::move(pair));
      }
    }
    for (Pair& pair : minimal) {
      const Lead& other = leads_[pair.older];
      if (!algebra::coprime(lead.monomial, other.monomial) ||
          gcd(lead.coefficient, other.coefficient) != 1) {
        pairs_.insert(std::move(pair));
      }
    }
  }

  const algebra::MonomialOrder& order_;
  algebra::Meter& meter_;
  IntegerReducer reducer_;
  Scribe* scribe_;
  bool drops_relations_ = false;
  std::vector<Lead> leads_;
  std::vector<std::size_t> live_;
  std::multiset<Pair, Earlier> pairs_;
};

}  // namespace

algebra::ExactBasis strong_basis(const algebra::MonomialOrder& order,
                                 const algebra::Polynomials& generators,
                                 const kernels::Workers& workers, algebra::Meter* outer) {
  const auto complete = [](const algebra::Arithmetic<algebra::Integers>& arithmetic,
                           const std::vector<Poly>& input, algebra::Meter& meter) {
    return Completion(arithmetic, meter).run(input);
  };
  return exact_basis(algebra::Arithmetic(algebra::Integers(), order, workers), generators, complete,
                     outer);
}

algebra::ExactBasis strong_basis_with_records(const algebra::MonomialOrder& order,
                                              const algebra::Polynomials& generators,
                                              const kernels::Workers& workers,
                                              algebra::Meter* outer) {
  const algebra::Arithmetic arithmetic(algebra::Integers(), order, workers);
  std::vector<Poly> input;
  for (const algebra::Polynomial& generator : generators) {
    input.push_back(arithmetic.import({generator, {}}));
  }
  algebra::Meter meter(outer);
  return export_basis(arithmetic, Completion(arithmetic, meter).run(input, true));
}

std::vector<std::optional<std::size_t>> deduce_over_integers(const algebra::MonomialOrder& order,
                                                             const algebra::Polynomials& members,
                                                             algebra::Deduction& deduction,
                                                             const kernels::Workers& workers) {
  const algebra::Arithmetic arithmetic(algebra::Integers(), order, workers);
  std::vector<Poly> input;
  for (const algebra::Polynomial& generator : deduction.polynomials) {
    input.push_back(arithmetic.import({generator, {}}));
  }
  algebra::Meter meter;
  Scribe scribe(arithmetic, deduction);
  Completion completion(arithmetic, meter, &scribe);
  completion.run(input);
  std::vector<std::optional<std::size_t>> lines;
  for (const algebra::Polynomial& member : members) {
    lines.push_back(completion.line_of(arithmetic.import({member, {}})));
  }
  return lines;
}

}  // namespace escalier::exact
