#pragma once

#include <set>

#include "algebra/monomial_ideal.hpp"
#include "f4/core/pair_set.hpp"

// Knowing that pairs reduce to zero without reducing them.
//
// Let J be the ideal of the homogenized generators, of degrees d_i. Its Hilbert series is at least
// that of a complete intersection, whose numerator is the product of the 1 - t^d_i, in the first
// degree where the two differ (Froberg). The leading monomials found so far lie in J's, as long as
// no element has come out with a lower degree than its matrix, so their series is at least J's. If
// it equals the complete intersection's up to some degree, all three are equal that far: the basis
// lacks nothing there, and the remaining pairs of that degree reduce to zero.
//
// This skips the matrices that signatures would skip entirely on a regular sequence. On other input
// the series soon part for good, and from then on it costs nothing.

namespace escalier::f4 {

/// The leads, with each exponent multiplied by its weight in the pool's graded order. Their usual
/// Hilbert numerator is the weighted one of the leads.
std::vector<algebra::Monomial> stretched_leads(const PolynomialPool& pool,
                                               std::span<const PolynomialId> ids);

class HilbertBound {
 public:
  HilbertBound(const PolynomialPool& pool, std::span<const PolynomialId> generators,
               kernels::Workers workers);

  /// Takes note of a matrix's new elements.
  void add(const Selection& selection, std::span<const PolynomialId> found);
  /// Whether it is certain that the minimal basis lacks no lead up to this degree.
  bool is_complete(Degree degree, std::span<const PolynomialId> basis);

 private:
  [[nodiscard]] Degree degree_of(PolynomialId id) const {
    return grading_.degree(pool_.packing, pool_.leads[id]);
  }

  const PolynomialPool& pool_;
  kernels::Workers workers_;
  Grading grading_;
  bool applies_;
  std::multiset<Degree> degrees_;  ///< Of the generators.
  PolynomialId counted_ = 0;
  algebra::GrowingSeries series_;
};

}  // namespace escalier::f4
