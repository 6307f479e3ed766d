// The kernels of fourier_kernels-inl.hpp, one lane at a time.

#include "kernels/cpu/lane_kernels.hpp"

namespace escalier::kernels::cpu {
namespace {

Residue less_once(Residue value, Residue bound) { return std::min(value, value - bound); }

/// Below twice the prime.
Residue shoup_product(Residue word, Residue factor, Residue quotient, Residue prime) {
  return word * factor - static_cast<Residue>(std::uint64_t{word} * quotient >> 32) * prime;
}

void scalar_forward(const Butterflies& job) {
  for (std::size_t j = 0; j < job.half; ++j) {
    const std::size_t place = j & (job.period - 1);
    const Residue a = less_once(job.in[j], 2 * job.prime);
    const Residue b =
        shoup_product(job.in[job.half + j], job.twiddles[place], job.quotients[place], job.prime);
    job.out[2 * j] = a + b;
    job.out[2 * j + 1] = a + 2 * job.prime - b;
  }
}

void scalar_backward(const Butterflies& job) {
  for (std::size_t j = 0; j < job.half; ++j) {
    const std::size_t place = j & (job.period - 1);
    const Residue a = job.in[2 * j];
    const Residue b = job.in[2 * j + 1];
    job.out[j] = less_once(a + b, 2 * job.prime);
    job.out[job.half + j] =
        shoup_product(a + 2 * job.prime - b, job.twiddles[place], job.quotients[place], job.prime);
  }
}

void scalar_scale(Residue prime, std::span<const Residue> in, Multiplier factor, Residue* out) {
  for (const Residue word : in) {
    *out++ = less_once(shoup_product(word, factor.value, factor.quotient, prime), prime);
  }
}

void scalar_convolve(const Convolution& job) {
  for (std::size_t lane = job.begin; lane < job.end; ++lane) {
    std::uint64_t sum = 0;
    for (const Convolution::Run& run : job.runs) {
      for (std::size_t i = 0; i < run.count; ++i) {
        sum += std::uint64_t{run.rising[lane + i * job.stride]} *
               *(run.falling + lane - i * job.stride);
      }
    }
    const Residue multiple = static_cast<Residue>(sum) * job.prime_inverse;
    const Residue word =
        static_cast<Residue>((sum - std::uint64_t{multiple} * job.prime) >> 32) + job.prime;
    for (const Convolution::Target& target : job.targets) {
      Residue& total = job.sums[target.offset + lane];
      const Residue part =
          shoup_product(word, target.weight.value, target.weight.quotient, job.prime);
      total = less_once(total + less_once(part, job.prime), job.prime);
    }
  }
}

}  // namespace

FourierKernels portable_fourier_kernels() {
  return {scalar_forward, scalar_backward, scalar_scale, scalar_convolve};
}

}  // namespace escalier::kernels::cpu
