#pragma once

#include <map>
#include <optional>
#include <vector>

#include "f4/run.hpp"

namespace escalier::f4 {

/// The quotient by an ideal of dimension zero, as a vector space with multiplications.
///
/// A vector is `dimension()` consecutive values in the run's store: the coefficients of the
/// standard monomials, by decreasing monomial.
class QuotientRing {
 public:
  /// `basis` is reduced, and `standard` are its standard monomials, in any order.
  QuotientRing(Run& run, Found& basis, std::vector<algebra::Monomial> standard);

  [[nodiscard]] kernels::Column dimension() const {
    return static_cast<kernels::Column>(standard_.size());
  }

  /// Absent for a monomial that is not standard.
  [[nodiscard]] std::optional<kernels::Column> coordinate(const algebra::Monomial& monomial) const;
  /// The standard monomials times a variable. Their vectors are known from then on.
  std::vector<algebra::Monomial> multiples(Variable variable);

  /// Where the store has the negated coordinates of a monomial that is standard, a lead, or one of
  /// those multiples; absent for any other.
  [[nodiscard]] std::optional<kernels::Buffer<kernels::Position>> negated_origins(
      const algebra::Monomial& monomial) const;
  /// Gathers those.
  std::optional<kernels::Position> vector_of(const algebra::Monomial& monomial);

  kernels::Position multiply(Variable variable, kernels::Position vector);

 private:
  struct Greater {
    const algebra::MonomialOrder* order;
    bool operator()(const algebra::Monomial& a, const algebra::Monomial& b) const {
      return order->less(b, a);
    }
  };
  template <class Value>
  using MonomialMap = std::map<algebra::Monomial, Value, Greater>;

  /// The reducers of one variable's multiplication. Column 0 holds the sources' leads, and the
  /// first pattern is where the variable takes the standard monomials.
  kernels::Matrix multiplication(Variable variable);

  Run& run_;
  Found& basis_;
  std::vector<algebra::Monomial> standard_;
  MonomialMap<kernels::Column> coordinate_;
  MonomialMap<PolynomialId> reducers_;  ///< By lead; their tails are standard.
  std::map<Variable, kernels::Matrix> multiplications_;
};

}  // namespace escalier::f4
