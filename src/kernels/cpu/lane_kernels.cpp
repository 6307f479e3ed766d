#include "kernels/cpu/lane_kernels.hpp"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/lane_kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

#include "kernels/cpu/lane_arithmetic-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace escalier::kernels::cpu::HWY_NAMESPACE {

/// Columns of a register block that is two vectors wide: its sums take half of the registers.
constexpr std::size_t block_columns = HWY_TARGET == HWY_AVX2 ? 2 : 4;

/// Rows that are applied in one pass. Their coefficients in two columns take most of the registers.
constexpr std::size_t pass_rows = HWY_TARGET == HWY_AVX2 ? 6 : 8;

/// Some live rows of a strip.
struct Pass {
  std::array<const Residue*, pass_rows> multipliers;
  std::array<const Residue*, pass_rows> coefficients;
  std::size_t rows;
  const Column* columns;
  std::size_t length;
};

template <unsigned K>
class TileSums {
 public:
  HWY_INLINE TileSums(const Panel& panel, const Tile& tile)
      : folder_(panel.pack), sums_(tile.sums), begin_(tile.begin), lanes_(panel.lanes) {}

  [[nodiscard]] HWY_INLINE std::uint64_t* at(Column column) const {
    return sums_ + std::size_t{column - begin_} * lanes_;
  }
  [[nodiscard]] std::size_t most_rows() const { return HWY_MIN(pass_rows, folder_.budget()); }

  template <std::size_t R = pass_rows>
  HWY_INLINE void add(const Pass& pass) const {
    if (pass.rows == R) {
      add_rows<R>(pass);
    } else if constexpr (R > 1) {
      add<R - 1>(pass);
    }
  }

 private:
  template <std::size_t R>
  HWY_NOINLINE void add_rows(const Pass& pass) const {
    const TileSums local = *this;  // So that the stores cannot be taken to change it.
    const Pass operands = pass;
    std::size_t position = 0;
    for (; position + 2 <= operands.length; position += 2) {
      local.add_columns<R, 2>(operands, position);
    }
    if (position < operands.length) {
      local.add_columns<R, 1>(operands, position);
    }
  }

  /// The coefficients stay in registers, while the sums stream by from L2 and the multipliers from
  /// L1.
  template <std::size_t R, std::size_t C>
  HWY_INLINE void add_columns(const Pass& pass, std::size_t position) const {
    std::uint64_t* targets[C];
    HWY_UNROLL(8) for (std::size_t c = 0; c < C; ++c) {
      targets[c] = at(pass.columns[position + c]);
    }
    // With one prime, the even and the odd lanes have the same coefficients.
    constexpr std::size_t sweeps = K == 1 ? 1 : 2;
    HWY_UNROLL(2) for (std::size_t sweep = 0; sweep < sweeps; ++sweep) {
      Residues values[R][C];
      HWY_UNROLL(8) for (std::size_t r = 0; r < R; ++r) {
        HWY_UNROLL(8) for (std::size_t c = 0; c < C; ++c) {
          values[r][c] = spread<K>(pass.coefficients[r] + (position + c) * K + sweep).even;
        }
      }
      std::size_t lane = 0;
      do {
        HWY_UNROLL(2) for (std::size_t half = sweep; half < 2; half += sweeps) {
          Sums sums[C];
          HWY_UNROLL(8) for (std::size_t c = 0; c < C; ++c) {
            sums[c] = hn::Load(Wide(), targets[c] + lane + half * width / 2);
          }
          HWY_UNROLL(8) for (std::size_t r = 0; r < R; ++r) {
            const Residues factors =
                settled(hn::LoadU(Narrow(), pass.multipliers[r] + lane + half));
            HWY_UNROLL(8) for (std::size_t c = 0; c < C; ++c) {
              sums[c] = settled(hn::Add(sums[c], hn::MulEven(factors, values[r][c])));
            }
          }
          HWY_UNROLL(8) for (std::size_t c = 0; c < C; ++c) {
            hn::Store(folder_.fold(sums[c], K > 1 && half == 1), Wide(),
                      targets[c] + lane + half * width / 2);
          }
        }
      } while ((lane += width) < lanes_);
    }
  }

  Folder<K> folder_;
  std::uint64_t* sums_;
  Column begin_;
  std::size_t lanes_;
};

/// Passes wait in a short queue, while their operands arrive from memory.
template <unsigned K>
void add_strips(const Panel& panel, const Tile& tile, std::span<const Strip> strips,
                ColumnRange leads) {
  constexpr std::size_t line = 64 / sizeof(Residue);
  constexpr std::size_t strips_ahead = 4;
  const TileSums<K> sums(panel, tile);
  const Row* rows = panel.matrix->rows.data();
  const Column* patterns = panel.matrix->patterns.data();
  std::array<Pass, 4> queue{};
  std::size_t queued = 0;
  const auto advance = [&] {
    Pass& oldest = queue[++queued % queue.size()];
    sums.add(oldest);
    oldest.rows = 0;
  };
  for (std::size_t index = 0; index < strips.size(); ++index) {
    const Strip& strip = strips[index];
    __builtin_prefetch(rows + strips[HWY_MIN(index + strips_ahead, strips.size() - 1)].first_row);
    const std::uint64_t position = rows[strip.first_row].pattern + strip.offset;
    __builtin_prefetch(patterns + position);
    __builtin_prefetch(patterns + position + strip.length - 1);
    for (std::size_t r = strip.first_row, end = r + strip.rows; r < end;) {
      Pass& pass = queue[queued % queue.size()];
      for (; r < end && pass.rows < sums.most_rows(); ++r) {
        if (rows[r].lead - leads.begin >= leads.end - leads.begin || panel.live[r] == 0) {
          continue;
        }
        const Residue* multipliers = pass.multipliers[pass.rows] =
            panel.multipliers + r * panel.lanes;
        const Residue* values = pass.coefficients[pass.rows++] =
            panel.store + (rows[r].coefficients + position - rows[r].pattern) * K;
        for (std::size_t lane = 0; lane < panel.lanes; lane += line) {
          __builtin_prefetch(multipliers + lane);
        }
        __builtin_prefetch(values);
        __builtin_prefetch(values + HWY_MIN(line, strip.length * K - 1));
      }
      if (pass.rows > 0) {
        pass.columns = patterns + position;
        pass.length = strip.length;
        advance();
      }
    }
  }
  for (std::size_t left = queue.size(); left > 0; --left) {
    advance();
  }
}

/// Turns a column's sums into residues and clears them. Returns whether any residue is nonzero.
template <unsigned K, bool negated>
HWY_INLINE bool drain(const Normalizer<K>& normalizer, std::uint64_t* sums, std::size_t lanes,
                      Residue* out) {
  Residues any = hn::Zero(Narrow());
  for (std::size_t lane = 0; lane < lanes; lane += width) {
    const Residues residues = normalizer.reduce(load_sums(sums + lane));
    hn::StoreU(negated ? normalizer.negate(residues) : residues, Narrow(), out + lane);
    store_sums(zero_sums(), sums + lane);
    any = hn::Or(any, residues);
  }
  return !hn::AllTrue(Narrow(), hn::Eq(any, hn::Zero(Narrow())));
}

HWY_INLINE void add_lead(std::uint64_t* sums, std::size_t lanes, const Residue* multipliers,
                         const auto& folder) {
  for (std::size_t lane = 0; lane < lanes; lane += width) {
    SumPair pair = load_sums(sums + lane);
    const SumPair lead = widen(hn::LoadU(Narrow(), multipliers + lane));
    pair = {hn::Add(pair.even, lead.even), hn::Add(pair.odd, lead.odd)};
    folder.fold(pair);
    store_sums(pair, sums + lane);
  }
}

template <unsigned K>
void finish_tile(const Panel& panel, const Tile& tile, std::span<const Head> heads) {
  const Matrix& matrix = *panel.matrix;
  const TileSums<K> sums(panel, tile);
  const Folder<K> folder(panel.pack);
  const Normalizer<K> normalizer(panel.pack);
  for (const Head& head : heads) {
    const Row& row = matrix.rows[head.row];
    Residue* multipliers = panel.multipliers + std::size_t{head.row} * panel.lanes;
    if (matrix.reducer_of[row.lead] == head.row) {
      panel.live[head.row] =
          drain<K, true>(normalizer, sums.at(row.lead), panel.lanes, multipliers);
    } else if (panel.live[head.row] != 0 && matrix.counts_source_leads()) {
      add_lead(sums.at(row.lead), panel.lanes, multipliers, folder);
    }
    if (panel.live[head.row] != 0) {
      sums.template add<1>({{multipliers},
                            {panel.store + row.coefficients * K},
                            1,
                            matrix.patterns.data() + row.pattern,
                            head.length});
    }
  }
  for (Column column = tile.begin; column < tile.end; ++column) {
    if (matrix.result_column[column] != none) {
      Residue residues[most_lanes];
      drain<K, false>(normalizer, sums.at(column), panel.lanes, residues);
      Residue* out = panel.results + std::size_t{matrix.result_column[column]} * K;
      for (std::size_t row = 0; row < panel.result_rows; ++row) {
        std::memcpy(out + row * panel.result_stride, residues + row * K, K * sizeof(Residue));
      }
    } else if (matrix.reducer_of[column] == none) {
      std::memset(sums.at(column), 0, panel.lanes * sizeof(std::uint64_t));
    }
  }
}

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
void update_rows(const DenseUpdate& update) {
  const Folder<K> folder(update.pack);
  const Normalizer<K> normalizer(update.pack);
  std::size_t lane = update.begin;
  for (; lane + 2 * width <= update.end; lane += 2 * width) {
    update_vectors<K, 2>(update, folder, normalizer, lane);
  }
  if (lane < update.end) {
    update_vectors<K, 1>(update, folder, normalizer, lane);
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

template <unsigned K>
constexpr LaneKernels kernels = {add_strips<K>, finish_tile<K>, update_rows<K>, scale_row<K>,
                                 negated_dot<K>};

}  // namespace escalier::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace escalier::kernels::cpu {

// Highway is used as headers only: loading its shared library, which could do this detection,
// calibrates a timer for 8 ms, longer than a small problem takes in all.
std::vector<SimdTarget> simd_targets() {
  std::vector<SimdTarget> targets;
#if HWY_TARGETS & HWY_AVX3
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    targets.push_back({"avx512", N_AVX3::kernels<1>, N_AVX3::kernels<replay_pack>,
                       N_AVX3::multiply_in_registers});
  }
#endif
#if HWY_TARGETS & HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
      __builtin_cpu_supports("fma")) {
    targets.push_back(
        {"avx2", N_AVX2::kernels<1>, N_AVX2::kernels<replay_pack>, N_AVX2::multiply_in_registers});
  }
#endif
#if HWY_TARGETS & HWY_NEON
  targets.push_back(
      {"neon", N_NEON::kernels<1>, N_NEON::kernels<replay_pack>, N_NEON::multiply_in_registers});
#endif
  targets.push_back({"portable", N_EMU128::kernels<1>, N_EMU128::kernels<replay_pack>,
                     N_EMU128::multiply_in_registers});
  return targets;
}

}  // namespace escalier::kernels::cpu
#endif
