#pragma once

#include <gmpxx.h>

#include "kernels/cpu/lane_kernels.hpp"

namespace escalier::f4 {

/// Integers whose digits are laid out so that their residues at a few primes are a product of
/// matrices: powers of the base, times digits.
class DigitTiles {
 public:
  static constexpr std::size_t digit_bits = 28;
  static constexpr std::size_t primes = kernels::DigitBlock::entries;

  /// The powers of the base at up to `primes` primes.
  struct Powers {
    Powers(std::span<const kernels::Modulus> some_moduli, std::size_t most_bits);

    std::span<const kernels::Modulus> moduli;
    std::vector<kernels::Residue> values;  ///< [power][prime]
  };

  DigitTiles() = default;
  explicit DigitTiles(std::span<const mpz_class> integers);

  /// For each prime j, writes the residues times factors[j] to out[j]. The target must have a
  /// digit kernel.
  void write_residues(const Powers& powers, const kernels::Residue* factors,
                      kernels::Residue* const* out, const kernels::cpu::SimdTarget& target) const;

 private:
  std::vector<std::uint32_t> digits_;  ///< [tile][digit][integer]
  std::vector<std::size_t> tile_ends_;
  std::vector<std::uint8_t> is_negative_;
};

}  // namespace escalier::f4
