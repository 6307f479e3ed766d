#pragma once

#include "algebra/coefficient_ring.hpp"
#include "f4/core/derivation.hpp"

namespace escalier::f4 {

/// A derivation, and what `polynomials_of` it were lifted to. Over a number field they are flat.
struct DerivedBasis {
  Derivation derivation;
  algebra::PolynomialTable polynomials;

  /// The places of the reduced basis among the polynomials, by increasing lead. Absent if they do
  /// not have the derivation's leads.
  [[nodiscard]] std::optional<std::vector<std::size_t>> basis() const;
  /// Drops the other polynomials.
  algebra::PolynomialTable take_basis() &&;
};

/// Over Q or a number field, checks each step exactly, which shows that the basis lies in the ideal
/// of the generators, and then checks that nothing is missing. Returns the name of the argument.
std::optional<std::string_view> prove_derived(const algebra::MonomialOrder& order,
                                              const algebra::CoefficientRing& field,
                                              const algebra::Polynomials& generators,
                                              const DerivedBasis& guess, const Context& context);

}  // namespace escalier::f4
