#pragma once

#include <cstdint>
#include <optional>

#include "kernels/modulus.hpp"

namespace escalier::kernels {

/// Absent where no choice may be left to chance.
using Seed = std::optional<std::uint64_t>;

/// Number `index` of the SplitMix64 stream `seed`. Being a pure function of the position, it gives
/// every thread count and back end the same choices.
constexpr std::uint64_t random_word(std::uint64_t seed, std::uint64_t index) {
  std::uint64_t z = seed + (index + 1) * 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

/// Uniform below `bound`, up to a relative bias of 2^-32.
constexpr std::uint32_t random_below(std::uint32_t bound, std::uint64_t seed, std::uint64_t index) {
  const std::uint64_t word = random_word(seed, index);
  return static_cast<std::uint32_t>(
      ((word >> 32) * bound + (((word & 0xffffffff) * bound) >> 32)) >> 32);
}

/// How many random combinations must vanish before the others are taken to span the row space.
///
/// The rule errs only if the first rank + k - 1 combinations fail to span, which has probability
/// below p^-(k-1) / (p - 1). This is the least k that puts that bound at or under 2^-64.
inline std::uint32_t spare_combinations(Residue prime) {
  std::uint32_t spare = 1;
  for (Uint128 odds = prime - 1; (odds >> 64) == 0; odds *= prime) {
    ++spare;
  }
  return spare;
}

}  // namespace escalier::kernels
