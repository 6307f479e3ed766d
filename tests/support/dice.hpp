#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>

#include "kernels/support/random.hpp"

namespace escalier::test {

/// The rounds of a property test, lengthened by ESCALIER_TEST_MULTIPLIER.
inline unsigned rounds(unsigned quick) {
  const char* multiplier = std::getenv("ESCALIER_TEST_MULTIPLIER");
  return multiplier == nullptr ? quick
                               : quick * std::max(1UL, std::strtoul(multiplier, nullptr, 10));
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
