#pragma once

#include <map>
#include <set>

#include "algebra/decreasing.hpp"
#include "f4/trace/context.hpp"

namespace escalier::instances {

using algebra::Decreasing;
using MonomialSet = std::set<algebra::Monomial, Decreasing>;

using Places = std::map<algebra::Monomial, int, Decreasing>;

inline Places places_of(const std::vector<algebra::Monomial>& columns, Decreasing order) {
  Places places(order);
  for (const algebra::Monomial& monomial : columns) {
    places.emplace(monomial, static_cast<int>(places.size()));
  }
  return places;
}

struct Multiple {
  std::size_t equation = 0;
  algebra::Monomial factor;
};

/// Linear algebra on multiples of some equations, modulo a word prime. Throws LimitError if a
/// matrix is too large to be dense.
class MacaulayMatrix {
 public:
  MacaulayMatrix(const algebra::Polynomials& equations, std::vector<Multiple> rows,
                 const algebra::MonomialOrder& order, const algebra::Integer& prime,
                 const f4::Context& context);

  [[nodiscard]] const MonomialSet& monomials() const { return monomials_; }

  /// Independent rows whose span holds the targets, with the lowest preferred. There must be such.
  [[nodiscard]] std::vector<Multiple> rows_that_give(const algebra::Polynomials& targets) const;
  /// The first monomials outside the set whose columns span all columns outside it.
  [[nodiscard]] MonomialSet pivots_outside(const MonomialSet& kept) const;
  /// The monomials that are combinations of these modulo the rows, and these themselves.
  [[nodiscard]] MonomialSet expressible_by(const MonomialSet& basis) const;

 private:
  /// The reduced echelon form of the rows in these columns, or of the transpose.
  [[nodiscard]] std::vector<kernels::SparseRow> echelon_form(
      const algebra::Polynomials& rows, const std::vector<algebra::Monomial>& columns,
      bool is_transposed) const;
  [[nodiscard]] std::vector<algebra::Monomial> outside(const MonomialSet& kept) const;

  std::vector<Multiple> multiples_;  ///< By increasing lead.
  algebra::Polynomials rows_;
  MonomialSet monomials_;
  kernels::Modulus modulus_;
  const f4::Context& context_;
};

}  // namespace escalier::instances
