#include "exact/critical_pairs.hpp"

#include "exact/deduction.hpp"
#include "exact/dividend.hpp"

namespace escalier::exact {
namespace {

using algebra::Certificate;
using algebra::Integer;

/// Over a field, the coefficient counts as 1.
struct LeadingTerm {
  algebra::Monomial monomial;
  Integer coefficient;

  [[nodiscard]] bool divides(const LeadingTerm& other) const {
    return algebra::divides(monomial, other.monomial) && other.coefficient % coefficient == 0;
  }
  [[nodiscard]] LeadingTerm lcm_with(const LeadingTerm& other) const {
    return {algebra::lcm(monomial, other.monomial), lcm(coefficient, other.coefficient)};
  }
  [[nodiscard]] bool is_coprime_to(const LeadingTerm& other) const {
    return algebra::coprime(monomial, other.monomial) && gcd(coefficient, other.coefficient) == 1;
  }
  bool operator==(const LeadingTerm&) const = default;
};

/// Adds the pairs that link all leads which divide this lcm.
void link(const std::vector<LeadingTerm>& leads, const LeadingTerm& term,
          std::vector<Certificate::Pair>& pairs) {
  std::vector<std::size_t> below;
  for (std::size_t i = 0; i < leads.size(); ++i) {
    if (leads[i].divides(term)) {
      below.push_back(i);
    }
  }
  std::vector<std::size_t> part = below;
  for (std::size_t i = 0; i < below.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (const LeadingTerm& a = leads[below[i]], &b = leads[below[j]];
          part[i] != part[j] && (a.is_coprime_to(b) || a.lcm_with(b) != term)) {
        const auto [kept, joined] = std::minmax({part[i], part[j]});
        std::ranges::replace(part, joined, kept);
      }
    }
  }
  for (std::size_t i = 1; i < below.size(); ++i) {
    if (part[i] == below[i]) {
      pairs.push_back({below[0], below[i], {}});
    }
  }
}

std::vector<Certificate::Pair> needed_pairs(const std::vector<LeadingTerm>& leads,
                                            const algebra::MonomialOrder& order,
                                            const kernels::Workers& workers) {
  std::vector<LeadingTerm> lcms;
  for (std::size_t i = 0; i < leads.size(); ++i) {
    workers.poll();
    for (std::size_t j = 0; j < i; ++j) {
      lcms.push_back(leads[i].lcm_with(leads[j]));
    }
  }
  std::ranges::sort(lcms, [&](const LeadingTerm& a, const LeadingTerm& b) {
    return a.monomial == b.monomial ? a.coefficient < b.coefficient
                                    : order.less(a.monomial, b.monomial);
  });
  lcms.erase(std::unique(lcms.begin(), lcms.end()), lcms.end());
  std::vector<Certificate::Pair> pairs;
  for (const LeadingTerm& term : lcms) {
    workers.poll();
    link(leads, term, pairs);
  }
  return pairs;
}

}  // namespace

std::optional<algebra::Combination> quotients(
    const algebra::Polynomial& polynomial, const algebra::Polynomials& basis,
    const algebra::CoefficientRing& ring,
    const algebra::Arithmetic<algebra::AnyField>& arithmetic) {
  const bool is_integral = ring.is(algebra::CoefficientRing::Kind::integers);
  algebra::Combination sum;
  for (Dividend rest(arithmetic, polynomial); !rest.is_done();) {
    const auto divisor = std::ranges::find_if(basis, [&](const algebra::Polynomial& element) {
      return algebra::divides(element[0].monomial, rest.top()) &&
             (!is_integral ||
              rest.top_coefficient().get_num() % element[0].coefficient.get_num() == 0);
    });
    if (divisor == basis.end()) {
      return std::nullopt;
    }
    algebra::Term factor = rest.cancel_top(*divisor);
    factor.coefficient = arithmetic.field().negate(factor.coefficient);
    sum.push_back({static_cast<std::size_t>(divisor - basis.begin()), {std::move(factor)}});
  }
  return collected(std::move(sum), arithmetic);
}

std::optional<std::vector<Certificate::Pair>> critical_pairs(const algebra::Polynomials& basis,
                                                             const algebra::CoefficientRing& ring,
                                                             const algebra::MonomialOrder& order,
                                                             const kernels::Workers& workers) {
  const bool is_integral = ring.is(algebra::CoefficientRing::Kind::integers);
  std::vector<LeadingTerm> leads;
  for (const algebra::Polynomial& element : basis) {
    leads.push_back({element[0].monomial, is_integral ? element[0].coefficient.get_num() : 1});
  }
  std::vector<Certificate::Pair> pairs = needed_pairs(leads, order, workers);
  const algebra::Arithmetic arithmetic(ring.numbers(), order, workers);
  std::atomic<bool> all_vanish = true;
  workers.for_each(pairs.size(), [&](std::size_t index, unsigned) {
    Certificate::Pair& pair = pairs[index];
    const LeadingTerm term = leads[pair.first].lcm_with(leads[pair.second]);
    const auto half = [&](const algebra::Polynomial& element) {
      return arithmetic.scale(
          element, arithmetic.field().from_rational(term.coefficient / element[0].coefficient),
          algebra::quotient(term.monomial, element[0].monomial));
    };
    auto sum = quotients(arithmetic.subtract(half(basis[pair.first]), half(basis[pair.second])),
                         basis, ring, arithmetic);
    if (sum) {
      pair.sum = std::move(*sum);
    } else {
      all_vanish = false;
    }
  });
  return all_vanish ? std::optional(std::move(pairs)) : std::nullopt;
}

}  // namespace escalier::exact
