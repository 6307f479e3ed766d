#include "kernels/cuda/layout.hpp"

#include <algorithm>
#include <bit>

#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/cuda/packs.hpp"
#include "kernels/support/dealing.hpp"

namespace escalier::kernels::cuda {
namespace {

/// The mask of the first columns, as far as they lie in the part.
unsigned mask_in(Column part, std::span<const Column> columns) {
  unsigned mask = 0;
  for (std::size_t i = 0; i < columns.size() && columns[i] / part_columns == part; ++i) {
    mask |= 1U << columns[i] % part_columns;
  }
  return mask;
}

/// Calls emit(list, strip) for the rows [first, last) of one group, outside their own parts. A
/// part's far strips are list 2 * part, and its near ones the next.
template <class Emit>
void cut_group_into_parts(const Matrix& matrix, RowIndex first, RowIndex last, const Emit& emit) {
  constexpr unsigned far = -1;
  for (std::span<const Column> rest = matrix.columns_of(matrix.rows[first]); !rest.empty();) {
    const Column part = rest[0] / part_columns;
    const unsigned mask = mask_in(part, rest);
    const auto lead_part = [&](RowIndex row) { return matrix.rows[row].lead / part_columns; };
    const auto stage_of = [&](RowIndex row) {
      const Column lead = lead_part(row);
      return lead / span_parts < part / span_parts   ? far
             : lead / tile_parts < part / tile_parts ? 0
                                                     : 1 + lead % tile_parts;
    };
    for (RowIndex begin = first, end = 0; begin < last && lead_part(begin) < part; begin = end) {
      const unsigned stage = stage_of(begin);
      end = stage_of(last - 1) == far ? last : begin + 1;
      while (end < last && lead_part(end) < part && stage_of(end) == stage) {
        ++end;
      }
      emit(2 * std::size_t{part} + (stage == far ? 0 : 1),
           uint4{begin, static_cast<unsigned>(rest.size()),
                 (end - begin) | mask << 8 | (stage == far ? 0 : stage) << 24, 0});
    }
    rest = rest.subspan(std::popcount(mask));
  }
}

/// A source's weight is known from the start, so the entries in its own part are a strip too.
template <class Emit>
void cut_source(const Matrix& matrix, RowIndex source, const Emit& emit) {
  const Row& row = matrix.rows[source];
  const Column part = row.lead / part_columns;
  const unsigned lead = matrix.counts_source_leads() ? 1U << row.lead % part_columns : 0;
  emit(2 * std::size_t{part} + 1,
       uint4{source, row.length, 1 | mask_in(part, matrix.columns_of(row)) << 8 | lead << 16, 0});
}

}  // namespace

Layout::Layout(const Matrix& matrix, const Workers& workers) : sources(matrix.sources) {
  heads.assign((std::size_t{matrix.columns()} + part_columns - 1) / part_columns * part_columns,
               {none, none, 0, 0});
  for (Column column = 0; column < matrix.columns(); ++column) {
    heads[column].y = matrix.result_column[column];
    if (const RowIndex reducer = matrix.reducer_of[column]; reducer != none) {
      const Row& row = matrix.rows[reducer];
      heads[column] = {reducer, mask_in(column / part_columns, matrix.columns_of(row)),
                       static_cast<unsigned>(row.coefficients),
                       static_cast<unsigned>(row.coefficients >> 32)};
    }
  }
  for (const Row& row : matrix.rows) {
    row_ends.push_back(row.coefficients + row.length);
  }
  bounds = deal_into_lists(strips, 2 * std::size_t{parts()}, matrix.rows.size(),
                           workers.only_if(matrix.patterns.size() > 1 << 16),
                           [&](std::size_t begin, std::size_t end, const auto& emit) {
                             matrix.for_each_group(
                                 begin, end, warp_lanes, [&](RowIndex first, RowIndex last) {
                                   cut_group_into_parts(matrix, first, last, emit);
                                 });
                             for (auto row = static_cast<RowIndex>(begin); row < end; ++row) {
                               if (matrix.reducer_of[matrix.rows[row].lead] != row) {
                                 cut_source(matrix, row, emit);
                               }
                             }
                           });
  if (largest_span() > none) {
    throw OutOfDeviceMemory();  // The kernels count a span's strips, 64 GB here, in 32 bits.
  }
  workers.for_ranges(parts(), span_parts, [&](std::size_t begin, std::size_t end, unsigned) {
    for (std::size_t part = begin; part < end; ++part) {
      std::stable_sort(strips.data() + bounds[2 * part + 1], strips.data() + bounds[2 * part + 2],
                       [](const uint4& a, const uint4& b) { return a.z >> 24 < b.z >> 24; });
    }
  });
}

std::size_t Layout::largest_span() const {
  std::size_t largest = 0;
  for (unsigned part = 0; part < parts(); part += span_parts) {
    largest = std::max(largest, strips_of_span(part).size());
  }
  return largest;
}

std::size_t Layout::bytes() const {
  return sizeof(uint4) * (heads.size() + strips.size()) +
         sizeof(std::uint64_t) * (bounds.size() + row_ends.size()) +
         sizeof(RowIndex) * sources.size();
}

}  // namespace escalier::kernels::cuda
