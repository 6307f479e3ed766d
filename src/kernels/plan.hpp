#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/matrix.hpp"

namespace escalier::kernels {

/// One matrix of a plan, cut down to the rows that mattered.
///
/// For `Goal::echelon` the sources are independent and source i has its pivot in result column i,
/// so replay needs no search.
struct PlanStep {
  Matrix matrix;
  /// Where the results go: row `lead` of the result, at the result columns of its pattern, is
  /// written to the store at `coefficients`.
  RowSet outputs;
  bool sparse = false;  ///< As `Reduction::sparse`.
};

/// A range of the store.
struct Extent {
  std::uint64_t begin = 0;
  std::uint64_t length = 0;
};

/// A whole computation as straight-line arithmetic on a store.
struct Plan {
  std::uint64_t input_size = 0;  ///< The store starts with this many given values.
  std::uint64_t store_size = 0;
  std::vector<PlanStep> steps;
  std::vector<Extent> results;  ///< Joined together, they are the image.

  [[nodiscard]] std::uint64_t image_size() const {
    std::uint64_t size = 0;
    for (const Extent& extent : results) {
      size += extent.length;
    }
    return size;
  }
};

/// The input of one replay.
struct Instance {
  Residue prime = 0;
  std::vector<Residue> input;
};

/// The output of one replay; absent if a planned pivot vanished.
using Image = std::optional<Buffer<Residue>>;

}  // namespace escalier::kernels
