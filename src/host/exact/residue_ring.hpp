#pragma once

#include "algebra/coefficient_ring.hpp"
#include "exact/list_division.hpp"

namespace escalier::exact {

/// Polynomials over Z/n. Each question is put over Z, with n as one more polynomial, or one more in
/// each component of a module. Coefficients come back in [0, n).
class ResidueRing {
 public:
  ResidueRing(algebra::Integer modulus, const algebra::MonomialOrder& order,
              const kernels::Workers& workers);

  using Engine = std::function<algebra::ExactBasis(const algebra::Polynomials&)>;

  /// The strong basis over Z that the engine finds, less n itself.
  [[nodiscard]] algebra::ExactBasis basis(algebra::Polynomials generators,
                                          const Engine& engine) const;
  [[nodiscard]] std::vector<Division> divide(const algebra::Fractions& divisors,
                                             const algebra::Fractions& targets) const;
  /// A pair of a polynomial with itself stands for its multiple that kills its lead.
  [[nodiscard]] std::optional<Witness> find_witness(const algebra::Fractions& list) const;

 private:
  [[nodiscard]] algebra::Polynomial times(algebra::Polynomial polynomial,
                                          const algebra::Integer& factor) const;
  /// Multiplies each by a unit, so that its lead divides n, and appends the relations. A leading
  /// coefficient then divides over Z every number that it divides modulo n.
  algebra::Fractions lifted(const algebra::Fractions& list,
                            std::vector<algebra::Integer>& units) const;

  algebra::Integer modulus_;
  algebra::Arithmetic<algebra::AnyField> arithmetic_;
  const kernels::Workers& workers_;
  algebra::Polynomials relations_;
};

}  // namespace escalier::exact
