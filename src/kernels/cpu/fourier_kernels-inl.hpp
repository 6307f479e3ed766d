// Number-theoretic transforms, and sums of products of transformed polynomials.

#if defined(ESCALIER_FOURIER_KERNELS_INL) != defined(ESCALIER_TARGET_TOGGLE)
#ifdef ESCALIER_FOURIER_KERNELS_INL
#undef ESCALIER_FOURIER_KERNELS_INL
#else
#define ESCALIER_FOURIER_KERNELS_INL
#endif

#include "kernels/cpu/lane_arithmetic-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace escalier::kernels::cpu::HWY_NAMESPACE {

HWY_INLINE Residues less_once(Residues values, Residues bound) {
  return hn::Min(values, hn::Sub(values, bound));
}

HWY_INLINE Factors load_halves(const Residue* lanes) {
  const Residues residues = settled(hn::LoadU(Narrow(), lanes));
  return {residues, high_words(wide(residues))};
}

/// Below twice the prime.
HWY_INLINE Residues shoup_product(Residues words, Residues factors, Factors quotients,
                                  Residues prime) {
  const Residues estimates =
      hn::OddEven(narrow(hn::MulEven(high_words(wide(words)), quotients.odd)),
                  high_words(hn::MulEven(words, quotients.even)));
  return hn::Sub(hn::Mul(words, factors), hn::Mul(estimates, prime));
}

/// A residue.
HWY_INLINE Residues scaled(Residues words, const Multiplier& factor, Residues prime) {
  return less_once(
      shoup_product(words, hn::Set(Narrow(), factor.value), spread<1>(&factor.quotient), prime),
      prime);
}

/// Words that are congruent to the sums over 2^32.
HWY_INLINE Residues montgomery_words(SumPair sums, Residues prime, Residues inverse) {
  const Sums even =
      hn::Sub(sums.even, hn::MulEven(narrow(hn::MulEven(narrow(sums.even), inverse)), prime));
  const Sums odd =
      hn::Sub(sums.odd, hn::MulEven(narrow(hn::MulEven(narrow(sums.odd), inverse)), prime));
  return hn::Add(hn::OddEven(narrow(odd), high_words(even)), prime);
}

void forward_butterflies(const Butterflies& given) {
  const Butterflies job = given;  // A copy, which the stores cannot change.
  const Residues prime = hn::Set(Narrow(), job.prime);
  const Residues twice = hn::Add(prime, prime);
  for (std::size_t j = 0; j < job.half; j += width) {
    const std::size_t place = j & (job.period - 1);
    const Residues a = less_once(hn::LoadU(Narrow(), job.in + j), twice);
    const Residues b = shoup_product(hn::LoadU(Narrow(), job.in + job.half + j),
                                     hn::LoadU(Narrow(), job.twiddles + place),
                                     load_factors(job.quotients + place), prime);
    hn::StoreInterleaved2(hn::Add(a, b), hn::Sub(hn::Add(a, twice), b), Narrow(), job.out + 2 * j);
  }
}

void backward_butterflies(const Butterflies& given) {
  const Butterflies job = given;
  const Residues prime = hn::Set(Narrow(), job.prime);
  const Residues twice = hn::Add(prime, prime);
  for (std::size_t j = 0; j < job.half; j += width) {
    const std::size_t place = j & (job.period - 1);
    Residues a;
    Residues b;
    hn::LoadInterleaved2(Narrow(), job.in + 2 * j, a, b);
    hn::StoreU(less_once(hn::Add(a, b), twice), Narrow(), job.out + j);
    hn::StoreU(
        shoup_product(hn::Sub(hn::Add(a, twice), b), hn::LoadU(Narrow(), job.twiddles + place),
                      load_factors(job.quotients + place), prime),
        Narrow(), job.out + job.half + j);
  }
}

void scale_words(Residue prime, std::span<const Residue> in, Multiplier factor, Residue* out) {
  for (std::size_t lane = 0; lane < in.size(); lane += width) {
    hn::StoreU(scaled(hn::LoadU(Narrow(), &in[lane]), factor, hn::Set(Narrow(), prime)), Narrow(),
               out + lane);
  }
}

void convolve(const Convolution& given) {
  const Convolution job = given;
  const Residues prime = hn::Set(Narrow(), job.prime);
  const Residues inverse = hn::Set(Narrow(), job.prime_inverse);
  for (std::size_t lane = job.begin; lane < job.end; lane += 2 * width) {
    SumPair first = zero_sums();
    SumPair second = zero_sums();
    for (const Convolution::Run& run : job.runs) {
      for (std::size_t i = 0; i < run.count; ++i) {
        const Residue* a = run.rising + lane + i * job.stride;
        const Residue* b = run.falling + lane - i * job.stride;
        multiply_add(first, load_halves(a), load_halves(b));
        multiply_add(second, load_halves(a + width), load_halves(b + width));
      }
    }
    const Residues values[] = {montgomery_words(first, prime, inverse),
                               montgomery_words(second, prime, inverse)};
    for (const Convolution::Target& target : job.targets) {
      HWY_UNROLL(2) for (std::size_t v = 0; v < 2; ++v) {
        Residue* total = job.sums + target.offset + lane + v * width;
        const Residues sum =
            hn::Add(hn::LoadU(Narrow(), total), scaled(values[v], target.weight, prime));
        hn::StoreU(less_once(sum, prime), Narrow(), total);
      }
    }
  }
}

}  // namespace escalier::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
