#pragma once

#include <vector>

#include "f4/monomials/divisor_index.hpp"
#include "f4/monomials/monomial_table.hpp"
#include "f4/core/pair_set.hpp"
#include "f4/monomials/polynomial_pool.hpp"
#include "kernels/matrices/matrix.hpp"

namespace escalier::f4 {

/// A computation that was only being tried passed the size that it was allowed.
class OverBudget : public std::exception {};

inline constexpr std::uint64_t unlimited = -1;

/// Symbolic preprocessing: lays polynomials out as a matrix, with a reducer for every monomial that
/// a lead divides. Columns are by decreasing monomial.
///
/// Rows with the same multiplier and support form a group, whose products are hashed only once.
/// The closure grows in waves: the threads look up reducers for the new monomials, then multiply
/// out the new groups. The matrix belongs to the builder, and lasts until the next one is built.
class MatrixBuilder {
 public:
  /// The builder widens the pool's packing when a product needs it.
  MatrixBuilder(PolynomialPool& pool, kernels::Workers workers);

  /// The sources are the selection's generators and multiples, in order, and then the halves of its
  /// pairs. Throws OverBudget if the rows and patterns pass `most_size`.
  const kernels::Matrix& build(const Selection& selection, std::span<const PolynomialId> basis,
                               kernels::Goal goal, std::uint64_t most_size);

  /// The monomial of a column of the last matrix.
  [[nodiscard]] const Word* monomial(kernels::Column column) const {
    return table_[monomial_at_[column]];
  }

  /// The polynomial of which a row of the last matrix is a multiple.
  [[nodiscard]] PolynomialId polynomial(kernels::RowIndex row) const {
    return rows_[row_at_[row]].polynomial;
  }

 private:
  using GroupId = std::uint32_t;

  /// A multiple of a polynomial, named by its leading monomial.
  struct Multiple {
    MonomialId lead;
    PolynomialId polynomial;
    GroupId group;
  };
  struct Group {
    std::uint64_t pattern;  ///< Of the support's first monomial.
    kernels::RowIndex row;  ///< Any of its rows, from which the multiplier follows.
    std::uint32_t filled;   ///< The pattern is written or queued from here on.
  };
  struct Expansion {
    GroupId group;
    std::uint32_t begin;
    std::uint32_t end;
  };

  void collect(const Selection& selection, std::span<const PolynomialId> basis);
  void add_pairs(std::span<const CriticalPair> pairs);
  kernels::RowIndex add_row(MonomialId lead, PolynomialId polynomial);
  void multiplier_of(const Multiple& row, Word* out) const;
  void expand();
  void lay_out();

  PolynomialPool& pool_;
  kernels::Workers workers_;
  MonomialTable table_;
  MonomialTable shared_keys_;               ///< A multiplier, then a shared support's number.
  kernels::Buffer<GroupId> shared_groups_;  ///< By key.
  std::vector<Word> key_;
  kernels::Buffer<Multiple> rows_;
  kernels::Buffer<Group> groups_;
  kernels::Buffer<Expansion> expansions_;
  kernels::Buffer<kernels::RowIndex> reducer_of_;  ///< By monomial.
  kernels::Buffer<MonomialId> monomial_at_;        ///< By column.
  kernels::Buffer<kernels::RowIndex> row_at_;      ///< In `rows_`, by row of the matrix.
  kernels::Matrix matrix_;
  std::uint64_t most_size_ = unlimited;
};

}  // namespace escalier::f4
