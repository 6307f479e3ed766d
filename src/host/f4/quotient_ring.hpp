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

  /// The vector of a monomial that is standard or a lead; absent for any other.
  std::optional<kernels::Position> vector_of(const algebra::Monomial& monomial);

  /// Multiplies `count` consecutive vectors by a variable.
  kernels::Position multiply(Variable variable, kernels::Position vectors, std::uint32_t count = 1);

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
  /// Makes sure that `reducers_` has each of these decreasing monomials, none of them standard.
  void cover(std::span<const algebra::Monomial> monomials);

  Run& run_;
  Found& basis_;
  std::vector<algebra::Monomial> standard_;
  MonomialMap<kernels::Column> coordinate_;
  MonomialMap<PolynomialId> reducers_;  ///< By lead; their tails are standard.
  std::map<Variable, kernels::Matrix> multiplications_;
};

}  // namespace escalier::f4
