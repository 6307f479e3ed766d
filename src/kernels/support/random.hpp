#pragma once

#include <cstdint>
#include <optional>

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

}  // namespace escalier::kernels
