#pragma once

#include <optional>
#include <vector>

#include "kernels/matrices/matrix.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::kernels::cpu {

/// A dense row of folded sums that can name its next touched column in a few steps.
class SparseAccumulator {
 public:
  /// Widens an empty accumulator.
  void reserve(Column columns);

  /// Adds `factor` times the entries, whose values are `stride` apart.
  void add(std::span<const Column> columns, const Residue* values, std::size_t stride,
           Residue factor, const Modulus& modulus);

  /// Calls visit(column, sum) for the touched columns in order and leaves the accumulator empty.
  /// `visit` may add to later columns.
  template <class Visit>
  void drain(const Visit& visit);

 private:
  Buffer<std::uint64_t> sums_;
  Buffer<std::uint64_t> touched_;      ///< A bit for each column.
  Buffer<std::uint8_t> touched_runs_;  ///< A flag for each 512 columns.
  Column first_ = none;
  Column last_ = 0;
};

/// Reduces the sources one by one, touching only the entries that each of them meets. Exact.
/// The object holds only memory to be reused.
class SparseSolver {
 public:
  struct Job {
    const Matrix& matrix;
    const Residue* store;  ///< Position i of the store is at store[i * stride].
    std::size_t stride;
    const Modulus& modulus;
  };

  /// The columns of each row of the result follow the matrix's own order.
  Reduction reduce(const Job& job, const Workers& workers);

  /// What the lanes would have to do.
  enum class Rival : std::uint8_t {
    first_batches,  ///< No more than a low rank takes.
    high_rank,      ///< Those were all independent, so a quarter of the sources are taken to be.
    replay,
  };

  /// Whether a sample of the sources says that this is faster than the vector lanes.
  bool beats_lanes(const Job& job, const Workers& workers, Rival rival = Rival::first_batches);

 private:
  class Elimination;

  std::vector<SparseAccumulator> accumulators_;
  bool clean_ = true;  ///< False after an exception, which may leave an accumulator half full.

  void prepare(const Job& job, unsigned threads);
};

}  // namespace escalier::kernels::cpu
