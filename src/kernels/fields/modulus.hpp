#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

namespace escalier::kernels {

using Residue = std::uint32_t;
__extension__ using Uint128 = unsigned __int128;

/// A prime below 2^31 with the constants of delayed reduction.
///
/// Sums of products are kept in 64 bits. A sum is *folded* when its high word is below `fold`, a
/// multiple of the prime near 2^31. A folded sum takes `budget` more products without wrapping,
/// after which one conditional subtraction on the high word folds it again.
struct Modulus {
  Residue prime = 0;
  std::uint32_t fold = 0;
  std::uint32_t budget = 0;         ///< At least 2.
  Residue word = 0;                 ///< 2^32 modulo the prime.
  std::uint32_t word_quotient = 0;  ///< word * 2^32 / prime, for Shoup's multiplication.
  std::uint32_t unit_quotient = 0;  ///< 2^32 / prime.
  std::uint64_t reciprocal = 0;     ///< (2^64 - 1) / prime, for Barrett's reduction.

  constexpr Modulus() = default;

  explicit Modulus(Residue p) : prime(p) {
    constexpr std::uint64_t radix = std::uint64_t{1} << 32;
    constexpr std::uint64_t ample = 1 << 20;
    fold = static_cast<std::uint32_t>((radix / 2 + p / 2) / p * p);
    const std::uint64_t headroom = std::min<std::uint64_t>(fold, radix - fold) * radix;
    budget =
        static_cast<std::uint32_t>(std::min(ample, headroom / (std::uint64_t{p - 1} * (p - 1))));
    word = static_cast<Residue>(radix % p);
    word_quotient = static_cast<std::uint32_t>(word * radix / p);
    unit_quotient = static_cast<std::uint32_t>(radix / p);
    reciprocal = ~std::uint64_t{0} / p;
  }

  [[nodiscard]] constexpr Residue reduce(std::uint64_t value) const {
    const auto quotient = static_cast<std::uint64_t>((Uint128{value} * reciprocal) >> 64);
    const auto rest = static_cast<Residue>(value - quotient * prime);
    return std::min(rest, rest - prime);
  }

  /// sum + a * b, folded. `sum` must be folded.
  [[nodiscard]] constexpr std::uint64_t accumulate(std::uint64_t sum, Residue a, Residue b) const {
    sum += std::uint64_t{a} * b;
    return std::min(sum, sum - (std::uint64_t{fold} << 32));
  }

  [[nodiscard]] constexpr Residue add(Residue a, Residue b) const {
    return std::min(a + b, a + b - prime);
  }
  [[nodiscard]] constexpr Residue negate(Residue a) const { return a == 0 ? 0 : prime - a; }
  [[nodiscard]] constexpr Residue multiply(Residue a, Residue b) const {
    return reduce(std::uint64_t{a} * b);
  }

  /// The inverse of a nonzero residue; zero for zero.
  [[nodiscard]] constexpr Residue inverse(Residue a) const {
    std::int64_t factor = 0;
    std::int64_t next_factor = 1;
    for (Residue rest = prime; a != 0; rest = std::exchange(a, rest % a)) {
      factor = std::exchange(next_factor, factor - std::int64_t{rest / a} * next_factor);
    }
    return static_cast<Residue>(factor < 0 ? factor + prime : factor);
  }
};

}  // namespace escalier::kernels
