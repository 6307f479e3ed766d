#include "f4/repository.hpp"

#include "f4/monomial_sort.hpp"

namespace escalier::f4 {
namespace {

/// Widening costs one matrix built twice, so the first packing is tight.
Packing first_packing(Variable variables, const algebra::Polynomials& generators) {
  Exponent largest = 3;
  for (const algebra::Polynomial& generator : generators) {
    for (const algebra::Term& term : generator) {
      for (const algebra::Power& power : term.monomial) {
        largest = std::max(largest, power.exponent);
      }
    }
  }
  return {variables, largest};
}

}  // namespace

Repository::Repository(algebra::MonomialOrder monomial_order,
                       const algebra::Polynomials& generators)
    : order(std::move(monomial_order)),
      packing(first_packing(order.variables(), generators)),
      leads(packing.words()),
      monomials(packing.words()) {
  for (const algebra::Polynomial& generator : generators) {
    const std::size_t first = monomials.size();
    packing.pack(generator[0].monomial, leads.extend());
    for (const algebra::Term& term : std::span(generator).subspan(1)) {
      packing.pack(term.monomial, monomials.extend());
    }
    tails.push_back({static_cast<SupportId>(supports.size()), 0, first});
    supports.push_back({first, static_cast<std::uint32_t>(generator.size() - 1), false});
  }
}

PackedMonomials Repository::leads_of(std::span<const PolynomialId> ids) const {
  PackedMonomials chosen(packing.words());
  for (const PolynomialId id : ids) {
    chosen.push_back(leads[id]);
  }
  return chosen;
}

std::vector<PolynomialId> Repository::by_decreasing_lead(std::span<const PolynomialId> ids) const {
  std::vector<PolynomialId> sorted;
  for (const std::uint32_t index :
       sort_decreasing(leads_of(ids)[0], ids.size(), packing, order, kernels::Workers())) {
    sorted.push_back(ids[index]);
  }
  return sorted;
}

void Repository::widen() {
  const Packing wider = packing.widened();
  leads.repack(packing, wider);
  monomials.repack(packing, wider);
  packing = wider;
}

}  // namespace escalier::f4
