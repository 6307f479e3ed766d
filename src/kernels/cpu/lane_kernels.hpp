#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "kernels/matrices/matrix.hpp"
#include "kernels/matrices/schedule.hpp"

namespace escalier::kernels::cpu {

/// A *pack* is the set of primes that share the vector lanes: one, or this many in a replay. With
/// a pack of k primes, lane l works modulo prime l % k, and every coefficient is k residues.
inline constexpr unsigned replay_pack = 4;
using Pack = std::span<const Modulus>;

/// Lane counts and the strides of dense rows are multiples of this, the widest vector.
inline constexpr std::uint32_t lane_unit = 16;
inline constexpr std::uint32_t most_lanes = 128;

constexpr std::size_t round_up_to_lanes(std::size_t count) {
  return (count + lane_unit - 1) / lane_unit * lane_unit;
}

/// Some combinations of a matrix's sources on their way through its reducers, one to a lane.
struct Panel {
  const Matrix* matrix = nullptr;
  const Residue* store = nullptr;
  Pack pack;
  std::uint32_t lanes = 0;
  Residue* multipliers = nullptr;  ///< [row][lane]: given for sources, found for reducers.
  std::uint8_t* live = nullptr;    ///< [row]: whether any of its multipliers is nonzero.
  Residue* results = nullptr;      ///< [combination][result column][prime]
  std::size_t result_stride = 0;
  std::uint32_t result_rows = 0;  ///< The combinations that are wanted; other lanes are idle.
};

struct ColumnRange {
  Column begin = 0;
  Column end = 0;
};

/// The folded sums of one tile of columns, [column - begin][lane], in the kernels' own lane order.
struct Tile {
  std::uint64_t* sums = nullptr;
  Column begin = 0;
  Column end = 0;
};

/// targets[i] += sum over j of factors[j][i] * rows[j], on the residues [begin, end) of each row.
struct DenseUpdate {
  Pack pack;
  std::span<Residue* const> targets;
  std::span<const Residue* const> rows;
  const Residue* const* factors = nullptr;
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// The vector code for one instruction set and one size of pack.
struct LaneKernels {
  /// Adds those rows of the strips whose leads lie in the range.
  void (*add_strips)(const Panel&, const Tile&, std::span<const Strip>, ColumnRange leads);
  /// Finds the multipliers and results of a tile whose strips are in, and leaves its sums zero.
  void (*finish_tile)(const Panel&, const Tile&, std::span<const Head>);
  void (*update_rows)(const DenseUpdate&);
  /// Multiplies a row by one coefficient.
  void (*scale_row)(Pack, std::span<Residue> row, const Residue* factor);
  /// out = -(the row's tail . values), where values is [column][lane] and `lanes` wide.
  void (*negated_dot)(const Panel&, const Row&, const Residue* values, Residue* out);
};

struct SimdTarget {
  std::string_view name;
  LaneKernels one_prime;
  LaneKernels packed;
  /// Runs multiply-adds at the processor's peak rate, for benchmarks, and returns how many.
  std::uint64_t (*multiply_in_registers)(std::uint64_t rounds);

  [[nodiscard]] const LaneKernels& kernels(Pack pack) const {
    return pack.size() == 1 ? one_prime : packed;
  }
};

/// The targets that this processor can run, best first. The last is "portable".
std::vector<SimdTarget> simd_targets();

}  // namespace escalier::kernels::cpu
