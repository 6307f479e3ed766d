// Modular arithmetic on vectors of residues. Highway compiles this once for each instruction set.
//
// A vector of 32-bit residues is multiplied in two halves, its even and its odd lanes, each giving
// 64-bit sums. Loading at an address one residue further puts the odd lanes in the even places, so
// no shuffle is needed; that is why buffers stay readable past their end.

#if defined(ESCALIER_LANE_ARITHMETIC_INL) != defined(ESCALIER_TARGET_TOGGLE)
#ifdef ESCALIER_LANE_ARITHMETIC_INL
#undef ESCALIER_LANE_ARITHMETIC_INL
#else
#define ESCALIER_LANE_ARITHMETIC_INL
#endif

#include <hwy/highway.h>

#include <array>

#include "kernels/cpu/lane_kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace escalier::kernels::cpu::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Narrow = hn::ScalableTag<std::uint32_t>;
using Wide = hn::ScalableTag<std::uint64_t>;
using Residues = hn::Vec<Narrow>;
using Sums = hn::Vec<Wide>;

/// Residues in a vector.
constexpr std::size_t width = hn::MaxLanes(Narrow());

/// The even and the odd lanes of one vector, each in the even places.
struct Factors {
  Residues even, odd;
};

struct SumPair {
  Sums even, odd;
};

HWY_INLINE Residues narrow(Sums sums) { return hn::BitCast(Narrow(), sums); }
HWY_INLINE Sums wide(Residues residues) { return hn::BitCast(Wide(), residues); }
HWY_INLINE Residues high_words(Sums sums) { return narrow(hn::ShiftRight<32>(sums)); }

/// Pins a vector to a register at this point. Left alone, GCC regroups a chain of multiply-adds
/// into a tree that needs more registers than there are.
template <class Vector>
HWY_INLINE Vector settled(Vector vector) {
#if HWY_TARGET == HWY_NEON
  asm volatile("" : "+w"(vector.raw));
#else
  asm volatile("" : "+v"(vector.raw));
#endif
  return vector;
}

/// The even (0) or the odd (1) lanes of a vector, in the even places. A load that is one word late
/// saves a shift. It takes in a word that is never used, but which a sanitizer would report: that
/// word may lie past the buffer, or be another thread's.
HWY_INLINE Residues load_half(const Residue* lanes, std::size_t half) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  const Residues all = hn::LoadU(Narrow(), lanes);
  return half == 0 ? all : high_words(wide(all));
#else
  return hn::LoadU(Narrow(), lanes + half);
#endif
}

HWY_INLINE Factors load_factors(const Residue* lanes) {
  return {load_half(lanes, 0), load_half(lanes, 1)};
}

HWY_INLINE SumPair zero_sums() { return {hn::Zero(Wide()), hn::Zero(Wide())}; }

HWY_INLINE SumPair load_sums(const std::uint64_t* sums) {
  return {hn::Load(Wide(), sums), hn::Load(Wide(), sums + width / 2)};
}

HWY_INLINE void store_sums(SumPair pair, std::uint64_t* sums) {
  hn::Store(pair.even, Wide(), sums);
  hn::Store(pair.odd, Wide(), sums + width / 2);
}

HWY_INLINE SumPair widen(Residues residues) {
  return {hn::And(wide(residues), hn::Set(Wide(), 0xffffffff)), hn::ShiftRight<32>(wide(residues))};
}

HWY_INLINE void multiply_add(SumPair& sums, Factors a, Factors b) {
  sums.even = hn::Add(sums.even, hn::MulEven(a.even, b.even));
  sums.odd = hn::Add(sums.odd, hn::MulEven(a.odd, b.odd));
}

/// One coefficient, K residues, repeated over all lanes.
template <unsigned K>
HWY_INLINE Factors spread(const Residue* coefficient) {
  if constexpr (K == 1) {
    const Residues all = hn::Set(Narrow(), *coefficient);
    return {all, all};
  } else {
    return {hn::LoadDup128(Narrow(), coefficient),
            hn::LoadDup128(Narrow(), read_ahead<K>(coefficient + 1).data())};
  }
}

/// One constant of each modulus, repeated over all lanes.
template <unsigned K>
HWY_INLINE Factors spread(Pack pack, std::uint32_t Modulus::*constant) {
  std::array<Residue, K + 1> values{};
  for (unsigned k = 0; k < K; ++k) {
    values[k] = pack[k].*constant;
  }
  return spread<K>(values.data());
}

/// Keeps sums from wrapping: see `Modulus`.
template <unsigned K>
class Folder {
 public:
  HWY_INLINE explicit Folder(Pack pack) : budget_(pack[0].budget) {
    const Factors fold = spread<K>(pack, &Modulus::fold);
    even_ = narrow(hn::ShiftLeft<32>(wide(fold.even)));
    odd_ = narrow(hn::ShiftLeft<32>(wide(fold.odd)));
    for (unsigned k = 1; k < K; ++k) {
      budget_ = HWY_MIN(budget_, pack[k].budget);
    }
  }

  [[nodiscard]] HWY_INLINE std::size_t budget() const { return budget_; }

  [[nodiscard]] HWY_INLINE Sums fold(Sums sums, bool odd) const {
    return wide(hn::Min(narrow(sums), hn::Sub(narrow(sums), odd ? odd_ : even_)));
  }
  HWY_INLINE void fold(SumPair& sums) const {
    sums = {fold(sums.even, false), fold(sums.odd, K > 1)};
  }

 private:
  Residues even_, odd_;
  std::uint32_t budget_;
};

/// Takes any sums to residues, by Shoup's multiplication on each of their two words.
template <unsigned K>
class Normalizer {
 public:
  HWY_INLINE explicit Normalizer(Pack pack)
      : prime_(spread<K>(pack, &Modulus::prime)),
        word_(spread<K>(pack, &Modulus::word)),
        word_quotient_(spread<K>(pack, &Modulus::word_quotient)),
        unit_quotient_(spread<K>(pack, &Modulus::unit_quotient)) {}

  [[nodiscard]] HWY_INLINE Residues reduce(SumPair sums) const {
    const Residues high =
        join(high_part(sums.even, &Factors::even), high_part(sums.odd, &Factors::odd));
    const Residues low =
        join(low_part(sums.even, &Factors::even), low_part(sums.odd, &Factors::odd));
    return trim(hn::Add(trim(high), trim(low)));
  }

  [[nodiscard]] HWY_INLINE Residues negate(Residues residues) const {
    return trim(hn::Sub(prime_.even, residues));
  }

 private:
  using Half = Residues Factors::*;

  [[nodiscard]] HWY_INLINE Sums high_part(Sums sums, Half half) const {
    const Residues high = high_words(sums);
    const Residues quotient = high_words(hn::MulEven(high, word_quotient_.*half));
    return hn::Sub(hn::MulEven(high, word_.*half), hn::MulEven(quotient, prime_.*half));
  }

  [[nodiscard]] HWY_INLINE Sums low_part(Sums sums, Half half) const {
    const Residues quotient = high_words(hn::MulEven(narrow(sums), unit_quotient_.*half));
    return hn::Sub(sums, hn::MulEven(quotient, prime_.*half));
  }

  static HWY_INLINE Residues join(Sums even, Sums odd) {
    return hn::OddEven(narrow(hn::ShiftLeft<32>(odd)), narrow(even));
  }

  /// From [0, 2p) to [0, p).
  [[nodiscard]] HWY_INLINE Residues trim(Residues residues) const {
    return hn::Min(residues, hn::Sub(residues, prime_.even));
  }

  Factors prime_, word_, word_quotient_, unit_quotient_;
};

/// The register-blocked product: sums[c] += the sum over r of coefficients[r][position + c] times
/// the V vectors at rows[r] + lane.
template <unsigned K, std::size_t V, std::size_t C>
HWY_INLINE void multiply_block(SumPair (&sums)[C][V], const Folder<K>& folder,
                               const Residue* const* rows, std::size_t lane,
                               const Residue* const* coefficients, std::size_t position,
                               std::size_t count) {
  for (std::size_t r = 0; r < count;) {
    const std::size_t stop = HWY_MIN(count, r + folder.budget());
    do {
      Factors factors[V];
      HWY_UNROLL(8) for (std::size_t v = 0; v < V; ++v) {
        factors[v] = load_factors(rows[r] + lane + v * width);
      }
      HWY_UNROLL(8) for (std::size_t c = 0; c < C; ++c) {
        const Factors coefficient = spread<K>(coefficients[r] + (position + c) * K);
        HWY_UNROLL(8) for (std::size_t v = 0; v < V; ++v) {
          multiply_add(sums[c][v], factors[v], coefficient);
        }
      }
    } while (++r < stop);
    HWY_UNROLL(8) for (std::size_t c = 0; c < C; ++c) {
      HWY_UNROLL(8) for (std::size_t v = 0; v < V; ++v) { folder.fold(sums[c][v]); }
    }
  }
}

}  // namespace escalier::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
