#include "kernels/cpu/fourier.hpp"

#include <bit>

#include "kernels/fields/power.hpp"

namespace escalier::kernels::cpu {
namespace {

/// Modulo 2^32, by Newton's method. An odd number is its own inverse modulo 8.
Residue word_inverse(Residue odd) {
  Residue inverse = odd;
  while (inverse * odd != 1) {
    inverse *= 2 - inverse * odd;
  }
  return inverse;
}

std::size_t period_of(unsigned level) {
  return std::max<std::size_t>(lane_unit, std::size_t{1} << level);
}

/// An eighth of the order, or the least that the kernels take.
std::size_t part_of(std::size_t order) { return std::max<std::size_t>(order / 8, 2 * lane_unit); }

}  // namespace

std::size_t Fourier::order_for(std::size_t coefficients) {
  return std::max(part_of(0), std::bit_ceil(coefficients));
}

std::size_t Fourier::size_for(std::size_t coefficients) {
  const std::size_t part = part_of(order_for(coefficients));
  return (coefficients + part - 1) / part * part;
}

Fourier::Fourier(Residue prime, std::size_t coefficients, const SimdTarget& target)
    : modulus_(prime),
      order_(order_for(coefficients)),
      size_(size_for(coefficients)),
      levels_(std::countr_zero(order_)),
      kernels_(target.fourier),
      prime_inverse_(word_inverse(prime)),
      inverse_order_(modulus_.inverse(static_cast<Residue>(order_))),
      ones_(size_, 1) {
  Residue non_square = 2;
  while (power(non_square, prime / 2, modulus_) == 1) {
    ++non_square;
  }
  const Residue root = power(non_square, prime / order_, modulus_);
  const std::vector<Residue> by_block = roots_by_block(root);
  forward_ = twiddles_of(by_block);
  backward_ = twiddles_of(roots_by_block(modulus_.inverse(root)));
  find_vanishing(by_block);
}

// Block b of a level is a polynomial modulo x^2m - w[b]^2. It splits into the blocks 2b and 2b + 1
// of the next level, modulo x^m - w[b] and x^m + w[b].
std::vector<Residue> Fourier::roots_by_block(Residue root) const {
  std::vector<Residue> by_block{1};
  for (std::size_t count = 1; count < order_ / 2; count *= 2) {
    const Residue step = power(root, order_ / 4 / count, modulus_);
    for (std::size_t block = 0; block < count; ++block) {
      by_block.push_back(modulus_.multiply(by_block[block], step));
    }
  }
  return by_block;
}

void Fourier::find_vanishing(const std::vector<Residue>& by_block) {
  const std::size_t part = part_of(order_);
  std::vector<Residue> product{1};
  for (std::size_t block = 0; block < size_ / part; ++block) {
    const Residue constant =
        block % 2 == 0 ? modulus_.negate(by_block[block / 2]) : by_block[block / 2];
    product.insert(product.begin(), 0);
    for (std::size_t power = 0; power <= block; ++power) {
      product[power] =
          modulus_.add(product[power], modulus_.multiply(constant, product[power + 1]));
    }
  }
  for (std::size_t power = 0; power + 1 < product.size(); ++power) {
    vanishing_.push_back(target(power * part, modulus_.negate(product[power])));
  }
}

Fourier::Twiddles Fourier::twiddles_of(const std::vector<Residue>& by_block) const {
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
  return {modulus_.prime,  in, out, order_ / 2, &twiddles.values[start], &twiddles.quotients[start],
          period_of(index)};
}

const Residue* Fourier::padded(const Residue* row, Buffer<Residue>& scratch) const {
  if (size_ == order_) {
    return row;
  }
  std::fill(std::copy_n(row, size_, &scratch[order_]), scratch.end(), 0);
  return &scratch[order_];
}

void Fourier::forward(Residue* row) const {
  Buffer<Residue> scratch(2 * order_);
  const Residue* in = padded(row, scratch);
  for (unsigned index = 0; index < levels_; ++index) {
    Residue* out = &scratch[index % 2 * order_];
    kernels_.forward(level(forward_, index, std::exchange(in, out), out));
  }
  kernels_.scale(modulus_.prime, {in, size_}, Multiplier(1, modulus_), row);
}

// With zeros at the other roots, the whole transform gives a polynomial that is right at the kept
// ones. Its remainder by the polynomial that vanishes there is the answer.
void Fourier::backward(const Residue* spectrum, Residue* coefficients, Residue factor) const {
  Buffer<Residue> scratch(2 * order_);
  const Residue* in = padded(spectrum, scratch);
  Residue* out = nullptr;
  for (unsigned done = 0; done < levels_; ++done) {
    out = &scratch[done % 2 * order_];
    kernels_.backward(level(backward_, levels_ - 1 - done, std::exchange(in, out), out));
  }
  Residue* result = size_ == order_ ? coefficients : out;
  kernels_.scale(modulus_.prime, {out, order_},
                 Multiplier(modulus_.multiply(factor, inverse_order_), modulus_), result);
  const std::size_t part = part_of(order_);
  for (std::size_t end = order_; end > size_; end -= part) {
    const Convolution::Run top{result + end - part, ones_.data(), 1};
    convolve({&top, 1}, 0, result + end - part - size_, vanishing_, 0, part);
  }
  std::copy_n(result, result == coefficients ? 0 : size_, coefficients);
}

void Fourier::add(Residue* sum, const Residue* row, Residue weight) const {
  add_product(sum, row, ones_.data(), weight);
}

void Fourier::add_product(Residue* sum, const Residue* a, const Residue* b, Residue weight) const {
  const Convolution::Run run{a, b, 1};
  const Convolution::Target weighted = target(0, weight);
  convolve({&run, 1}, 0, sum, {&weighted, 1}, 0, size_);
}

}  // namespace escalier::kernels::cpu
