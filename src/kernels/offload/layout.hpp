#pragma once

#include <cstdint>
#include <span>

#include "kernels/matrices/combinations.hpp"
#include "kernels/support/workers.hpp"

// A matrix as a device takes it: a short list of stages, each of many independent tile products.
//
// Every column has a 64-bit sum for each lane. The pivot columns are cut into *blocks*. Stage s
//
//   1. adds its *pieces* to the sums. A piece is some rows of one group at some of that group's own
//      columns, so it is dense however far apart those lie in the matrix;
//   2. multiplies the sums of block s by the inverse of that block's triangle of reducers, which
//      gives all their multipliers at once.
//
// A piece must come after the blocks of its rows, and no later than the first block beyond those
// that it reaches into. What it adds to earlier blocks is never read. Within those bounds it takes
// the stage whose number has the most factors of two, as a recursive solve would, so that most of
// the work gathers in a few large stages. The last stage has no block.

namespace escalier::kernels::offload {

inline constexpr std::uint32_t block_pivots = 128;
/// A block of threads multiplies a tile of this many columns by this many lanes.
inline constexpr std::uint32_t tile_columns = 128;
inline constexpr std::uint32_t tile_lanes = 32;
/// The rows whose bytes make the depth of one tensor instruction.
inline constexpr std::uint32_t step_rows = 4;
/// Dense rows are eliminated in bands of this many.
inline constexpr std::uint32_t band_rows = 32;

struct Piece {
  static constexpr std::uint32_t most_rows = 256;

  std::uint64_t pattern = 0;  ///< Of its first column.
  std::uint32_t back = 0;     ///< From there to the end of the group. Shorter rows start later.
  RowIndex first_row = 0;
  std::uint32_t rows = 0;
  std::uint32_t columns = 0;
};

/// Read in one load.
struct alignas(16) RowEnd {
  std::uint64_t coefficients = 0;  ///< Where its values end in the store.
  std::uint32_t length = 0;
  std::uint32_t slot = 0;  ///< Of its multipliers: the reducers by pivot, and then the sources.
};

struct Source {
  RowIndex row = 0;
  std::uint32_t lead_slot = none;  ///< `none` if the lead does not count.
};

struct Stage {
  std::uint64_t first = 0;  ///< Of its pieces: the deep ones, and then the shallow ones.
  std::uint64_t deep = 0;
  std::uint64_t shallow = 0;  ///< Of too few rows for a tensor instruction.
};

struct Layout {
  Layout(const Matrix& matrix, const Workers& workers);

  std::uint32_t pivots = 0;
  /// By column, where its sums are: the pivots in order, then the results; `none` if it is neither.
  Buffer<std::uint32_t> slot_of;
  Buffer<RowEnd> rows;
  Buffer<Row> heads;  ///< By pivot: its reducer, cut short after the last pivot of its block.
  Buffer<Source> sources;
  Buffer<Piece> pieces;
  Buffer<Stage> stages;

  [[nodiscard]] std::uint32_t blocks() const { return (pivots + block_pivots - 1) / block_pivots; }
  /// The launches of one pass, in order: add_pieces(first, count, is_shallow) for the pieces of
  /// each stage, and solve_block(first pivot, pivots) for its block.
  template <class AddPieces, class SolveBlock>
  void for_each_launch(const AddPieces& add_pieces, const SolveBlock& solve_block) const {
    for (std::uint32_t first = 0; const Stage& stage : stages) {
      add_pieces(stage.first, stage.deep, false);
      add_pieces(stage.first + stage.deep, stage.shallow, true);
      if (first < pivots) {
        solve_block(first, std::min(std::uint32_t{block_pivots}, pivots - first));
      }
      first += block_pivots;
    }
  }
  /// The device memory that it takes, with the matrix's patterns.
  [[nodiscard]] std::size_t bytes(const Matrix& matrix) const;
};

/// Launches cost a device more than lanes do, so its first batch usually exceeds the rank.
BatchSizes batch_sizes(const Matrix& matrix);

/// The primes that go through a plan together, if memory allows. More would share the launches
/// further, but those beyond the answer's need are wasted.
constexpr unsigned primes_at_once(unsigned multiprocessors) {
  return std::clamp(multiprocessors / 4, 3U, 32U);
}

}  // namespace escalier::kernels::offload
