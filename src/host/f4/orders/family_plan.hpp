#pragma once

#include <optional>

#include "f4/trace/computation.hpp"
#include "f4/trace/planned_computation.hpp"

namespace escalier::f4 {

/// A plan for a family of systems with the same terms, modulo a prime.
///
/// It is learned on a general member in a large field, and must then replay to the same result as
/// an independent run on another. Its steps are thus identities on the family, and hold wherever
/// the leads and the pivots are not zero.
class FamilyPlan {
 public:
  /// One coefficient for each term of the model. No leading one is zero.
  struct Member {
    algebra::FiniteField field;
    std::vector<algebra::Integer> coefficients;
  };
  using Question = std::function<Computation(const algebra::PolynomialViews&)>;

  /// The model's polynomials are nonzero, with terms in order. Their coefficients do not matter.
  /// `prime` is that of the instances.
  FamilyPlan(algebra::Polynomials model, const Question& question,
             const std::function<Member()>& draw, const algebra::Integer& prime,
             const Context& context);
  /// For the bases of all systems with the model's terms.
  FamilyPlan(const algebra::MonomialOrder& order, const algebra::Polynomials& model,
             kernels::Residue prime, const Context& context);

  /// Whether pivots seldom vanish by chance modulo this prime, and the lanes can take it.
  static bool suits_the_lanes(const algebra::Integer& prime) {
    return prime > 1 << 14 && algebra::fits_a_word(prime);
  }

  [[nodiscard]] std::size_t terms() const { return terms_; }

  /// Instances are `terms()` residues each. The result of one that departs from the plan is absent.
  /// The plan must outlive the results.
  using Results = std::vector<std::optional<algebra::PolynomialList>>;
  [[nodiscard]] Results apply(std::span<const kernels::Residue> coefficients,
                              kernels::Residue prime, const Context& context) const;
  /// For a prime that is no word.
  [[nodiscard]] Results apply(std::span<const algebra::Integer> coefficients,
                              const algebra::FiniteField& field, const Context& context) const;

  /// The model with these coefficients, some of which may be zero.
  template <class Number>
  [[nodiscard]] algebra::Polynomials system(std::span<const Number> coefficients) const {
    algebra::Polynomials polynomials = model_;
    const Number* next = coefficients.data();
    for (algebra::Polynomial& polynomial : polynomials) {
      for (algebra::Term& term : polynomial) {
        term.coefficient = *next++;
      }
    }
    return polynomials;
  }

 private:
  using StoreMaker = std::function<std::unique_ptr<CoefficientStore>(std::size_t, const Machine&)>;

  [[nodiscard]] Results apply_with_pivoting(std::size_t count, const StoreMaker& store_for,
                                            const Context& context) const;
  [[nodiscard]] algebra::PolynomialList result_of(kernels::Buffer<kernels::Residue> image) const;

  algebra::Polynomials model_;
  std::size_t terms_ = 0;
  bool pivots_ = false;
  PlannedComputation planned_;
  algebra::PolynomialTable shape_;
};

}  // namespace escalier::f4
