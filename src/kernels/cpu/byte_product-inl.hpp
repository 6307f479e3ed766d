// The tile product on a unit that multiplies bytes into 32-bit sums.
//
// With residues of B bytes, a coefficient c is the sum of c_i 256^i. So c m is congruent to the sum
// of c_i m_i, where m_i is 256^i m modulo p. Splitting each m_i into its bytes too gives B byte
// products: the left operand is the bytes of a column's coefficients, the right operand of product
// d is byte d of every m_i, and the result counts 256^d times.
//
// Both operands come in *words* of four bytes that are multiplied and summed together, so a word
// holds 4 / B rows. A `Unit` multiplies 16 columns by 16 lanes, and is alive while it does.

#if defined(ESCALIER_BYTE_PRODUCT_INL) != defined(ESCALIER_TARGET_TOGGLE)
#ifdef ESCALIER_BYTE_PRODUCT_INL
#undef ESCALIER_BYTE_PRODUCT_INL
#else
#define ESCALIER_BYTE_PRODUCT_INL
#endif

#include "kernels/cpu/pair_product-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace escalier::kernels::cpu::HWY_NAMESPACE {

inline constexpr std::size_t unit_side = 16;
inline constexpr std::size_t most_words = TileProduct::most_rows;

using LeftBytes = Residue[unit_side][most_words];   ///< [column][word]
using RightBytes = Residue[most_words][unit_side];  ///< [word][lane]
using ByteSums = Residue[unit_side][unit_side];     ///< [column][lane]

/// Intel's AMX, given its instructions. Tiles 0 to 3 hold the sums, and 4 to 7 the operands.
template <class Tiles>
class TileUnit {
 public:
  static constexpr bool takes_signed_lanes = false;

  TileUnit() {
    // Palette 1, with each of the eight tiles 16 rows of 64 bytes.
    alignas(64) std::array<std::uint8_t, 64> configuration{1};
    for (std::size_t tile = 0; tile < 8; ++tile) {
      configuration[16 + 2 * tile] = 4 * unit_side;
      configuration[48 + tile] = unit_side;
    }
    tiles_.configure(configuration);
  }
  TileUnit(const TileUnit&) = delete;
  TileUnit& operator=(const TileUnit&) = delete;
  ~TileUnit() { tiles_.release(); }

  template <int B>
  HWY_INLINE void multiply(const LeftBytes& left, const RightBytes (&right)[B], std::size_t words,
                           ByteSums (&sums)[B]) {
    multiply_digits(left, right, words, sums, std::make_integer_sequence<int, B>());
  }

 private:
  template <int... d>
  HWY_INLINE void multiply_digits(const LeftBytes& left, const RightBytes* right, std::size_t words,
                                  ByteSums* sums, std::integer_sequence<int, d...> /*digits*/) {
    (tiles_.template zero<d>(), ...);
    for (std::size_t word = 0; word < words; word += unit_side) {
      tiles_.template load<4>(&left[0][word], sizeof(left[0]));
      ((tiles_.template load<5 + d % 3>(right[d][word], sizeof(right[d][0])),
        tiles_.template multiply_add<d, 4, 5 + d % 3>()),
       ...);
    }
    (tiles_.template store<d>(sums[d], sizeof(sums[d][0])), ...);
  }

  Tiles tiles_;
};

/// For residues of one byte. `Dot::add_bytes(sum, a, b)` adds dot products of four unsigned by four
/// signed bytes.
template <class Dot>
struct DotUnit {
  static constexpr bool takes_signed_lanes = true;

  template <int B>
  HWY_INLINE void multiply(const LeftBytes& left, const RightBytes (&right)[B], std::size_t words,
                           ByteSums (&sums)[B]) const {
    static_assert(B == 1);
    for (std::size_t lane = 0; lane < unit_side; lane += width) {
      Residues totals[unit_side];
      HWY_UNROLL(16)
      for (Residues& total : totals) {
        total = hn::Zero(Narrow());
      }
      for (std::size_t word = 0; word < words; ++word) {
        const Residues lanes = hn::Load(Narrow(), &right[0][word][lane]);
        HWY_UNROLL(16)
        for (std::size_t c = 0; c < unit_side; ++c) {
          totals[c] = Dot::add_bytes(totals[c], hn::Set(Narrow(), left[c][word]), lanes);
        }
      }
      HWY_UNROLL(16)
      for (std::size_t c = 0; c < unit_side; ++c) {
        hn::Store(totals[c], Narrow(), &sums[0][c][lane]);
      }
    }
  }
};

/// Transposes the 4 by 4 matrix that each 128 bits of these vectors make.
HWY_INLINE void transpose_fours(Residues (&v)[4]) {
  const Sums a = wide(hn::InterleaveLower(Narrow(), v[0], v[1]));
  const Sums b = wide(hn::InterleaveLower(Narrow(), v[2], v[3]));
  const Sums c = wide(hn::InterleaveUpper(Narrow(), v[0], v[1]));
  const Sums d = wide(hn::InterleaveUpper(Narrow(), v[2], v[3]));
  v[0] = narrow(hn::InterleaveLower(Wide(), a, b));
  v[1] = narrow(hn::InterleaveUpper(Wide(), a, b));
  v[2] = narrow(hn::InterleaveLower(Wide(), c, d));
  v[3] = narrow(hn::InterleaveUpper(Wide(), c, d));
}

/// Likewise for the bytes that each lane makes.
HWY_INLINE void transpose_bytes(Residues (&v)[4]) {
  const auto exchange = [&]<int bits>(Residues& a, Residues& b, std::uint32_t low) HWY_ATTR {
    const Residues mask = hn::Set(Narrow(), low);
    const Residues first = hn::Or(hn::And(mask, a), hn::AndNot(mask, hn::ShiftLeft<bits>(b)));
    b = hn::Or(hn::And(mask, hn::ShiftRight<bits>(a)), hn::AndNot(mask, b));
    a = first;
  };
  exchange.template operator()<8>(v[0], v[1], 0x00ff00ff);
  exchange.template operator()<8>(v[2], v[3], 0x00ff00ff);
  exchange.template operator()<16>(v[0], v[2], 0x0000ffff);
  exchange.template operator()<16>(v[1], v[3], 0x0000ffff);
}

/// Four residues from each of rows[0], rows[step], ..., as many as fill the vector.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_fours(Tag tag, const Residue* const* rows, std::size_t step,
                                   std::size_t offset) {
  if constexpr (hn::MaxLanes(Tag()) == 4) {
    return hn::LoadU(tag, read_ahead<4>(rows[0] + offset).data());
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(
        tag, load_fours(half, rows + hn::MaxLanes(hn::Half<Tag>()) / 4 * step, step, offset),
        load_fours(half, rows, step, offset));
  }
}

/// The residues times 256. The quotient is estimated in floating point, a little too low.
HWY_INLINE Residues times_256(Residues residues, Residue prime) {
  const hn::RebindToSigned<Narrow> whole;
  const hn::RebindToFloat<Narrow> real;
  const auto scale = hn::Set(real, static_cast<float>(256 * (1 - 0x1p-20) / prime));
  const Residues quotient = hn::BitCast(
      Narrow(),
      hn::ConvertTo(whole, hn::Mul(hn::ConvertTo(real, hn::BitCast(whole, residues)), scale)));
  const Residues rest =
      hn::Sub(hn::ShiftLeft<8>(residues), hn::Mul(quotient, hn::Set(Narrow(), prime)));
  return hn::Min(rest, hn::Sub(rest, hn::Set(Narrow(), prime)));
}

template <class Lanes, int B, class Unit>
class ByteProduct {
 public:
  static void multiply(const TileProduct& job) {
    ByteProduct product(job);
    for (std::size_t lane = 0; lane < job.lanes; lane += most_slice) {
      product.add_slice(lane);
    }
  }

 private:
  static constexpr unsigned K = Lanes::primes;
  static constexpr std::size_t rows_per_word = 4 / B;
  /// A *block* of lanes has 16 for each prime.
  static constexpr std::size_t block_lanes = K * unit_side;
  static constexpr std::size_t most_slice = 64;

  explicit ByteProduct(const TileProduct& job)
      : job_(job),
        format_(job.pack),
        words_((job.coefficients.size() + rows_per_word - 1) / rows_per_word),
        padded_words_((words_ + unit_side - 1) / unit_side * unit_side) {
    // The rows past the end repeat the first. Their multipliers are zero.
    rows_.fill(job.coefficients[0]);
    std::ranges::copy(job.coefficients, rows_.begin());
  }

  void add_slice(std::size_t begin) {
    const std::size_t blocks =
        (HWY_MIN(most_slice, job_.lanes - begin) + block_lanes - 1) / block_lanes;
    for (std::size_t block = 0; block < blocks; ++block) {
      pack_multipliers(begin + block * block_lanes, right_[block]);
    }
    for (std::size_t first = 0; first < job_.columns.size(); first += unit_side) {
      const std::span<const Column> columns =
          job_.columns.subspan(first, HWY_MIN(unit_side, job_.columns.size() - first));
      pack_coefficients(first, columns.size());
      for (std::size_t block = 0; block < blocks; ++block) {
        for (unsigned k = 0; k < K; ++k) {
          unit_.template multiply<B>(left_[k], right_[block][k], words_, sums_[k]);
        }
        add_sums(columns, begin + block * block_lanes);
      }
    }
  }

  /// The encoded multipliers of one row in K vectors of lanes, as a vector for each prime.
  HWY_INLINE void load_by_prime(std::size_t row, std::size_t lane, Residues (&v)[K]) const {
    for (unsigned k = 0; k < K; ++k, lane += width) {
      v[k] = row < job_.coefficients.size() && lane < job_.lanes
                 ? hn::LoadU(Narrow(), job_.multipliers[row] + lane)
                 : hn::Zero(Narrow());
    }
    if constexpr (K > 1) {
      transpose_fours(v);
    }
  }

  void pack_multipliers(std::size_t begin, RightBytes (&right)[K][B]) const {
    for (std::size_t word = 0; word < padded_words_; ++word) {
      for (std::size_t lane = 0; lane < unit_side; lane += width) {
        Residues rows[rows_per_word][K];
        for (std::size_t j = 0; j < rows_per_word; ++j) {
          load_by_prime(word * rows_per_word + j, begin + K * lane, rows[j]);
        }
        for (unsigned k = 0; k < K; ++k) {
          Residues slots[4];
          HWY_UNROLL(4)
          for (std::size_t s = 0; s < 4; ++s) {
            const Residues encoded = rows[s / B][k];
            if constexpr (B == 4) {
              slots[s] = s == 0 ? encoded : times_256(slots[s - 1], job_.pack[k].prime);
            } else if constexpr (Unit::takes_signed_lanes) {
              slots[s] = encoded;
            } else {
              slots[s] = s % B == 0 ? format_.decode(encoded) : format_.high_residue(encoded);
            }
          }
          transpose_bytes(slots);
          for (int d = 0; d < B; ++d) {
            hn::Store(slots[d], Narrow(), &right[k][d][word][lane]);
          }
        }
      }
    }
  }

  /// Columns past `count` are left as they are, and their sums are not used.
  void pack_coefficients(std::size_t first, std::size_t count) {
    for (std::size_t word = 0; word < padded_words_; word += width) {
      for (std::size_t place = 0; place < count * K; place += 4) {
        Residues v[4];
        HWY_UNROLL(4)
        for (std::size_t i = 0; i < 4; ++i) {
          const Residue* const* rows = &rows_[(word + i) * rows_per_word];
          v[i] = load_fours(Narrow(), rows, 4 * rows_per_word, first * K + place);
          for (std::size_t j = 1; j < rows_per_word; ++j) {
            v[i] = hn::Or(v[i], hn::ShiftLeftSame(load_fours(Narrow(), rows + j, 4 * rows_per_word,
                                                             first * K + place),
                                                  static_cast<int>(8 * B * j)));
          }
        }
        transpose_fours(v);
        HWY_UNROLL(4)
        for (std::size_t i = 0; i < 4; ++i) {
          hn::Store(v[i], Narrow(), &left_[(place + i) % K][(place + i) / K][word]);
        }
      }
    }
  }

  void add_sums(std::span<const Column> columns, std::size_t begin) const {
    for (std::size_t c = 0; c < columns.size(); ++c) {
      typename Lanes::Sum* target = sums_at<Lanes>(job_.tile, columns[c], job_.lanes);
      for (std::size_t part = 0; part < unit_side; part += width) {
        Residues digits[B][K];
        for (int d = 0; d < B; ++d) {
          for (unsigned k = 0; k < K; ++k) {
            digits[d][k] = hn::Load(Narrow(), &sums_[k][d][c][part]);
          }
          if constexpr (K > 1) {
            transpose_fours(digits[d]);
          }
        }
        for (std::size_t k = 0, lane = begin + K * part; k < K && lane < job_.lanes;
             ++k, lane += width) {
          typename Lanes::Cell cell = Lanes::load(target + lane);
          if constexpr (B == 4) {
            // Each digit's sum is below 2^26, so all four add less than one product of residues
            // may.
            HWY_UNROLL(4)
            for (int d = 0; d < B; ++d) {
              const Residues weight = hn::Set(Narrow(), 1U << 8 * d);
              multiply_add(cell, Lanes::multiplier(digits[d][k]), {weight, weight});
            }
            format_.folder.fold(cell);
          } else {
            const Residues high =
                B == 1 ? hn::Zero(Narrow()) : hn::ShiftLeft<8>(format_.reduce(digits[B - 1][k]));
            cell = format_.add_biased(cell, hn::Add(hn::Add(format_.bias, high), digits[0][k]));
          }
          Lanes::store(cell, target + lane);
        }
      }
    }
  }

  const TileProduct& job_;
  Lanes format_;
  std::size_t words_;
  std::size_t padded_words_;
  std::array<const Residue*, TileProduct::most_rows> rows_;
  Unit unit_;
  alignas(64) LeftBytes left_[K];
  alignas(64) RightBytes right_[most_slice / block_lanes][K][B];
  alignas(64) ByteSums sums_[K][B];
};

/// Packing bytes pays only for larger blocks than pairs need.
template <class Unit>
void multiply_small_bytes(const TileProduct& job) {
  if (job.coefficients.size() < 24 || job.columns.size() < 12) {
    return PairProduct<MultiplyThenAdd>::multiply(job);
  }
  job.pack[0].prime < 256 ? ByteProduct<SmallLanes, 1, Unit>::multiply(job)
                          : ByteProduct<SmallLanes, 2, Unit>::multiply(job);
}

/// The least sizes follow from counting instructions. They have not been measured.
template <class Tiles>
constexpr MatrixUnit tile_unit = {
    {multiply_small_bytes<TileUnit<Tiles>>, 9, 2},
    {ByteProduct<WideLanes<1>, 4, TileUnit<Tiles>>::multiply, 12, 12},
    {ByteProduct<WideLanes<replay_pack>, 4, TileUnit<Tiles>>::multiply, 12, 12}};

template <class Dot>
void multiply_by_dots(const TileProduct& job) {
  job.pack[0].prime < 256 && job.coefficients.size() >= 32 && job.columns.size() >= unit_side
      ? ByteProduct<SmallLanes, 1, DotUnit<Dot>>::multiply(job)
      : PairProduct<Dot>::multiply(job);
}

template <class Dot>
constexpr MatrixUnit dot_unit = {{multiply_by_dots<Dot>, 6, 2}, {}, {}};

}  // namespace escalier::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
