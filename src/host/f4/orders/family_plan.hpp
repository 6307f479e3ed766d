#pragma once

#include <optional>

#include "algebra/polynomial_table.hpp"
#include "f4/trace/planned_computation.hpp"

namespace escalier::f4 {

/// A plan for all systems with the same terms, modulo any prime.
///
/// It is learned with random coefficients at a large prime, and must then replay to the same basis
/// as an independent run on others, at another. Its steps are thus identities between rational
/// functions of the coefficients, and hold wherever the leads and the pivots are not zero.
class FamilyPlan {
 public:
  /// The model's polynomials are nonzero, with terms in order. Their coefficients do not matter.
  FamilyPlan(const algebra::MonomialOrder& order, algebra::Polynomials model,
             const Context& context);

  [[nodiscard]] std::size_t terms() const { return terms_; }

  /// Instances are `terms()` residues each. The image of one that departs from the plan is absent.
  [[nodiscard]] std::vector<kernels::Image> apply(std::span<const kernels::Residue> coefficients,
                                                  kernels::Residue prime,
                                                  const Context& context) const;

  /// The basis that an image stands for. The plan must outlive it.
  [[nodiscard]] algebra::PolynomialList basis(kernels::Buffer<kernels::Residue> image) const;

  /// The model with these coefficients, some of which may be zero.
  [[nodiscard]] algebra::Polynomials system(std::span<const kernels::Residue> coefficients) const;

 private:
  algebra::Polynomials model_;
  std::size_t terms_ = 0;
  PlannedComputation planned_;
  algebra::PolynomialTable shape_;
};

}  // namespace escalier::f4
