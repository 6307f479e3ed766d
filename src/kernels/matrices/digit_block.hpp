#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace escalier::kernels {

/// A tile of a product of matrices whose entries are digits of big integers. Its sums are exact:
///
///     sums(e, w) = the sum over r < rows of
///                  left[r * left_stride + e * entry_stride] * right[r * right_stride + w]
///
/// One word after each row of `right` must be readable.
struct DigitBlock {
  static constexpr std::size_t entries = 4;
  static constexpr std::size_t digits = 32;

  /// Each sum is high * 2^32 + low, with low below 2^32.
  class Sums {
   public:
    using Part = std::array<std::array<std::uint64_t, digits>, entries>;

    [[nodiscard]] std::uint64_t low(std::size_t entry, std::size_t digit) const {
      return lows[entry][place(digit)];
    }
    [[nodiscard]] std::uint64_t high(std::size_t entry, std::size_t digit) const {
      return highs[entry][place(digit)];
    }

    void add(std::size_t entry, std::size_t digit, std::uint64_t product) {
      std::uint64_t& sum = lows[entry][place(digit)];
      sum += product;
      highs[entry][place(digit)] += sum >> 32;
      sum &= 0xffffffff;
    }

    alignas(64) Part lows;
    alignas(64) Part highs;

   private:
    /// Vectors multiply the even and the odd digits apart.
    static constexpr std::size_t place(std::size_t digit) {
      return digit % 2 * (digits / 2) + digit / 2;
    }
  };

  /// How many products of such digits may be added to a `low` before it could wrap.
  static constexpr std::size_t budget_for(std::uint32_t most_left, std::uint32_t most_right) {
    return (~std::uint64_t{0} << 32) / (std::uint64_t{most_left} * most_right);
  }

  const std::uint32_t* left = nullptr;
  std::size_t left_stride = 0;
  std::size_t entry_stride = 0;
  const std::uint32_t* right = nullptr;
  std::ptrdiff_t right_stride = 0;
  std::size_t rows = 0;
  std::size_t budget = 0;
};

/// Null where the processor's vectors are too narrow to beat GMP.
using DigitKernel = void (*)(const DigitBlock&, DigitBlock::Sums&);

}  // namespace escalier::kernels
