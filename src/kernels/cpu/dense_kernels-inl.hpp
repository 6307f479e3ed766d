// Operations on dense rows of plain residues.

#if defined(ESCALIER_DENSE_KERNELS_INL) != defined(ESCALIER_TARGET_TOGGLE)
#ifdef ESCALIER_DENSE_KERNELS_INL
#undef ESCALIER_DENSE_KERNELS_INL
#else
#define ESCALIER_DENSE_KERNELS_INL
#endif

#include <numeric>

#include "kernels/cpu/lane_formats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace escalier::kernels::cpu::HWY_NAMESPACE {

/// Columns of a register block that is two vectors wide: its sums take half of the registers.
constexpr std::size_t block_columns = HWY_TARGET == HWY_AVX2 ? 2 : 4;

template <unsigned K, std::size_t V, std::size_t C>
HWY_INLINE void update_block(const DenseUpdate& update, const Folder<K>& folder,
                             const Normalizer<K>& normalizer, std::size_t lane, std::size_t first) {
  SumPair sums[C][V];
  HWY_UNROLL(8) for (std::size_t c = 0; c < C; ++c) {
    HWY_UNROLL(8) for (std::size_t v = 0; v < V; ++v) {
      sums[c][v] = widen(hn::LoadU(Narrow(), update.targets[first + c] + lane + v * width));
    }
  }
  multiply_block(sums, folder, update.rows.data(), lane, update.factors, first, update.rows.size());
  HWY_UNROLL(8) for (std::size_t c = 0; c < C; ++c) {
    HWY_UNROLL(8) for (std::size_t v = 0; v < V; ++v) {
      hn::StoreU(normalizer.reduce(sums[c][v]), Narrow(),
                 update.targets[first + c] + lane + v * width);
    }
  }
}

template <unsigned K, std::size_t V>
HWY_INLINE void update_vectors(const DenseUpdate& update, const Folder<K>& folder,
                               const Normalizer<K>& normalizer, std::size_t lane) {
  std::size_t first = 0;
  for (; first + block_columns <= update.targets.size(); first += block_columns) {
    update_block<K, V, block_columns>(update, folder, normalizer, lane, first);
  }
  for (; first < update.targets.size(); ++first) {
    update_block<K, V, 1>(update, folder, normalizer, lane, first);
  }
}

template <unsigned K>
void update_in_lanes(const DenseUpdate& update) {
  const Folder<K> folder(update.pack);
  const Normalizer<K> normalizer(update.pack);
  std::size_t lane = update.begin;
  for (; lane + 2 * width <= update.end; lane += 2 * width) {
    // The rows come from memory, in more streams than the processor follows by itself.
    if (const std::size_t ahead = lane + 4 * width; ahead + 2 * width <= update.end) {
      for (const Residue* row : update.rows) {
        __builtin_prefetch(row + ahead);
        __builtin_prefetch(row + ahead + width);
      }
    }
    update_vectors<K, 2>(update, folder, normalizer, lane);
  }
  if (lane < update.end) {
    update_vectors<K, 1>(update, folder, normalizer, lane);
  }
}

/// As a tile product, the rows are the multipliers and each target is a column.
template <class Lanes>
void update_rows(const TileKernel& product, const DenseUpdate& update) {
  constexpr std::size_t most_targets = 96;
  constexpr std::size_t most_rows = TileProduct::most_rows;
  constexpr std::size_t most_slice = 64;
  // Sums must be made and reduced around the product, so it needs twice the usual size to pay.
  if (update.rows.size() / 2 < product.least_rows ||
      update.targets.size() / 2 < product.least_columns) {
    return update_in_lanes<Lanes::primes>(update);
  }
  const Lanes format(update.pack);
  alignas(64) typename Lanes::Sum sums[most_targets * most_slice];
  alignas(64) Residue encoded[most_rows * most_slice + lane_unit];
  std::array<const Residue*, most_rows> multipliers;
  std::array<const Residue*, most_rows> coefficients;
  std::array<Column, most_targets> columns;
  std::iota(columns.begin(), columns.end(), 0);
  for (std::size_t first = 0; first < update.targets.size(); first += most_targets) {
    const std::size_t targets = HWY_MIN(most_targets, update.targets.size() - first);
    for (std::size_t begin = update.begin; begin < update.end; begin += most_slice) {
      const std::size_t lanes = HWY_MIN(most_slice, update.end - begin);
      for (std::size_t i = 0; i < targets; ++i) {
        for (std::size_t lane = 0; lane < lanes; lane += width) {
          Lanes::store(
              Lanes::cell_of(hn::LoadU(Narrow(), update.targets[first + i] + begin + lane)),
              sums + i * lanes + lane);
        }
      }
      for (std::size_t top = 0; top < update.rows.size(); top += most_rows) {
        const std::size_t rows = HWY_MIN(most_rows, update.rows.size() - top);
        for (std::size_t r = 0; r < rows; ++r) {
          for (std::size_t lane = 0; lane < lanes; lane += width) {
            hn::Store(format.encode(hn::LoadU(Narrow(), update.rows[top + r] + begin + lane)),
                      Narrow(), encoded + r * lanes + lane);
          }
          multipliers[r] = encoded + r * lanes;
          coefficients[r] = update.factors[top + r] + first * Lanes::primes;
        }
        product.multiply({update.pack,
                          {coefficients.data(), rows},
                          multipliers.data(),
                          {columns.data(), targets},
                          lanes,
                          {sums}});
      }
      for (std::size_t i = 0; i < targets; ++i) {
        drain<false>(format, sums + i * lanes, lanes, update.targets[first + i] + begin);
      }
    }
  }
}

template <unsigned K>
void scale_row(Pack pack, std::span<Residue> row, const Residue* factor) {
  const Normalizer<K> normalizer(pack);
  const Factors scale = spread<K>(factor);
  for (std::size_t lane = 0; lane < row.size(); lane += width) {
    const Residues residues = hn::Load(Narrow(), row.data() + lane);
    SumPair product = zero_sums();
    multiply_add(product, {residues, high_words(wide(residues))}, scale);
    hn::Store(normalizer.reduce(product), Narrow(), row.data() + lane);
  }
}

template <unsigned K, std::size_t V>
HWY_INLINE void negated_dot_vectors(const Panel& panel, const Row& row, const Residue* values,
                                    Residue* out) {
  const Folder<K> folder(panel.pack);
  const Column* columns = panel.matrix->patterns.data() + row.pattern;
  const Residue* coefficients = panel.store + row.coefficients * K;
  SumPair sums[V];
  HWY_UNROLL(8) for (std::size_t v = 0; v < V; ++v) { sums[v] = zero_sums(); }
  for (std::size_t i = 0; i < row.length;) {
    for (const std::size_t stop = HWY_MIN(row.length, i + folder.budget()); i < stop; ++i) {
      const Factors coefficient = spread<K>(coefficients + i * K);
      const Residue* lanes = values + std::size_t{columns[i]} * panel.lanes;
      HWY_UNROLL(8) for (std::size_t v = 0; v < V; ++v) {
        const Residues residues = hn::Load(Narrow(), lanes + v * width);
        multiply_add(sums[v], {residues, high_words(wide(residues))}, coefficient);
      }
    }
    HWY_UNROLL(8) for (std::size_t v = 0; v < V; ++v) { folder.fold(sums[v]); }
  }
  const Normalizer<K> normalizer(panel.pack);
  HWY_UNROLL(8) for (std::size_t v = 0; v < V; ++v) {
    hn::Store(normalizer.negate(normalizer.reduce(sums[v])), Narrow(), out + v * width);
  }
}

template <unsigned K>
void negated_dot(const Panel& panel, const Row& row, const Residue* values, Residue* out) {
  std::size_t lane = 0;
  for (; lane + 2 * width <= panel.lanes; lane += 2 * width) {
    negated_dot_vectors<K, 2>(panel, row, values + lane, out + lane);
  }
  if (lane < panel.lanes) {
    negated_dot_vectors<K, 1>(panel, row, values + lane, out + lane);
  }
}

std::uint64_t multiply_in_registers(std::uint64_t rounds) {
  constexpr std::size_t chains = 12;
  Sums sums[chains];
  HWY_UNROLL(12) for (Sums& sum : sums) { sum = hn::Zero(Wide()); }
  Residues factors = hn::Set(Narrow(), static_cast<Residue>(rounds));
  for (std::uint64_t round = 0; round < rounds; ++round) {
    HWY_UNROLL(12) for (Sums& sum : sums) {
      factors = settled(factors);
      sum = settled(hn::Add(sum, hn::MulEven(factors, factors)));
    }
  }
  return rounds * chains * width / 2;
}

}  // namespace escalier::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
