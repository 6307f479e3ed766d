#pragma once

#include "kernels/cuda/device.hpp"
#include "kernels/cuda/packs.hpp"

namespace escalier::kernels::cuda {

/// Rows are eliminated in bands of this many.
inline constexpr unsigned band_rows = 16;

/// Dense rows on a device, to be brought to reduced echelon form in place.
struct DenseRows {
  Packs packs;
  Values values;
  Column columns = 0;
  /// For each row its pivot, or `none` if it vanished. If this is null, row i has its in column i.
  Column* pivots = nullptr;
  Residue* factors = nullptr;  ///< Scratch: `band_rows` residues for each row and prime.

  /// Queues the elimination of the rows [known, rows); those before are in that form already.
  void eliminate(const Device& device, std::uint32_t known, std::uint32_t rows) const;
};

}  // namespace escalier::kernels::cuda
