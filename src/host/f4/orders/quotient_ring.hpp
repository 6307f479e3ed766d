#pragma once

#include <map>
#include <optional>
#include <vector>

#include "f4/trace/run.hpp"

namespace escalier::f4 {

/// The quotient by an ideal of dimension zero, as a vector space with multiplications.
///
/// A vector is `dimension()` consecutive values in the run's store: the coefficients of the
/// standard monomials, by decreasing monomial.
class QuotientRing {
 public:
  /// `basis` is reduced, and `standard` are its standard monomials, in any order.
  QuotientRing(Run& run, StoredBasis& basis, std::vector<algebra::Monomial> standard);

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
  /// Copies the coordinates of such a monomial into a new vector of the store, and returns where.
  std::optional<kernels::Position> vector_of(const algebra::Monomial& monomial);

  /// A new vector: this one times the variable.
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

  /// Times a variable, most standard monomials stay standard, so their coordinates only move. The
  /// others land on the border, and contribute their normal forms: a dense product.
  struct DenseMultiplication {
    std::vector<kernels::Column> border;      ///< The coordinates that land on the border.
    std::vector<kernels::Column> moved_from;  ///< By coordinate; `none` if nothing moves there.
    kernels::Position normal_forms = 0;       ///< One vector for each of `border`.
  };
  /// Where the normal forms are mostly zeros, they stay the sparse rows that they are. They are the
  /// reducers of a matrix whose one source is the vector, with its lead in a spare column 0.
  using Multiplication = std::variant<DenseMultiplication, kernels::Matrix>;

  Multiplication multiplication(Variable variable);
  [[nodiscard]] kernels::Matrix sparse_multiplication(
      const std::vector<algebra::Monomial>& products) const;

  Run& run_;
  StoredBasis& basis_;
  std::vector<algebra::Monomial> standard_;
  MonomialMap<kernels::Column> coordinate_;
  MonomialMap<PolynomialId> reducers_;  ///< By lead; their tails are standard.
  std::map<Variable, Multiplication> multiplications_;
};

}  // namespace escalier::f4
