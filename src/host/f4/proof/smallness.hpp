#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/cpu/lane_kernels.hpp"

namespace escalier::f4 {

/// Tells whether integers that are given modulo primes, whose product is M, are far smaller than M.
///
/// If y_j is the residue times the inverse of M / p_j, the integer over M is the sum of y_j / p_j,
/// modulo 1. The first digits of that sum, for many integers, are a product of matrices.
class SmallnessTest {
 public:
  static constexpr std::size_t lanes = kernels::DigitBlock::digits;

  SmallnessTest(std::span<const kernels::Modulus> moduli, std::size_t most_bits,
                kernels::DigitKernel kernel);

  /// Takes the y_j as [prime][lane], and one more readable word. Returns a lane whose integer is
  /// not shown to be below M / 2^bits in magnitude. One below M / 2^(bits + 31) always passes.
  [[nodiscard]] std::optional<std::size_t> large_lane(const kernels::Residue* values,
                                                      std::size_t bits) const;

 private:
  std::size_t primes_;
  std::size_t digits_;
  std::vector<std::uint32_t> reciprocals_;  ///< [digit][prime], the most significant first.
  kernels::DigitKernel kernel_;
};

}  // namespace escalier::f4
