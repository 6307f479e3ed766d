// The last part of `MatrixBuilder`: from the rows and monomials that were collected to a matrix.

#include <cstring>
#include <numeric>

#include "f4/core/matrix_builder.hpp"
#include "f4/monomials/monomial_sort.hpp"

namespace escalier::f4 {

using kernels::Column;
using kernels::none;
using kernels::RowIndex;

namespace {

/// The monomials that a thread takes at a time.
constexpr std::size_t grain = 4096;

}  // namespace

void MatrixBuilder::number_columns() {
  // Those that were carried over are in order already.
  kernels::Buffer<MonomialId> present(table_.size());
  std::size_t carried = 0;
  for (MonomialId id = 0; id < former_.size(); ++id) {
    present[carried] = id;
    carried += is_reached_[id];
  }
  present.resize(carried + table_.size() - former_.size());
  std::iota(present.begin() + carried, present.end(), static_cast<MonomialId>(former_.size()));
  monomial_at_ = sort_decreasing(table_[0], present, carried, pool_.packing, pool_.order, workers_);
  column_of_.assign(table_.size(), none);
  workers_.for_ranges(monomial_at_.size(), grain,
                      [&](std::size_t begin, std::size_t end, unsigned) {
                        for (std::size_t column = begin; column < end; ++column) {
                          column_of_[monomial_at_[column]] = static_cast<Column>(column);
                        }
                      });
}

/// Closes the gaps that are left of the last matrix, once they are worth a pass.
void MatrixBuilder::drop_unused_patterns() {
  if (8 * size_ >= 7 * matrix_.patterns.size()) {
    return;
  }
  std::uint64_t end = 0;
  for (Group& group : groups_) {
    if (group.row != none) {
      Column* patterns = matrix_.patterns.data() + group.reached;
      std::memmove(patterns + end, patterns + std::exchange(group.pattern, end),
                   sizeof(Column) * (group.length - group.reached));
      end += group.length;
    }
  }
  matrix_.patterns.resize(end);
}

/// Turns monomials into columns, and puts the rows of each group together, by increasing lead.
void MatrixBuilder::lay_out() {
  const Column* column_of = column_of_.data();

  kernels::Buffer<RowIndex> group_end(groups_.size() + 1, 0);
  for (const Multiple& row : rows_) {
    ++group_end[row.group + 1];
  }
  std::partial_sum(group_end.begin(), group_end.end(), group_end.begin());
  row_at_.resize(rows_.size());
  for (RowIndex row = 0; row < rows_.size(); ++row) {
    row_at_[group_end[rows_[row].group]++] = row;
  }
  kernels::Buffer<RowIndex> place_of(rows_.size());
  matrix_.rows.resize(rows_.size());
  matrix_.counted_entries = 0;
  const std::size_t group_grain = 1 + 4 * grain * groups_.size() / (matrix_.patterns.size() + 1);
  workers_.for_ranges(
      groups_.size(), group_grain, [&](std::size_t begin, std::size_t end, unsigned) {
        std::uint64_t entries = 0;
        for (std::size_t id = begin; id < end; ++id) {
          const Group& group = groups_[id];
          const RowIndex first = id == 0 ? 0 : group_end[id - 1];
          if (group_end[id] - first > 1) {
            std::sort(&row_at_[first], row_at_.data() + group_end[id], [&](RowIndex a, RowIndex b) {
              return column_of[rows_[a].lead] < column_of[rows_[b].lead];
            });
          }
          for (RowIndex place = first; place < group_end[id]; ++place) {
            const Multiple& row = rows_[row_at_[place]];
            const Tail& tail = pool_.tails[row.polynomial];
            const std::uint32_t start = std::min(tail.start, group.length);
            matrix_.rows[place] = {tail.coefficients, group.pattern + start, column_of[row.lead],
                                   group.length - start};
            place_of[row_at_[place]] = place;
            entries += matrix_.rows[place].length;
          }
          for (Column& entry : std::span(matrix_.patterns.data() + group.pattern + group.reached,
                                         group.length - group.reached)) {
            entry = column_of[entry];
          }
        }
        std::atomic_ref(matrix_.counted_entries) += entries;
      });

  for (RowIndex& source : matrix_.sources) {
    source = place_of[source];
  }
  matrix_.reducer_of.resize(monomial_at_.size());
  matrix_.first_user.resize(first_user_.empty() ? 0 : monomial_at_.size());
  workers_.for_ranges(monomial_at_.size(), grain,
                      [&](std::size_t begin, std::size_t end, unsigned) {
                        for (std::size_t column = begin; column < end; ++column) {
                          const RowIndex row = reducer_of_[monomial_at_[column]];
                          matrix_.reducer_of[column] = row == none ? none : place_of[row];
                          if (!first_user_.empty()) {
                            matrix_.first_user[column] = first_user_[monomial_at_[column]];
                          }
                        }
                      });
  matrix_.number_free_columns();
}

}  // namespace escalier::f4
