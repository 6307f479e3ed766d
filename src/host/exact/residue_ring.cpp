#include "exact/residue_ring.hpp"

namespace escalier::exact {

using algebra::CoefficientRing;
using algebra::Fractions;
using algebra::Integer;
using algebra::Polynomial;

ResidueRing::ResidueRing(Integer modulus, const algebra::MonomialOrder& order,
                         const kernels::Workers& workers)
    : modulus_(std::move(modulus)), arithmetic_({}, order, workers), workers_(workers) {
  for (algebra::Variable component = 0; component < order.components(); ++component) {
    relations_.push_back({{{{component, 1}}, modulus_}});
  }
  if (relations_.empty()) {
    relations_.push_back({{{}, modulus_}});
  }
}

Polynomial ResidueRing::times(Polynomial polynomial, const Integer& factor) const {
  for (algebra::Term& term : polynomial) {
    Integer& value = term.coefficient.get_num();
    value *= factor;
    mpz_mod(value.get_mpz_t(), value.get_mpz_t(), modulus_.get_mpz_t());
  }
  std::erase_if(polynomial, [](const algebra::Term& term) { return term.coefficient == 0; });
  return polynomial;
}

Fractions ResidueRing::lifted(const Fractions& list, std::vector<Integer>& units) const {
  Fractions all;
  for (const algebra::Fraction& member : list) {
    const Polynomial reduced = times(arithmetic_.collect(member.numerator), 1);
    Integer& unit = units.emplace_back(1);
    if (!reduced.empty()) {
      const Integer common = gcd(reduced[0].coefficient.get_num(), modulus_);
      const Integer rest = modulus_ / common;
      unit = reduced[0].coefficient.get_num() / common;
      mpz_invert(unit.get_mpz_t(), unit.get_mpz_t(), rest.get_mpz_t());
      while (gcd(unit, modulus_) != 1) {
        unit += rest;
      }
    }
    all.push_back({times(reduced, unit), {}});
  }
  for (const Polynomial& relation : relations_) {
    all.push_back({relation, {}});
  }
  return all;
}

algebra::ExactBasis ResidueRing::basis(algebra::Polynomials generators,
                                       const Engine& engine) const {
  for (Polynomial& generator : generators) {
    generator = times(std::move(generator), 1);
  }
  std::erase_if(generators, [](const Polynomial& generator) { return generator.empty(); });
  generators.insert(generators.begin(), relations_.begin(), relations_.end());
  algebra::ExactBasis found = engine(generators);
  std::erase_if(found.elements,
                [&](const Polynomial& element) { return times(element, 1).empty(); });
  return found;
}

std::vector<Division> ResidueRing::divide(const Fractions& divisors,
                                          const Fractions& targets) const {
  std::vector<Integer> units;
  std::vector<Division> divisions = exact::divide(arithmetic_.order(), CoefficientRing::integers(),
                                                  lifted(divisors, units), targets, workers_);
  for (Division& division : divisions) {
    division.quotients.resize(divisors.size());
    for (std::size_t i = 0; i < divisors.size(); ++i) {
      division.quotients[i].numerator = times(std::move(division.quotients[i].numerator), units[i]);
    }
  }
  return divisions;
}

std::optional<Witness> ResidueRing::find_witness(const Fractions& list) const {
  std::vector<Integer> units;
  std::optional<Witness> witness = exact::find_witness(
      arithmetic_.order(), CoefficientRing::integers(), lifted(list, units), workers_);
  if (witness) {
    witness->second = witness->second < list.size() ? witness->second : witness->first;
    for (algebra::Fraction* part : {&witness->s_polynomial, &witness->remainder}) {
      part->numerator = times(std::move(part->numerator), 1);
    }
  }
  return witness;
}

}  // namespace escalier::exact
