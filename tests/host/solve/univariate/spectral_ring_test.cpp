#include "solve/univariate/spectral_ring.hpp"

#include <gmock/gmock.h>

#include "solve/univariate/ntl_scope.hpp"
#include "support/dice.hpp"

namespace escalier::test {
namespace {

using solving::SpectralRing;

NTL::zz_pX random_monic(long degree) {
  return NTL::random_zz_pX(degree) + NTL::zz_pX(NTL::INIT_MONO, degree);
}

// The degrees keep five to eight eighths of the roots of unity.
TEST(SpectralRing, AgreesWithNtlOnEveryTarget) {
  for (const kernels::cpu::SimdTarget& target : kernels::cpu::simd_targets()) {
    for (const long degree : {1, 2, 16, 17, 40, 65, 96, 97, 128, 150}) {
      SCOPED_TRACE(std::string(target.name) + " at degree " + std::to_string(degree));
      const solving::NtlScope scope(
          SpectralRing::prime_below(kernels::cpu::Fourier::prime_bound, degree));
      const NTL::zz_pX q = random_monic(degree);
      const SpectralRing ring(q, target);
      const NTL::zz_pX a = NTL::random_zz_pX(degree);
      const NTL::zz_pX b =
          solving::polynomial_of(std::vector(degree, ring.fourier().modulus().negate(1)));
      EXPECT_EQ(ring.polynomial(ring.multiply(ring.spectrum_of(a), ring.spectrum_of(b))),
                a * b % q);
      EXPECT_EQ(ring.polynomial(ring.power(ring.spectrum_of(b), 11)), NTL::PowerMod(b, 11, q));
      EXPECT_EQ(ring.polynomial(ring.inverse(ring.spectrum_of(a)).value()), NTL::InvMod(a, q));
      EXPECT_EQ(ring.minimal_polynomial(ring.spectrum_of(a)), NTL::MinPolyMod(a, q));
    }
  }
}

TEST(SpectralRing, CountsEachValueOnce) {
  const solving::NtlScope scope(SpectralRing::prime_below(1 << 29, 120));
  const NTL::zz_pX outer = random_monic(30);
  NTL::zz_pX q;
  for (long power = 0; power <= 30; ++power) {
    NTL::SetCoeff(q, 4 * power, outer[power]);
  }
  const kernels::cpu::SimdTarget target = kernels::cpu::simd_targets()[0];
  const SpectralRing ring(q, target);
  EXPECT_EQ(ring.minimal_polynomial(ring.spectrum_of(NTL::zz_pX(NTL::INIT_MONO, 4))), outer);
  EXPECT_EQ(ring.minimal_polynomial(ring.zero()), NTL::zz_pX(NTL::INIT_MONO, 1));
}

// Small primes give long quotients and chance common factors.
TEST(Euclid, AgreesWithNtlAtAnyPrime) {
  const std::vector<kernels::cpu::SimdTarget> targets = kernels::cpu::simd_targets();
  for (unsigned round = 0; round < rounds(200); ++round) {
    Dice dice(round);
    const solving::NtlScope scope(dice.among({2L, 3L, 65521L, 2147483647L}));
    NTL::SetSeed(NTL::ZZ(round));
    const solving::Euclid euclid(targets[round % targets.size()]);
    const NTL::zz_pX common = random_monic(dice.among({0, 0, 1, 20}));
    const int degree = dice.between(1, 70);
    const NTL::zz_pX a = random_monic(degree) * common;
    const NTL::zz_pX b = NTL::random_zz_pX(dice.between(0, degree)) * common;
    EXPECT_EQ(euclid.gcd(a, b), NTL::GCD(a, b));
    const std::optional<NTL::zz_pX> inverse = euclid.inverse(b, a);
    ASSERT_EQ(inverse.has_value(), NTL::deg(NTL::GCD(a, b)) == 0);
    EXPECT_TRUE(!inverse || *inverse == NTL::InvMod(b, a));
  }
}

}  // namespace
}  // namespace escalier::test
