#include "kernels/cpu/sparse_solver.hpp"

#include <bit>
#include <cstring>
#include <limits>
#include <numeric>

namespace escalier::kernels::cpu {
namespace {

constexpr Column flag_columns = 512;
constexpr std::int64_t column_work = 8;  ///< Visiting a column costs as much as this many entries.

}  // namespace

void SparseAccumulator::reserve(Column columns) {
  const std::size_t flags = columns / flag_columns + 1;
  if (flags > touched_runs_.size()) {
    sums_.resize(flags * flag_columns, 0);
    touched_.resize(flags * flag_columns / 64, 0);
    touched_runs_.resize(flags, 0);
  }
}

void SparseAccumulator::add(std::span<const Column> columns, const Residue* values,
                            std::size_t stride, Residue factor, const Modulus& modulus) {
  if (columns.empty()) {
    return;
  }
  first_ = std::min(first_, columns.front());
  last_ = std::max(last_, columns.back());
  const Modulus local = modulus;
  std::uint64_t* sums = sums_.data();
  std::uint64_t* touched = touched_.data();
  std::uint8_t* flags = touched_runs_.data();
  for (const Column column : columns) {
    sums[column] = local.accumulate(sums[column], factor, *values);
    touched[column / 64] |= std::uint64_t{1} << (column % 64);
    flags[column / flag_columns] = 1;
    values += stride;
  }
}

template <class Visit>
void SparseAccumulator::drain(const Visit& visit) {
  std::uint8_t* flags = touched_runs_.data();
  for (std::size_t flag = first_ / flag_columns; flag <= last_ / flag_columns; ++flag) {
    if (flags[flag] == 0) {
      const void* next = std::memchr(flags + flag, 1, last_ / flag_columns + 1 - flag);
      if (next == nullptr) {
        break;
      }
      flag = static_cast<const std::uint8_t*>(next) - flags;
    }
    for (std::size_t word = flag * flag_columns / 64; word < (flag + 1) * flag_columns / 64;
         ++word) {
      while (touched_[word] != 0) {
        const auto column = static_cast<Column>(word * 64 + std::countr_zero(touched_[word]));
        touched_[word] &= touched_[word] - 1;
        visit(column, std::exchange(sums_[column], 0));
      }
    }
    flags[flag] = 0;
  }
  first_ = none;
  last_ = 0;
}

/// The new pivot rows of one matrix, in the matrix's columns, and reduction by them and by it.
class SparseSolver::Elimination {
 public:
  explicit Elimination(const Job& job) : job_(job) {}

  /// The remainder of a source. `work` is counted down, and at zero the result is meaningless.
  SparseRow reduce_source(SparseAccumulator& accumulator, std::size_t source,
                          std::int64_t& work) const {
    const Row& row = job_.matrix.rows[job_.matrix.sources[source]];
    if (job_.matrix.counts_source_leads()) {
      const Residue one = 1;
      accumulator.add({&row.lead, 1}, &one, 1, 1, job_.modulus);
    }
    add_tail(accumulator, row, 1);
    work -= row.length;
    return remainder(accumulator, none, work);
  }

  /// Reduces a row further, except in the column `kept`.
  SparseRow reduce_row(SparseAccumulator& accumulator, const SparseRow& row, Column kept) const {
    accumulator.add(row.columns, row.values.data(), 1, 1, job_.modulus);
    std::int64_t work = std::numeric_limits<std::int64_t>::max();
    return remainder(accumulator, kept, work);
  }

  /// Makes a source's remainder a pivot row, unless the pivots found meanwhile cancel it.
  void absorb(SparseAccumulator& accumulator, std::size_t source, SparseRow row) {
    if (meets_pivot(row.columns)) {
      row = reduce_row(accumulator, row, none);
    }
    if (row.columns.empty()) {
      return;
    }
    const Residue inverse = job_.modulus.inverse(row.values[0]);
    for (Residue& value : row.values) {
      value = job_.modulus.multiply(value, inverse);
    }
    found_at_.resize(job_.matrix.columns(), none);
    found_at_[row.columns[0]] = static_cast<std::uint32_t>(found_.size());
    origins_.push_back(
        {static_cast<std::uint32_t>(source), job_.matrix.result_column[row.columns[0]]});
    found_.push_back(std::move(row));
  }

  /// Back-substitutes, from the last pivot to the first so that most reducers are final.
  Reduction finish(std::vector<SparseAccumulator>& accumulators, const Workers& workers) {
    std::ranges::sort(found_, {}, [](const SparseRow& row) { return row.columns[0]; });
    for (std::uint32_t index = 0; index < found_.size(); ++index) {
      found_at_[found_[index].columns[0]] = index;
    }
    std::vector<SparseRow> wave(workers.threads() == 1 ? 1 : 8 * workers.threads());
    for (std::size_t end = found_.size(); end > 0;) {
      const std::size_t count = std::min(end, wave.size());
      end -= count;
      workers.for_each(count, [&](std::size_t i, unsigned worker) {
        const SparseRow& row = found_[end + i];
        wave[i] = meets_pivot(std::span(row.columns).subspan(1))
                      ? reduce_row(accumulators[worker], row, row.columns[0])
                      : SparseRow();
      });
      for (std::size_t i = 0; i < count; ++i) {
        if (!wave[i].columns.empty()) {
          found_[end + i] = std::move(wave[i]);
        }
      }
    }
    return {std::move(found_), std::move(origins_)};
  }

 private:
  [[nodiscard]] bool meets_pivot(std::span<const Column> columns) const {
    return !found_.empty() &&
           std::ranges::any_of(columns, [&](Column column) { return found_at_[column] != none; });
  }

  void add_tail(SparseAccumulator& accumulator, const Row& row, Residue factor) const {
    accumulator.add(job_.matrix.columns_of(row), job_.store + row.coefficients * job_.stride,
                    job_.stride, factor, job_.modulus);
  }

  SparseRow remainder(SparseAccumulator& accumulator, Column kept, std::int64_t& work) const {
    const Matrix& matrix = job_.matrix;
    const Modulus& modulus = job_.modulus;
    SparseRow rest;
    accumulator.drain([&](Column column, std::uint64_t sum) {
      const Residue value = modulus.reduce(sum);
      work -= column_work;
      if (value == 0 || work <= 0) {
        return;
      }
      if (const RowIndex reducer = matrix.reducer_of[column]; reducer != none) {
        add_tail(accumulator, matrix.rows[reducer], modulus.prime - value);
        work -= matrix.rows[reducer].length;
      } else if (!found_.empty() && found_at_[column] != none && column != kept) {
        const SparseRow& pivot = found_[found_at_[column]];
        accumulator.add(std::span(pivot.columns).subspan(1), pivot.values.data() + 1, 1,
                        modulus.prime - value, modulus);
      } else if (matrix.result_column[column] != none) {
        rest.columns.push_back(column);
        rest.values.push_back(value);
      }
    });
    return rest;
  }

  const Job& job_;
  std::vector<SparseRow> found_;
  std::vector<Origin> origins_;
  Buffer<std::uint32_t> found_at_;  ///< By column; empty while `found_` is.
};

void SparseSolver::prepare(const Job& job, unsigned threads) {
  if (!std::exchange(clean_, false)) {
    accumulators_.clear();
  }
  accumulators_.resize(std::max<std::size_t>(accumulators_.size(), threads));
  for (unsigned worker = 0; worker < threads; ++worker) {
    accumulators_[worker].reserve(job.matrix.columns());
  }
}

Reduction SparseSolver::reduce(const Job& job, const Workers& workers) {
  const Matrix& matrix = job.matrix;
  prepare(job, workers.threads());
  Elimination elimination(job);
  // The threads reduce a wave of sources by the pivots known before it; one thread then takes the
  // survivors in order, so the origins do not depend on the thread count.
  const std::size_t sources = matrix.sources.size();
  const std::size_t wave_size = matrix.goal != Goal::echelon ? sources
                                : workers.threads() == 1     ? 1
                                                             : 64 * workers.threads();
  std::vector<SparseRow> wave(std::min(sources, wave_size));
  for (std::size_t first = 0; first < sources; first += wave_size) {
    const std::size_t count = std::min(wave_size, sources - first);
    workers.for_ranges(count, 4, [&](std::size_t begin, std::size_t end, unsigned worker) {
      for (std::size_t i = begin; i < end; ++i) {
        std::int64_t work = std::numeric_limits<std::int64_t>::max();
        wave[i] = elimination.reduce_source(accumulators_[worker], first + i, work);
      }
    });
    for (std::size_t i = 0; matrix.goal == Goal::echelon && i < count; ++i) {
      if (!wave[i].columns.empty()) {
        workers.poll();
        elimination.absorb(accumulators_[0], first + i, std::move(wave[i]));
      }
    }
  }
  Reduction reduction = matrix.goal == Goal::echelon ? elimination.finish(accumulators_, workers)
                                                     : Reduction{std::move(wave), {}};
  workers.for_ranges(reduction.rows.size(), 64, [&](std::size_t begin, std::size_t end, unsigned) {
    for (SparseRow& row : std::span(reduction.rows).subspan(begin, end - begin)) {
      for (Column& column : row.columns) {
        column = matrix.result_column[column];
      }
    }
  });
  reduction.sparse = true;
  clean_ = true;
  return reduction;
}

bool SparseSolver::beats_lanes(const Job& job, const Workers& workers, Rival rival) {
  const Matrix& matrix = job.matrix;
  // In the steps that `remainder` counts. The weights follow the times of each method on the
  // matrices of noon 9, eco 13 and geometry theorems.
  const auto entries = static_cast<double>(matrix.entries());
  const auto patterns = static_cast<double>(matrix.patterns.size());
  const std::size_t sources = matrix.sources.size();
  if (sources == 0) {
    return true;
  }
  const double free = matrix.result_columns;
  // A replay has only the sources that are independent.
  const double rank = matrix.goal != Goal::echelon || rival == Rival::first_batches ? 0
                      : rival == Rival::replay
                          ? static_cast<double>(sources)
                          : std::min(free, std::max(32.0, static_cast<double>(sources) / 4));
  const double lanes =
      rival == Rival::replay         ? static_cast<double>(std::max<std::size_t>(4, sources))
      : matrix.goal == Goal::echelon ? std::min(32.0, matrix.expected_lanes()) + rank
                                     : matrix.expected_lanes();
  // Where rows form groups, a few sources that the sample misses tend to hold most of the work.
  const double lane_work = (job.modulus.prime < 1U << 16 ? 1 : 1.7) *

                           (entries > 2.5 * patterns ? 0.4 : 1) *
                           (lanes * (0.03 * entries + 0.04 * patterns + 0.4 * matrix.columns()) +
                            (0.07 * rank * rank + 5 * lanes) * free);
  const double share = lane_work / static_cast<double>(sources);
  if (share >= entries + column_work * matrix.columns() + rank * free) {
    return true;
  }
  // Large groups come from dense polynomials, among which no source stays short.
  if (entries > 6 * patterns) {
    return false;
  }
  prepare(job, workers.threads());
  const Elimination elimination(job);
  const auto stays_under = [&](std::size_t samples, double tolerance) {
    const auto allowed =
        static_cast<std::int64_t>(share * std::min(4.0, static_cast<double>(samples)));
    std::atomic<std::int64_t> spent = 0;
    workers.for_each(samples, [&](std::size_t sample, unsigned worker) {
      std::int64_t left = allowed;
      const auto length =
          static_cast<double>(elimination
                                  .reduce_source(accumulators_[worker],
                                                 (2 * sample + 1) * sources / (2 * samples), left)
                                  .columns.size());
      // The remainder then meets its share of the new pivots, and fills in as it does.
      const double filled = std::min(free, 2 * length);
      spent += allowed - left + static_cast<std::int64_t>(rank * filled * filled / (free + 1));
    });
    return static_cast<double>(spent) < tolerance * share * static_cast<double>(samples);
  };
  const std::size_t samples = std::clamp<std::size_t>(sources / 16, 1, 32);
  const bool is_faster = (samples < 8 || stays_under(2, 1.9)) && stays_under(samples, 1);
  clean_ = true;
  return is_faster;
}

}  // namespace escalier::kernels::cpu
