// How sums, multipliers and coefficients lie in vector lanes. The kernels are templates over these.
//
// A *cell* is the sums of one vector of lanes, kept from wrapping. A multiplier is *encoded* once,
// into the 32 bits that suit the multiplication, and then meets many coefficients.

#if defined(ESCALIER_LANE_FORMATS_INL) != defined(ESCALIER_TARGET_TOGGLE)
#ifdef ESCALIER_LANE_FORMATS_INL
#undef ESCALIER_LANE_FORMATS_INL
#else
#define ESCALIER_LANE_FORMATS_INL
#endif

#include <cstring>

#include "kernels/cpu/lane_arithmetic-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace escalier::kernels::cpu::HWY_NAMESPACE {

/// Any primes, K of them side by side, with 64-bit sums.
template <unsigned K>
class WideLanes {
 public:
  using Sum = std::uint64_t;
  using Cell = SumPair;
  using Factor = Factors;
  static constexpr unsigned primes = K;
  static constexpr std::size_t sums_per_cell = width;
  static constexpr std::size_t lanes_per_row = K;

  HWY_INLINE explicit WideLanes(Pack pack) : folder(pack), normalizer(pack) {}

  static HWY_INLINE Cell load(const Sum* sums) { return load_sums(sums); }
  static HWY_INLINE void store(Cell cell, Sum* sums) { store_sums(cell, sums); }
  static HWY_INLINE Cell cell_of(Residues residues) { return widen(residues); }
  static HWY_INLINE Factor coefficient(const Residue* values) { return spread<K>(values); }
  static HWY_INLINE Factor multiplier(Residues encoded) {
    return {encoded, high_words(wide(encoded))};
  }
  static HWY_INLINE Residues encode(Residues residues) { return residues; }
  static HWY_INLINE Residues decode(Residues encoded) { return encoded; }

  [[nodiscard]] HWY_INLINE Cell add_product(Cell cell, Factor a, Factor b) const {
    multiply_add(cell, a, b);
    folder.fold(cell);
    return cell;
  }
  [[nodiscard]] HWY_INLINE Residues reduce(Cell cell) const { return normalizer.reduce(cell); }
  [[nodiscard]] HWY_INLINE Residues negate(Residues residues) const {
    return normalizer.negate(residues);
  }

  Folder<K> folder;
  Normalizer<K> normalizer;
};

/// One prime in the even lanes alone, for so few rows that memory matters more than the lanes.
class EvenLanes : public WideLanes<1> {
 public:
  using Cell = Sums;
  static constexpr std::size_t sums_per_cell = width / 2;
  static constexpr std::size_t lanes_per_row = 2;

  HWY_INLINE explicit EvenLanes(Pack pack) : WideLanes(pack) {}

  static HWY_INLINE Cell load(const Sum* sums) { return hn::Load(Wide(), sums); }
  static HWY_INLINE void store(Cell cell, Sum* sums) { hn::Store(cell, Wide(), sums); }
  static HWY_INLINE Cell cell_of(Residues residues) { return widen(residues).even; }
  [[nodiscard]] HWY_INLINE Cell add_product(Cell cell, Factor a, Factor b) const {
    return folder.fold(hn::Add(cell, hn::MulEven(a.even, b.even)), false);
  }
  [[nodiscard]] HWY_INLINE Residues reduce(Cell cell) const {
    return normalizer.reduce({cell, hn::Zero(Wide())});
  }
};

/// In each lane, the dot product of two pairs of signed 16-bit numbers.
HWY_INLINE Residues dot_pairs(Residues a, Residues b) {
#if HWY_TARGET == HWY_AVX3
  return Residues{_mm512_madd_epi16(a.raw, b.raw)};
#elif HWY_TARGET == HWY_AVX2
  return Residues{_mm256_madd_epi16(a.raw, b.raw)};
#else
  const hn::RebindToSigned<Narrow> whole;
  const auto high = [&](Residues pairs)
                        HWY_ATTR { return hn::ShiftRight<16>(hn::BitCast(whole, pairs)); };
  return hn::BitCast(Narrow(),
                     hn::Add(hn::Mul(high(a), high(b)),
                             hn::Mul(high(hn::ShiftLeft<16>(a)), high(hn::ShiftLeft<16>(b)))));
#endif
}

/// A prime below 2^16, with 32-bit sums: twice the lanes to an instruction, in half the memory.
///
/// A multiplier m is encoded as the pair (m, 256 m), each reduced to at most p / 2 in magnitude. A
/// coefficient is the pair of its two bytes. Their dot product is congruent to the product, and
/// below 2^24 in magnitude.
class SmallLanes {
 public:
  using Sum = std::uint32_t;
  using Cell = Residues;
  using Factor = Residues;
  static constexpr unsigned primes = 1;
  static constexpr std::size_t sums_per_cell = width;
  static constexpr std::size_t lanes_per_row = 1;
  /// A sum of this many dot products stays below `bias` in magnitude.
  static constexpr std::size_t budget = 64;

  HWY_INLINE explicit SmallLanes(Pack pack)
      : bias(hn::Set(Narrow(), (1U << 30) / pack[0].prime * pack[0].prime)),
        prime_(hn::Set(Narrow(), pack[0].prime)),
        fold_(hn::Set(Narrow(), pack[0].fold)),
        quotient_(hn::Set(Narrow(), pack[0].unit_quotient)) {}

  static HWY_INLINE Cell load(const Sum* sums) { return hn::Load(Narrow(), sums); }
  static HWY_INLINE void store(Cell cell, Sum* sums) { hn::Store(cell, Narrow(), sums); }
  static HWY_INLINE Cell cell_of(Residues residues) { return residues; }
  static HWY_INLINE Factor bytes_of(Residues residues) {
    alignas(16) static constexpr std::uint32_t places[4] = {0x02010200, 0x06050604, 0x0a090a08,
                                                            0x0e0d0e0c};
    return hn::TableLookupBytes(residues, hn::LoadDup128(Narrow(), places));
  }
  static HWY_INLINE Factor coefficient(const Residue* value) {
    return bytes_of(hn::Set(Narrow(), *value));
  }
  static HWY_INLINE Factor multiplier(Residues encoded) { return encoded; }
  [[nodiscard]] HWY_INLINE Residues encode(Residues residues) const {
    return hn::Or(hn::And(centred(residues), hn::Set(Narrow(), 0xffff)),
                  hn::ShiftLeft<16>(centred(reduce(hn::ShiftLeft<8>(residues)))));
  }
  [[nodiscard]] HWY_INLINE Residues decode(Residues encoded) const {
    return high_residue(hn::ShiftLeft<16>(encoded));
  }
  /// The residue of the upper number of each pair.
  [[nodiscard]] HWY_INLINE Residues high_residue(Residues pairs) const {
    const Residues value =
        hn::BitCast(Narrow(), hn::ShiftRight<16>(hn::BitCast(hn::RebindToSigned<Narrow>(), pairs)));
    return hn::Min(value, hn::Add(value, prime_));
  }
  [[nodiscard]] HWY_INLINE Residues centred(Residues residues) const {
    const hn::RebindToSigned<Narrow> whole;
    const auto is_high =
        hn::Gt(hn::BitCast(whole, hn::Add(residues, residues)), hn::BitCast(whole, prime_));
    return hn::Sub(residues, hn::IfThenElseZero(hn::RebindMask(Narrow(), is_high), prime_));
  }

  /// Adds a sum of dot products that started from `bias`.
  [[nodiscard]] HWY_INLINE Cell add_biased(Cell cell, Residues sum) const {
    cell = hn::Add(cell, sum);
    return hn::Min(cell, hn::Sub(cell, fold_));
  }
  [[nodiscard]] HWY_INLINE Cell add_product(Cell cell, Factor a, Factor b) const {
    return add_biased(cell, hn::Add(bias, dot_pairs(a, b)));
  }
  [[nodiscard]] HWY_INLINE Residues reduce(Cell cell) const {
    const Residues quotient = hn::OddEven(narrow(hn::MulEven(high_words(wide(cell)), quotient_)),
                                          high_words(hn::MulEven(cell, quotient_)));
    return trim(hn::Sub(cell, hn::Mul(quotient, prime_)));
  }
  [[nodiscard]] HWY_INLINE Residues negate(Residues residues) const {
    return trim(hn::Sub(prime_, residues));
  }

  Residues bias;  ///< A multiple of the prime just below 2^30.

 private:
  [[nodiscard]] HWY_INLINE Residues trim(Residues residues) const {
    return hn::Min(residues, hn::Sub(residues, prime_));
  }

  Residues prime_, fold_, quotient_;
};

template <class Lanes>
HWY_INLINE typename Lanes::Sum* sums_at(const Tile& tile, Column column, std::size_t lanes) {
  return static_cast<typename Lanes::Sum*>(tile.sums) +
         std::size_t{column - tile.begin} * (lanes / width * Lanes::sums_per_cell);
}

/// Turns a column's sums into residues, or into its reducer's encoded multipliers, and clears them.
/// Returns whether any is nonzero.
template <bool as_multipliers, class Lanes>
HWY_INLINE bool drain(const Lanes& format, typename Lanes::Sum* sums, std::size_t lanes,
                      Residue* out) {
  Residues any = hn::Zero(Narrow());
  for (std::size_t lane = 0; lane < lanes; lane += width, sums += Lanes::sums_per_cell) {
    const Residues residues = format.reduce(Lanes::load(sums));
    hn::StoreU(as_multipliers ? format.encode(format.negate(residues)) : residues, Narrow(),
               out + lane);
    Lanes::store(Lanes::cell_of(hn::Zero(Narrow())), sums);
    any = hn::Or(any, residues);
  }
  return !hn::AllTrue(Narrow(), hn::Eq(any, hn::Zero(Narrow())));
}

/// Clears the sums of a column that has no reducer, and hands them over if it is part of the
/// result.
template <class Lanes>
HWY_INLINE void finish_free_column(const Lanes& format, const Panel& panel, Column column,
                                   typename Lanes::Sum* sums) {
  Residue residues[most_lanes];
  const bool is_nonzero = drain<false>(format, sums, panel.lanes, residues);
  if (const Column result = panel.matrix->result_column[column]; result != none && is_nonzero) {
    Residue* out = panel.results + std::size_t{result} * Lanes::primes;
    for (std::size_t row = 0; row < panel.result_rows; ++row) {
      std::memcpy(out + row * panel.result_stride, residues + row * Lanes::lanes_per_row,
                  Lanes::primes * sizeof(Residue));
    }
  }
}

/// The leading coefficient of every row, with room for `spread` to read on.
alignas(16) inline constexpr Residue ones[2 * replay_pack] = {1, 1, 1, 1, 1, 1, 1, 1};

template <class Lanes>
void encode_lanes(Pack pack, std::span<Residue> lanes) {
  const Lanes format(pack);
  for (std::size_t lane = 0; lane < lanes.size(); lane += width) {
    hn::StoreU(format.encode(hn::LoadU(Narrow(), &lanes[lane])), Narrow(), &lanes[lane]);
  }
}

}  // namespace escalier::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
