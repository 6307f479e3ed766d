#pragma once

#include <cuda_runtime.h>

#include <cstdint>
#include <span>

#include "kernels/matrices/matrix.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::kernels::cuda {

/// A warp sums a *part* of the columns in registers. A block's warps take a *tile* of parts at a
/// time. A launch covers a *span* of tiles.
inline constexpr Column part_columns = 8;
inline constexpr unsigned tile_parts = 16;
inline constexpr unsigned span_parts = 16 * tile_parts;

/// A matrix as the triangular kernels read it: for each part, the rows that reach into it.
///
/// A *strip* is up to 32 rows of one group at the group's columns in one part:
///
///     x  the first row
///     y  the distance from a row's first value in the strip to its end
///     z  four bytes: the number of rows; the columns as a mask; a source's lead as a mask; and the
///        stage, which is 0 if the rows lead before the part's tile, else 1 + their part of that
///        tile
///
/// Strips are *far* if their rows lead before the part's span, and otherwise *near*.
/// A *head* is what becomes of a column's sum:
///
///     x  its reducer, or `none`     y  the mask of that row in the part, or else the result column
///     z, w  where the row's values start in the store
struct Layout {
  Layout(const Matrix& matrix, const Workers& workers);

  Buffer<uint4> strips;
  Buffer<std::uint64_t> bounds;    ///< For each part, where its far and its near strips start.
  Buffer<uint4> heads;             ///< By column, padded to whole parts.
  Buffer<std::uint64_t> row_ends;  ///< Where each row's values end in the store.
  Buffer<RowIndex> sources;

  [[nodiscard]] unsigned parts() const {
    return static_cast<unsigned>(heads.size() / part_columns);
  }

  [[nodiscard]] std::span<const uint4> strips_of_span(unsigned first_part) const {
    return {strips.data() + bounds[2 * std::size_t{first_part}],
            strips.data() + bounds[2 * std::size_t{std::min(parts(), first_part + span_parts)}]};
  }

  /// The device memory that it takes with all its strips.
  [[nodiscard]] std::size_t bytes() const;
  [[nodiscard]] std::size_t largest_span() const;
};

}  // namespace escalier::kernels::cuda
