#include "f4/proof/digit_tiles.hpp"

#include "modular/ntl_integers.hpp"

namespace escalier::f4 {
namespace {

constexpr std::size_t tile_width = kernels::DigitBlock::digits;

std::uint32_t digit_of(const mpz_class& value, std::size_t place) {
  const std::size_t bit = place * DigitTiles::digit_bits;
  const auto limb = static_cast<mp_size_t>(bit / GMP_NUMB_BITS);
  const kernels::Uint128 pair = kernels::Uint128{mpz_getlimbn(value.get_mpz_t(), limb + 1)}
                                    << GMP_NUMB_BITS |
                                mpz_getlimbn(value.get_mpz_t(), limb);
  return static_cast<std::uint32_t>(pair >> bit % GMP_NUMB_BITS) % (1U << DigitTiles::digit_bits);
}

}  // namespace

DigitTiles::Powers::Powers(std::span<const kernels::Modulus> some_moduli, std::size_t most_bits)
    : moduli(some_moduli), values((most_bits / digit_bits + 1) * primes, 1) {
  for (std::size_t at = primes; at < values.size(); ++at) {
    if (at % primes < moduli.size()) {
      values[at] = moduli[at % primes].reduce(std::uint64_t{values[at - primes]} << digit_bits);
    }
  }
}

DigitTiles::DigitTiles(std::span<const mpz_class> integers) {
  const auto tile = [&](std::size_t first) {
    return integers.subspan(first, std::min(tile_width, integers.size() - first));
  };
  for (std::size_t first = 0, end = 0; first < integers.size(); first += tile_width) {
    std::size_t bits = 0;
    for (const mpz_class& value : tile(first)) {
      bits = std::max(bits, modular::bit_length(value));
      is_negative_.push_back(sgn(value) < 0 ? 1 : 0);
    }
    tile_ends_.push_back(end += (bits / digit_bits + 1) * tile_width);
  }
  digits_.resize(tile_ends_.empty() ? 0 : tile_ends_.back() + 1);
  for (std::size_t i = 0; i < integers.size(); ++i) {
    std::uint32_t* digit =
        &digits_[(i < tile_width ? 0 : tile_ends_[i / tile_width - 1]) + i % tile_width];
    for (std::size_t place = 0, last = modular::bit_length(integers[i]) / digit_bits; place <= last;
         ++place) {
      digit[place * tile_width] = digit_of(integers[i], place);
    }
  }
}

void DigitTiles::write_residues(const Powers& powers, const kernels::Residue* factors,
                                kernels::Residue* const* out,
                                const kernels::cpu::SimdTarget& target) const {
  constexpr std::size_t budget = kernels::DigitBlock::budget_for(1U << digit_bits, 1U << 31);
  constexpr std::size_t batch = 8 * tile_width;
  // NOLINTBEGIN(*-member-init): they are written before they are read
  kernels::DigitBlock::Sums sums;
  std::array<std::array<std::uint64_t, batch>, primes> words;
  std::array<kernels::Residue, batch> residues;
  // NOLINTEND(*-member-init)
  for (std::size_t first = 0, begin = 0; first < is_negative_.size(); first += batch) {
    const std::size_t count = std::min(batch, is_negative_.size() - first);
    for (std::size_t at = 0; at < count; at += tile_width) {
      const std::size_t end = tile_ends_[(first + at) / tile_width];
      const std::size_t rows = (end - begin) / tile_width;
      target.multiply_digits({powers.values.data(), primes, 1, &digits_[std::exchange(begin, end)],
                              tile_width, rows, budget},
                             sums);
      for (std::size_t j = 0; j < powers.moduli.size(); ++j) {
        if (rows > budget) {
          for (std::uint64_t& high : sums.highs[j]) {
            high = powers.moduli[j].reduce(high);
          }
        }
        for (std::size_t i = 0; i < tile_width; i += 2) {
          words[j][at + i] = sums.high(j, i) << 32 | sums.low(j, i);
          words[j][at + i + 1] = sums.high(j, i + 1) << 32 | sums.low(j, i + 1);
        }
      }
    }
    for (std::size_t j = 0; j < powers.moduli.size(); ++j) {
      target.reduce_words(powers.moduli[j], factors[j],
                          {words[j].data(), kernels::cpu::round_up_to_lanes(count)},
                          residues.data());
      std::transform(residues.data(), residues.data() + count, &is_negative_[first], out[j] + first,
                     [prime = powers.moduli[j].prime](kernels::Residue value, std::uint8_t negate) {
                       const kernels::Residue negative = value == 0 ? 0 : prime - value;
                       return negate != 0 ? negative : value;
                     });
    }
  }
}

}  // namespace escalier::f4
