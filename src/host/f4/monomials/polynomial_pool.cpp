#include "f4/monomials/polynomial_pool.hpp"

#include <numeric>

#include "f4/monomials/monomial_sort.hpp"

namespace escalier::f4 {
namespace {

Exponent largest_exponent(const algebra::PolynomialViews& generators) {
  Exponent largest = 0;
  for (const algebra::PolynomialView generator : generators) {
    generator.for_each([&](const algebra::Term& term) {
      for (const algebra::Power& power : term.monomial) {
        largest = std::max(largest, power.exponent);
      }
    });
  }
  return largest;
}

}  // namespace

// Widening costs one matrix built twice, so the first packing is tight.
PolynomialPool::PolynomialPool(algebra::MonomialOrder monomial_order, Exponent largest)
    : order(std::move(monomial_order)),
      packing(order.variables(), std::max<Exponent>(3, largest), order.components()),
      leads(packing.words()),
      monomials(packing.words()) {}

PolynomialPool::PolynomialPool(const algebra::MonomialOrder& monomial_order,
                               const algebra::PolynomialViews& generators)
    : PolynomialPool(monomial_order, largest_exponent(generators)) {
  for (const algebra::PolynomialView generator : generators) {
    const std::size_t first = monomials.size();
    generator.for_each([&](const algebra::Term& term) {
      packing.pack(term.monomial,
                   leads.size() == tails.size() ? leads.extend() : monomials.extend());
    });
    tails.push_back({static_cast<SupportId>(supports.size()), 0, first});
    supports.push_back({first, static_cast<std::uint32_t>(generator.size() - 1), false});
  }
}

algebra::Monomial PolynomialPool::lead(PolynomialId id) const {
  algebra::Monomial monomial;
  packing.unpack(leads[id], monomial);
  return monomial;
}

std::vector<algebra::Monomial> PolynomialPool::terms(PolynomialId id) const {
  std::vector<algebra::Monomial> unpacked{lead(id)};
  for (std::size_t i = 0; i < tail_length(id); ++i) {
    packing.unpack(tail_monomials(id) + i * packing.words(), unpacked.emplace_back());
  }
  return unpacked;
}

PolynomialId PolynomialPool::add(std::span<const algebra::Monomial> terms,
                                 std::uint64_t coefficients) {
  for (const algebra::Monomial& monomial : terms) {
    for (const algebra::Power& power : monomial) {
      while (power.exponent > packing.largest()) {
        widen();
      }
    }
  }
  tails.push_back({static_cast<SupportId>(supports.size()), 0, coefficients});
  supports.push_back({monomials.size(), static_cast<std::uint32_t>(terms.size() - 1), false});
  packing.pack(terms[0], leads.extend());
  for (const algebra::Monomial& monomial : terms.subspan(1)) {
    packing.pack(monomial, monomials.extend());
  }
  return size() - 1;
}

std::vector<PolynomialId> PolynomialPool::all() const {
  std::vector<PolynomialId> ids(size());
  std::iota(ids.begin(), ids.end(), 0);
  return ids;
}

std::vector<algebra::Monomial> PolynomialPool::unpacked_leads(
    std::span<const PolynomialId> ids) const {
  std::vector<algebra::Monomial> unpacked(ids.size());
  std::ranges::transform(ids, unpacked.begin(), [&](PolynomialId id) { return lead(id); });
  return unpacked;
}

PackedMonomials PolynomialPool::leads_of(std::span<const PolynomialId> ids) const {
  PackedMonomials chosen(packing.words());
  for (const PolynomialId id : ids) {
    chosen.push_back(leads[id]);
  }
  return chosen;
}

std::vector<PolynomialId> PolynomialPool::by_decreasing_lead(
    std::span<const PolynomialId> ids) const {
  std::vector<PolynomialId> sorted;
  for (const std::uint32_t index :
       sort_decreasing(leads_of(ids)[0], ids.size(), packing, order, kernels::Workers())) {
    sorted.push_back(ids[index]);
  }
  return sorted;
}

void PolynomialPool::widen() {
  const Packing wider = packing.widened();
  leads.repack(packing, wider);
  monomials.repack(packing, wider);
  packing = wider;
}

}  // namespace escalier::f4
