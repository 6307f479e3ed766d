#include "algebra/monomial_ideal.hpp"

#include <algorithm>
#include <limits>

namespace escalier::algebra {
namespace {

void minimalize(std::vector<Monomial>& generators) {
  struct Keyed {
    std::uint64_t degree;
    std::uint64_t mask;
    Monomial monomial;
  };
  std::vector<Keyed> keyed;
  for (Monomial& generator : generators) {
    std::uint64_t mask = 0;
    for (const Power& power : generator) {
      mask |= std::uint64_t{1} << (power.variable % 64);
    }
    keyed.push_back({degree(generator), mask, std::move(generator)});
  }
  std::ranges::sort(keyed, {}, &Keyed::degree);
  generators.clear();
  std::vector<std::uint64_t> masks;
  for (Keyed& candidate : keyed) {
    bool covered = false;
    for (std::size_t i = 0; i < masks.size() && !covered; ++i) {
      covered = (masks[i] & ~candidate.mask) == 0 && divides(generators[i], candidate.monomial);
    }
    if (!covered) {
      masks.push_back(candidate.mask);
      generators.push_back(std::move(candidate.monomial));
    }
  }
}

}  // namespace

void add_shifted(HilbertNumerator& sum, const HilbertNumerator& addend, std::uint64_t shift,
                 int sign) {
  for (const auto& [degree, coefficient] : addend) {
    const auto place = sum.try_emplace(degree + shift).first;
    if ((place->second += sign * coefficient) == 0) {
      sum.erase(place);
    }
  }
}

std::vector<Monomial> colon(std::span<const Monomial> generators, MonomialView divisor) {
  std::vector<Monomial> all;
  for (const Monomial& generator : generators) {
    all.push_back(quotient(generator, divisor));
  }
  minimalize(all);
  return all;
}

// With a_k the numerator's Taylor coefficients in 1 - t, it is the sum of a_k C(n + j, j) for
// j = variables - 1 - k, which Horner's rule takes from the greatest j down.
std::vector<Rational> hilbert_polynomial(const HilbertNumerator& numerator, Variable variables,
                                         std::int64_t offset) {
  HilbertNumerator terms = numerator;
  std::vector<Rational> sum;
  for (Variable k = 0; k < variables; ++k) {
    Integer taylor = 0;
    for (auto& [degree, term] : terms) {
      taylor += term;
      term = term * (Integer(k) - degree - offset) / (k + 1);
    }
    if (sum.empty() && taylor == 0) {
      continue;
    }
    sum.emplace_back(0);
    for (std::size_t power = sum.size(); power-- > 1;) {  // Times (n + j + 1) / (j + 1).
      sum[power] += sum[power - 1] / (variables - k);
    }
    sum[0] += taylor;
  }
  return sum;
}

HilbertNumerator hilbert_numerator(std::vector<Monomial> generators,
                                   const kernels::Workers& workers) {
  minimalize(generators);
  return numerator_of_minimal(generators, workers);
}

// N(I + m) = N(I) - t^deg(m) N(I : m). Past an estimated 50 generators, starting anew is quicker.
void GrowingSeries::add(const std::vector<Monomial>& generators, const kernels::Workers& workers) {
  if (generators.size() > 50) {
    generators_.insert(generators_.end(), generators.begin(), generators.end());
    numerator_ = hilbert_numerator(generators_, workers);
    return;
  }
  for (const Monomial& added : generators) {
    add_shifted(numerator_, numerator_of_minimal(colon(generators_, added), workers), degree(added),
                -1);
    generators_.push_back(added);
  }
}

// The codimension is the order to which the numerator vanishes at 1, and the degree is its first
// Taylor coefficient there, up to sign.
Growth growth_of(const HilbertNumerator& numerator, Variable variables) {
  HilbertNumerator terms = numerator;
  for (std::uint64_t order = 0; !numerator.empty(); ++order) {
    Integer sum = 0;
    for (auto& [degree, term] : terms) {
      sum += term;
      term = term * (Integer(order) - degree) / (order + 1);
    }
    if (sum != 0) {
      return {variables - static_cast<std::int64_t>(order), sum};
    }
  }
  return {};
}

// The series is then a polynomial, whose degree is the numerator's less the number of variables.
std::optional<std::uint64_t> corner_degree(const std::vector<Monomial>& generators,
                                           Variable variables, const kernels::Workers& workers) {
  std::vector<bool> has_power(variables);
  for (const Monomial& generator : generators) {
    if (generator.empty()) {
      return 0;
    }
    has_power[generator[0].variable] = has_power[generator[0].variable] || generator.size() == 1;
  }
  if (std::count(has_power.begin(), has_power.end(), false) > 0) {
    return std::nullopt;
  }
  return hilbert_numerator(generators, workers).rbegin()->first + 1 - variables;
}

std::uint64_t first_difference(const HilbertNumerator& a, const HilbertNumerator& b) {
  HilbertNumerator difference = a;
  add_shifted(difference, b, 0, -1);
  return difference.empty() ? std::numeric_limits<std::uint64_t>::max() : difference.begin()->first;
}

std::optional<std::vector<Monomial>> standard_monomials(const std::vector<Monomial>& generators,
                                                        Variable variables, std::size_t most,
                                                        const kernels::Workers& workers) {
  // Each monomial is reached once, by its last variable, and only a generator that ends in that
  // variable can be the first to divide it.
  std::vector<std::vector<MonomialView>> by_last(variables);
  std::vector<bool> bounded(variables);
  for (const Monomial& generator : generators) {
    if (generator.empty()) {
      return std::vector<Monomial>();
    }
    by_last[generator.back().variable].emplace_back(generator);
    if (generator.size() == 1) {
      bounded[generator[0].variable] = true;
    }
  }
  if (std::find(bounded.begin(), bounded.end(), false) != bounded.end()) {
    return std::nullopt;
  }
  std::vector<Monomial> standard{{}};
  for (std::size_t next = 0; next < standard.size(); ++next) {
    workers.poll();
    for (Variable variable = standard[next].empty() ? 0 : standard[next].back().variable;
         variable < variables; ++variable) {
      Monomial monomial = product(standard[next], Monomial{{variable, 1}});
      if (std::ranges::none_of(by_last[variable], [&](MonomialView generator) {
            return divides(generator, monomial);
          })) {
        standard.push_back(std::move(monomial));
      }
    }
    if (standard.size() > most) {
      return std::nullopt;
    }
  }
  return standard;
}

}  // namespace escalier::algebra
