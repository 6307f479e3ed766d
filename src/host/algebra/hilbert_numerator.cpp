// The numerator of a monomial ideal's Hilbert series, by Bigatti's pivots.

#include <algorithm>
#include <bit>

#include "algebra/flint_integer.hpp"
#include "algebra/monomial_ideal.hpp"

namespace escalier::algebra {
namespace {

/// No monomial is ever copied. Each stands for its quotient by the pivots that have been divided
/// out on the way here.
class Pivoting {
 public:
  struct Generator {
    MonomialView powers;
    std::uint64_t mask;  ///< A bit for each variable that is left of it, modulo 64.
  };
  using Generators = std::vector<Generator>;
  /// Nonzero coefficients by increasing degree.
  using Series = std::vector<std::pair<std::uint64_t, FlintInteger>>;

  Pivoting(Variable variables, const kernels::Workers& workers)
      : workers_(workers), divided_(variables), parent_(variables), counts_(variables) {}

  [[nodiscard]] Generator generator(MonomialView powers) const {
    std::uint64_t mask = 0;
    for (const Power& power : powers) {
      mask |= left_of(power) > 0 ? std::uint64_t{1} << (power.variable % 64) : 0;
    }
    return {powers, mask};
  }

  /// The generators must be minimal. Groups that share no variable multiply.
  Series numerator(Generators generators) {
    workers_.poll();
    std::vector<std::pair<Variable, Generator>> grouped = by_group(generators);
    Series product;
    product.emplace_back(0, Integer(1));
    for (auto first = grouped.begin(), last = first; first != grouped.end(); first = last) {
      generators.clear();
      for (; last != grouped.end() && last->first == first->first; ++last) {
        generators.push_back(last->second);
      }
      if (generators.size() == 1) {
        product = sum(product, product, degree_of(generators[0]), FlintInteger(-1));
        continue;
      }
      Series own = of_connected(generators);
      if (first == grouped.begin()) {
        product = std::move(own);
        continue;
      }
      for (const Series before = std::exchange(product, {}); const auto& [degree, factor] : own) {
        workers_.poll();
        product = sum(product, before, degree, factor);
      }
    }
    return product;
  }

 private:
  /// a + factor t^shift b
  static Series sum(const Series& a, const Series& b, std::uint64_t shift,
                    const FlintInteger& factor) {
    Series all;
    all.reserve(a.size() + b.size());
    for (auto i = a.begin(), j = b.begin(); i != a.end() || j != b.end();) {
      const std::uint64_t degree = j == b.end() || (i != a.end() && i->first < j->first + shift)
                                       ? i->first
                                       : j->first + shift;
      FlintInteger coefficient;
      if (i != a.end() && i->first == degree) {
        fmpz_set(coefficient.get(), (i++)->second.get());
      }
      if (j != b.end() && j->first + shift == degree) {
        fmpz_addmul(coefficient.get(), factor.get(), (j++)->second.get());
      }
      if (!coefficient.is_zero()) {
        all.emplace_back(degree, std::move(coefficient));
      }
    }
    return all;
  }

  [[nodiscard]] Exponent left_of(Power power) const {
    return power.exponent - std::min(power.exponent, divided_[power.variable]);
  }

  [[nodiscard]] std::uint64_t degree_of(const Generator& generator) const {
    std::uint64_t degree = 0;
    for (const Power& power : generator.powers) {
      degree += left_of(power);
    }
    return degree;
  }

  [[nodiscard]] bool divides(const Generator& divisor, const Generator& multiple) const {
    return (divisor.mask & ~multiple.mask) == 0 &&
           std::ranges::all_of(divisor.powers, [&](Power power) {
             return left_of(power) == 0 ||
                    power.exponent <= exponent_of(multiple.powers, power.variable);
           });
  }

  Variable root(Variable variable) {
    while (parent_[variable] != variable) {
      variable = parent_[variable] = parent_[parent_[variable]];
    }
    return variable;
  }

  /// Each with a variable that names its group, and sorted by that.
  std::vector<std::pair<Variable, Generator>> by_group(const Generators& generators) {
    std::vector<std::pair<Variable, Generator>> grouped;
    grouped.reserve(generators.size());
    for (const Generator& generator : generators) {
      for (const Power& power : generator.powers) {
        parent_[power.variable] = power.variable;
      }
    }
    for (const Generator& generator : generators) {
      std::optional<Variable> joined;
      for (const Power& power : generator.powers) {
        if (left_of(power) > 0) {
          const Variable own = root(power.variable);
          parent_[own] = joined.emplace(joined.value_or(own));
        }
      }
      grouped.emplace_back(joined.value_or(0), generator);
    }
    for (auto& entry : grouped) {
      entry.first = root(entry.first);
    }
    std::ranges::sort(grouped, {}, &std::pair<Variable, Generator>::first);
    return grouped;
  }

  /// The median power of the variable that most generators with several variables hold.
  Power choose_pivot(const Generators& generators) {
    const auto for_each_mixed = [&](const auto& visit) {
      for (const Generator& generator : generators) {
        const auto is_left = [&](Power power) { return left_of(power) > 0; };
        if (!std::has_single_bit(generator.mask) ||
            std::ranges::count_if(generator.powers, is_left) > 1) {
          for (const Power& power : generator.powers) {
            is_left(power) ? visit(power) : void();
          }
        }
      }
    };
    Variable best = 0;
    for_each_mixed([&](Power power) {
      best = ++counts_[power.variable] > counts_[best] ? power.variable : best;
    });
    exponents_.clear();
    for_each_mixed([&](Power power) {
      counts_[power.variable] = 0;
      exponents_.insert(exponents_.end(), power.variable == best ? 1 : 0, power.exponent);
    });
    const auto median = exponents_.begin() + std::ssize(exponents_) / 2;
    std::ranges::nth_element(exponents_, median);
    return {best, *median};
  }

  /// By the exact sequence of a pivot p: N(I) = N(I + p) + t^deg(p) N(I : p).
  Series of_connected(const Generators& generators) {
    const Power pivot = choose_pivot(generators);
    const Exponent degree = left_of(pivot);
    Generators with_pivot{generator({&pivot, 1})};
    Generators quotients;
    Generators others;
    const Exponent before = std::exchange(divided_[pivot.variable], pivot.exponent);
    for (const Generator& own : generators) {
      const Exponent exponent = exponent_of(own.powers, pivot.variable);
      with_pivot.insert(with_pivot.end(), exponent < pivot.exponent ? 1 : 0, own);
      before < exponent&& exponent <= pivot.exponent ? quotients.push_back(generator(own.powers))
                                                     : others.push_back(own);
    }
    // Only a generator that has lost the variable can now divide another.
    std::ranges::sort(quotients, {}, [&](const Generator& own) { return degree_of(own); });
    std::size_t divisors = 0;
    const auto is_needed = [&](const Generator& own) {
      return std::none_of(quotients.data(), quotients.data() + divisors,
                          [&](const Generator& divisor) { return divides(divisor, own); });
    };
    for (const Generator& own : quotients) {
      if (is_needed(own)) {
        quotients[divisors++] = own;
      }
    }
    quotients.resize(divisors);
    std::ranges::copy_if(others, std::back_inserter(quotients), is_needed);
    const Series of_quotient = numerator(std::move(quotients));
    divided_[pivot.variable] = before;
    return sum(numerator(std::move(with_pivot)), of_quotient, degree, FlintInteger(1));
  }

  const kernels::Workers& workers_;
  std::vector<Exponent> divided_;  ///< By variable.
  // Scratch memory.
  std::vector<Variable> parent_;
  std::vector<std::size_t> counts_;
  std::vector<Exponent> exponents_;
};

}  // namespace

HilbertNumerator numerator_of_minimal(const std::vector<Monomial>& generators,
                                      const kernels::Workers& workers) {
  Variable variables = 1;
  for (const Monomial& generator : generators) {
    variables = std::max(variables, generator.empty() ? 0 : generator.back().variable + 1);
  }
  Pivoting pivoting(variables, workers);
  Pivoting::Generators all;
  for (const Monomial& generator : generators) {
    all.push_back(pivoting.generator(generator));
  }
  HilbertNumerator numerator;
  for (const auto& [degree, coefficient] : pivoting.numerator(std::move(all))) {
    numerator.emplace_hint(numerator.end(), degree, from_flint(coefficient.get()));
  }
  return numerator;
}

}  // namespace escalier::algebra
