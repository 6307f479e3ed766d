// The tile product modulo a prime below 2^16, by dot products of 16-bit pairs. A block of sums
// stays in registers through all the rows.
//
// `Dot::add_pairs(sum, a, b)` adds the dot products of pairs to a vector of sums.

#if defined(ESCALIER_PAIR_PRODUCT_INL) != defined(ESCALIER_TARGET_TOGGLE)
#ifdef ESCALIER_PAIR_PRODUCT_INL
#undef ESCALIER_PAIR_PRODUCT_INL
#else
#define ESCALIER_PAIR_PRODUCT_INL
#endif

#include "kernels/cpu/lane_formats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace escalier::kernels::cpu::HWY_NAMESPACE {

/// In two instructions, which every vector unit has.
struct MultiplyThenAdd {
  static HWY_INLINE Residues add_pairs(Residues sum, Residues a, Residues b) {
    return hn::Add(sum, dot_pairs(a, b));
  }
};

template <class Dot>
class PairProduct {
 public:
  static void multiply(const TileProduct& job) {
    PairProduct product(job);
    for (std::size_t top = 0; top < job.coefficients.size(); top += SmallLanes::budget) {
      const std::size_t rows = HWY_MIN(SmallLanes::budget, job.coefficients.size() - top);
      for (std::size_t first = 0; first < job.columns.size(); first += span) {
        product.add_span(top, rows, first);
      }
    }
  }

 private:
  static constexpr std::size_t span = 48;  ///< Columns whose coefficients are split at once.
  static constexpr std::size_t most_vectors = HWY_TARGET == HWY_AVX2 ? 2 : 4;
  static constexpr std::size_t block = HWY_TARGET == HWY_AVX2 ? 4 : 6;

  explicit PairProduct(const TileProduct& job) : job_(job), format_(job.pack) {}

  void add_span(std::size_t top, std::size_t rows, std::size_t first) {
    const std::size_t count = HWY_MIN(span, job_.columns.size() - first);
    for (std::size_t r = 0; r < rows; ++r) {
      const Residue* values = job_.coefficients[top + r] + first;
      for (std::size_t c = 0; c < count; c += width) {
        hn::Store(SmallLanes::bytes_of(hn::LoadU(Narrow(), read_ahead<width>(values + c).data())),
                  Narrow(), &pairs_[r][c]);
        __builtin_prefetch(values + span + c);
      }
    }
    for (std::size_t lane = 0; lane < job_.lanes; lane += most_vectors * width) {
      add_vectors<most_vectors>(job_.multipliers + top, rows, job_.columns.subspan(first, count),
                                lane);
    }
  }

  template <std::size_t V>
  HWY_INLINE void add_vectors(const Residue* const* multipliers, std::size_t rows,
                              std::span<const Column> columns, std::size_t lane) const {
    if constexpr (V > 1) {
      if (lane + V * width > job_.lanes) {
        return add_vectors<V - 1>(multipliers, rows, columns, lane);
      }
    }
    std::size_t c = 0;
    for (; c + block <= columns.size(); c += block) {
      add_block<V, block>(multipliers, rows, columns.data(), c, lane);
    }
    for (; c + 2 <= columns.size(); c += 2) {
      add_block<V, 2>(multipliers, rows, columns.data(), c, lane);
    }
    if (c < columns.size()) {
      add_block<V, 1>(multipliers, rows, columns.data(), c, lane);
    }
  }

  template <std::size_t V, std::size_t C>
  HWY_NOINLINE void add_block(const Residue* const* multipliers, std::size_t rows,
                              const Column* columns, std::size_t first, std::size_t lane) const {
    Residues sums[C][V];
    HWY_UNROLL(8)
    for (std::size_t c = 0; c < C; ++c) {
      HWY_UNROLL(8)
      for (std::size_t v = 0; v < V; ++v) {
        sums[c][v] = format_.bias;
      }
    }
    std::size_t r = 0;
    do {
      Residues factors[V];
      HWY_UNROLL(8)
      for (std::size_t v = 0; v < V; ++v) {
        factors[v] = hn::LoadU(Narrow(), multipliers[r] + lane + v * width);
      }
      HWY_UNROLL(8)
      for (std::size_t c = 0; c < C; ++c) {
        const Residues pair = hn::Set(Narrow(), pairs_[r][first + c]);
        HWY_UNROLL(8)
        for (std::size_t v = 0; v < V; ++v) {
          sums[c][v] = settled(Dot::add_pairs(sums[c][v], factors[v], pair));
        }
      }
    } while (++r < rows);
    HWY_UNROLL(8)
    for (std::size_t c = 0; c < C; ++c) {
      std::uint32_t* target = sums_at<SmallLanes>(job_.tile, columns[first + c], job_.lanes) + lane;
      HWY_UNROLL(8)
      for (std::size_t v = 0; v < V; ++v) {
        SmallLanes::store(format_.add_biased(SmallLanes::load(target + v * width), sums[c][v]),
                          target + v * width);
      }
    }
  }

  const TileProduct& job_;
  SmallLanes format_;
  alignas(64) Residue pairs_[SmallLanes::budget][span];
};

}  // namespace escalier::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
