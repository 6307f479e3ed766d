#include "f4/proof/smallness.hpp"

namespace escalier::f4 {
namespace {

using kernels::DigitBlock;

constexpr std::size_t digit_bits = 28;
constexpr std::uint64_t digit_mask = (1 << digit_bits) - 1;

/// If these digits are all zeros or all ones, the computed fraction is within one of their units of
/// an integer, and the true fraction within two.
constexpr std::size_t tested_digits(std::size_t bits) { return bits / digit_bits + 1; }

/// Cutting a reciprocal short costs the sum less than 2^31 units of the last digit, so two more
/// digits are enough for 2^25 primes.
constexpr std::size_t needed_digits(std::size_t bits) {
  constexpr std::size_t unit = DigitBlock::entries;
  return (tested_digits(bits) + 2 + unit - 1) / unit * unit;
}

void multiply_digits_one_by_one(const DigitBlock& block, DigitBlock::Sums& sums) {
  sums = {};
  for (std::size_t row = 0; row < block.rows; ++row) {
    const std::uint32_t* right =
        block.right + static_cast<std::ptrdiff_t>(row) * block.right_stride;
    for (std::size_t entry = 0; entry < DigitBlock::entries; ++entry) {
      const std::uint64_t left = block.left[row * block.left_stride + entry * block.entry_stride];
      for (std::size_t digit = 0; digit < DigitBlock::digits; ++digit) {
        sums.add(entry, digit, left * right[digit]);
      }
    }
  }
}

}  // namespace

SmallnessTest::SmallnessTest(std::span<const kernels::Modulus> moduli, std::size_t most_bits,
                             kernels::DigitKernel kernel)
    : primes_(moduli.size()),
      digits_(needed_digits(most_bits)),
      reciprocals_(digits_ * primes_),
      kernel_(kernel != nullptr ? kernel : multiply_digits_one_by_one) {
  for (std::size_t j = 0; j < primes_; ++j) {
    std::uint64_t rest = 1;
    for (std::size_t digit = 0; digit < digits_; ++digit) {
      reciprocals_[digit * primes_ + j] =
          static_cast<std::uint32_t>((rest << digit_bits) / moduli[j].prime);
      rest = (rest << digit_bits) % moduli[j].prime;
    }
  }
}

std::optional<std::size_t> SmallnessTest::large_lane(const kernels::Residue* values,
                                                     std::size_t bits) const {
  std::array<std::uint64_t, lanes> carries{};
  std::array<std::uint64_t, lanes> ones{};
  std::array<std::uint64_t, lanes> zeros{};
  DigitBlock::Sums sums;  // NOLINT(*-member-init): the kernel fills it
  for (std::size_t end = needed_digits(bits); end > 0; end -= DigitBlock::entries) {
    const std::size_t first = end - DigitBlock::entries;
    kernel_({&reciprocals_[first * primes_], 1, primes_, values, lanes, primes_,
             DigitBlock::budget_for(digit_mask, 1U << 31)},
            sums);
    for (std::size_t entry = DigitBlock::entries; entry-- > 0;) {
      const std::uint64_t tested = first + entry < tested_digits(bits) ? digit_mask : 0;
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const std::uint64_t sum = sums.low(entry, lane) + carries[lane];
        carries[lane] = (sum >> digit_bits) + (sums.high(entry, lane) << (32 - digit_bits));
        ones[lane] |= sum & tested;
        zeros[lane] |= ~sum & tested;
      }
    }
  }
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    if (ones[lane] != 0 && zeros[lane] != 0) {
      return lane;
    }
  }
  return std::nullopt;
}

}  // namespace escalier::f4
