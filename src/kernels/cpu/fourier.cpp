#include "kernels/cpu/fourier.hpp"

#include <bit>

namespace escalier::kernels::cpu {
namespace {

Residue raised(Residue base, std::size_t exponent, const Modulus& modulus) {
  Residue result = 1;
  for (; exponent > 0; exponent /= 2, base = modulus.multiply(base, base)) {
    result = exponent % 2 == 1 ? modulus.multiply(result, base) : result;
  }
  return result;
}

std::size_t period_of(unsigned level) {
  return std::max<std::size_t>(lane_unit, std::size_t{1} << level);
}

}  // namespace

Fourier::Fourier(Residue prime, std::size_t size, const SimdTarget& target)
    : modulus_(prime),
      size_(size),
      levels_(std::countr_zero(size)),
      kernels_(target.fourier),
      inverse_size_(modulus_.inverse(static_cast<Residue>(size))),
      ones_(size, 1) {
  Residue non_square = 2;
  while (raised(non_square, prime / 2, modulus_) == 1) {
    ++non_square;
  }
  const Residue root = raised(non_square, prime / size, modulus_);
  forward_ = twiddles_of(root);
  backward_ = twiddles_of(modulus_.inverse(root));
}

// Block b of a level is a polynomial modulo x^2m - w[b]^2. It splits into the blocks 2b and 2b + 1
// of the next level, modulo x^m - w[b] and x^m + w[b].
Fourier::Twiddles Fourier::twiddles_of(Residue root) const {
  std::vector<Residue> by_block{1};
  for (std::size_t count = 1; count < size_ / 2; count *= 2) {
    const Residue step = raised(root, size_ / 4 / count, modulus_);
    for (std::size_t block = 0; block < count; ++block) {
      by_block.push_back(modulus_.multiply(by_block[block], step));
    }
  }
  Twiddles twiddles;
  for (unsigned index = 0; index < levels_; ++index) {
    for (std::size_t j = 0; j < period_of(index); ++j) {
      const Multiplier twiddle(by_block[j % (std::size_t{1} << index)], modulus_);
      twiddles.values.push_back(twiddle.value);
      twiddles.quotients.push_back(twiddle.quotient);
    }
  }
  return twiddles;
}

Butterflies Fourier::level(const Twiddles& twiddles, unsigned index, const Residue* in,
                           Residue* out) const {
  std::size_t start = 0;
  for (unsigned earlier = 0; earlier < index; ++earlier) {
    start += period_of(earlier);
  }
  return {modulus_.prime,  in, out, size_ / 2, &twiddles.values[start], &twiddles.quotients[start],
          period_of(index)};
}

void Fourier::forward(Residue* row) const {
  Buffer<Residue> scratch(size_);
  Residue* in = row;
  Residue* out = scratch.data();
  for (unsigned index = 0; index < levels_; ++index, std::swap(in, out)) {
    kernels_.forward(level(forward_, index, in, out));
  }
  kernels_.scale(modulus_.prime, {in, size_}, Multiplier(1, modulus_), row);
}

void Fourier::backward(const Residue* spectrum, Residue* coefficients, Residue factor) const {
  Buffer<Residue> scratch(size_);
  for (unsigned index = levels_; index-- > 0;) {
    Residue* out = spectrum == scratch.data() ? coefficients : scratch.data();
    kernels_.backward(level(backward_, index, spectrum, out));
    spectrum = out;
  }
  kernels_.scale(modulus_.prime, {spectrum, size_},
                 Multiplier(modulus_.multiply(factor, inverse_size_), modulus_), coefficients);
}

void Fourier::add(Residue* sum, const Residue* row, Residue weight) const {
  add_product(sum, row, ones_.data(), weight);
}

void Fourier::add_product(Residue* sum, const Residue* a, const Residue* b, Residue weight) const {
  const Convolution::Run run{a, b, 1};
  const Convolution::Target target{0, Multiplier(weight, modulus_)};
  convolve({modulus_, {&run, 1}, 0, sum, {&target, 1}, 0, size_});
}

}  // namespace escalier::kernels::cpu
