#pragma once

#include <NTL/lzz_pX.h>

#include <optional>

#include "kernels/cpu/lane_kernels.hpp"

namespace escalier::solving {

/// Euclid's algorithm modulo NTL's prime, which is below 2^31. It takes quadratic time, but in
/// vector lanes: at the degrees of the benchmarks, up to 1,024, less than NTL's half-GCD.
class Euclid {
 public:
  explicit Euclid(const kernels::cpu::SimdTarget& target);

  /// The monic gcd. The first argument is not zero, and has the greater degree.
  [[nodiscard]] NTL::zz_pX gcd(const NTL::zz_pX& a, const NTL::zz_pX& b) const;
  /// Of a value of lower degree than the modulus; absent for a divisor of zero.
  [[nodiscard]] std::optional<NTL::zz_pX> inverse(const NTL::zz_pX& value,
                                                  const NTL::zz_pX& modulus) const;
  /// The monic minimal polynomial of a sequence, given twice as many terms as its degree, or more.
  [[nodiscard]] NTL::zz_pX recurrence(std::span<const kernels::Residue> terms) const;

 private:
  /// A remainder, which is the cofactor times b modulo a.
  struct Step {
    NTL::zz_pX remainder;
    NTL::zz_pX cofactor;
  };

  /// The last step whose remainder has the given degree or more, and the one after it.
  [[nodiscard]] std::array<Step, 2> run(const NTL::zz_pX& a, const NTL::zz_pX& b, long degree,
                                        bool with_cofactors) const;

  kernels::Modulus modulus_;
  kernels::cpu::LaneKernels kernels_;
};

}  // namespace escalier::solving
