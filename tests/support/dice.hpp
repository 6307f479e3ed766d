#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>

#include "kernels/support/random.hpp"

namespace escalier::test {

#ifdef __SANITIZE_ADDRESS__
inline constexpr bool sanitized = true;
#else
inline constexpr bool sanitized = false;
#endif

/// The rounds of a property test, lengthened by ESCALIER_TEST_MULTIPLIER.
inline unsigned rounds(unsigned quick) {
  const char* multiplier = std::getenv("ESCALIER_TEST_MULTIPLIER");
  return multiplier == nullptr ? quick
                               : quick * std::max(1UL, std::strtoul(multiplier, nullptr, 10));
}
/// For a test that would be too slow under the sanitizers, where nothing is optimised.
inline unsigned rounds(unsigned quick, unsigned if_sanitized) {
  return rounds(sanitized ? if_sanitized : quick);
}

/// A thread count that has nothing to do with what else a test derives from the round's number.
inline unsigned threads_for(unsigned round) {
  constexpr std::array counts{1U, 1U, 1U, 1U, 2U, 2U, 2U, 2U, 2U, 3U, 3U, 3U, 16U, 64U};
  return counts[kernels::random_below(counts.size(), 1, round)];
}

/// Random choices that are the same with every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : seed_(kernels::random_word(seed, 0)) {}

  std::uint32_t below(std::uint32_t bound) {
    return kernels::random_below(bound, seed_, thrown_++);
  }
  int between(int least, int most) { return least + static_cast<int>(below(most - least + 1)); }
  bool chance(double probability) { return below(1'000'000) < probability * 1e6; }

  template <class T>
  T among(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

 private:
  std::uint64_t seed_;
  std::uint64_t thrown_ = 0;
};

}  // namespace escalier::test
