#pragma once

#include <vector>

#include "algebra/meter.hpp"
#include "f4/core/device_builder.hpp"
#include "f4/core/pair_set.hpp"
#include "f4/monomials/divisor_index.hpp"
#include "f4/monomials/monomial_table.hpp"
#include "f4/monomials/polynomial_pool.hpp"
#include "kernels/matrices/backend.hpp"

namespace escalier::f4 {

/// Symbolic preprocessing: lays polynomials out as a matrix, with a reducer for every monomial that
/// a lead divides. Columns are by decreasing monomial.
///
/// Rows with the same multiplier and support form a group, whose products are hashed only once.
/// The closure grows in waves: the threads look up reducers for the new monomials, sort these rows
/// into groups, and multiply out the new groups. The matrix belongs to the builder, and lasts until
/// the next one is built.
///
/// A matrix usually needs most rows of the one before it: the same degree has other pairs, and the
/// next degree has lower terms. So the last matrix's columns become the first monomials of the
/// next, and a group that is needed again is only walked, not multiplied out. That changes no
/// matrix.
class MatrixBuilder {
 public:
  /// The builder widens the pool's packing when a product needs it. If the back end has a device,
  /// that takes over from the first rows on, after a large matrix.
  MatrixBuilder(PolynomialPool& pool, kernels::Workers workers,
                kernels::MatrixBackend* backend = nullptr);

  /// The sources are the selection's generators and multiples, in order, and then the halves of its
  /// pairs. The first of `basis` that divides a monomial is its reducer. Throws Meter::Spent if the
  /// rows and patterns pass `most_size`.
  const kernels::Matrix& build(const Selection& selection, std::span<const PolynomialId> basis,
                               kernels::Goal goal, std::uint64_t most_size);

  /// The monomial of a column of the last matrix.
  [[nodiscard]] const Word* monomial(kernels::Column column) const {
    return closure_ ? &closure_->monomials[column * pool_.packing.words()]
                    : table_[monomial_at_[column]];
  }

  /// The lengths of the supports that its groups multiply out, in all.
  [[nodiscard]] std::uint64_t products() const { return size_; }

  /// The polynomial of which a row of the last matrix is a multiple.
  [[nodiscard]] PolynomialId polynomial(kernels::RowIndex row) const {
    return closure_ ? closure_->polynomials[row] : rows_[row_at_[row]].polynomial;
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
    kernels::RowIndex
        row;  ///< Any of its rows, from which the multiplier follows; `none` if it has none yet.
    std::uint32_t filled;   ///< The last matrix has left the pattern from here on.
    std::uint32_t reached;  ///< This matrix needs it from here on.
    std::uint32_t length;
  };
  /// A part of a pattern that this matrix needs. It is written from `written` on.
  struct Expansion {
    GroupId group;
    std::uint32_t begin;
    std::uint32_t written;
    std::uint32_t end;
  };
  /// The reducer of a column of the last matrix.
  struct FormerReducer {
    PolynomialId polynomial;
    GroupId group;
  };

  [[nodiscard]] bool may_share_rows(const Selection& selection) const;
  void start_afresh();
  void carry_over();

  void add_first_rows(const Selection& selection);
  /// Returns false if the processor is to build it.
  bool build_on_device(const Selection& selection, std::span<const PolynomialId> basis,
                       kernels::Goal goal);
  void collect(const Selection& selection, std::span<const PolynomialId> basis);
  void add_pairs(std::span<const CriticalPair> pairs);
  void add_source(MonomialId lead, PolynomialId polynomial);
  void add_reducers(std::span<const MonomialId> wave, const Selection& selection,
                    std::span<const PolynomialId> basis, const DivisorIndex& index);
  void group_rows(std::size_t first);
  void find_groups(std::span<Multiple> rows, MonomialId* keys, const kernels::Workers& workers);
  void join_groups(std::span<Multiple> rows, const MonomialId* keys,
                   const kernels::Workers& workers);
  /// How many monomials of its support the row has before the order's cutoff.
  [[nodiscard]] std::uint32_t kept_length(const Multiple& row) const;
  MonomialId shared_key(const Multiple& row, Word* key);
  MonomialId reach(const Word* monomial);
  void multiplier_of(const Multiple& row, Word* out) const;
  void expand();
  bool expand(const Expansion& part, Word* multiplier, std::vector<MonomialId>& arrivals);
  void number_columns();
  void drop_unused_patterns();
  void lay_out();

  PolynomialPool& pool_;
  kernels::Workers workers_;
  kernels::MatrixBackend* backend_;
  DeviceBuilder device_;
  std::shared_ptr<const kernels::Closure> closure_;  ///< If the device built the last matrix.
  MonomialTable table_;
  MonomialTable shared_keys_;               ///< A multiplier, then a shared support's number.
  kernels::Buffer<GroupId> shared_groups_;  ///< By key.
  kernels::Buffer<MonomialId> keys_;        ///< By row, of those that are being grouped.
  std::uint64_t pattern_end_ = 0;
  kernels::Buffer<Multiple> rows_;
  kernels::Buffer<Group> groups_;
  kernels::Buffer<Group> former_groups_;
  kernels::Buffer<Expansion> expansions_;
  kernels::Buffer<kernels::RowIndex> reducer_of_;  ///< By monomial.
  kernels::Buffer<std::uint32_t> first_user_;      ///< By monomial, if there is a rule.
  kernels::Buffer<MonomialId> monomial_at_;        ///< By column.
  kernels::Buffer<kernels::RowIndex> row_at_;      ///< In `rows_`, by row of the matrix.
  kernels::Buffer<kernels::Column> column_of_;     ///< By monomial; `none` if this matrix lacks it.
  kernels::Buffer<FormerReducer> former_;          ///< For each monomial that was carried over.
  /// By such monomial: whether this matrix has it.
  kernels::Buffer<std::uint8_t> is_reached_;
  std::vector<std::vector<MonomialId>>
      arrivals_;  ///< By thread: the carried monomials that this wave has reached.
  kernels::Matrix matrix_;
  std::uint64_t size_ = 0;
  std::uint64_t most_size_ = algebra::unlimited;
  Degree last_degree_ = 0;
  Degree last_cutoff_ = 0;
  unsigned last_bits_ = 0;  ///< Of the packing of the last matrix; 0 if there is none.
};

}  // namespace escalier::f4
