#pragma once

#include "kernels/cpu/lane_kernels.hpp"

namespace escalier::kernels::cpu {

/// Polynomials modulo a prime as their *spectra*: rows of their values at the roots of unity, in an
/// order of its own. Immutable, so threads may share it.
class Fourier {
 public:
  static constexpr Residue prime_bound = 1 << 29;
  /// For polynomials with this many coefficients: the order of the roots of unity, a power of two.
  static std::size_t order_for(std::size_t coefficients);
  /// The length of a row. The roots of unity are cut into eight blocks, and a row has the values at
  /// just enough blocks to determine the polynomial.
  static std::size_t size_for(std::size_t coefficients);

  /// The prime is 1 modulo `order_for(coefficients)`.
  Fourier(Residue prime, std::size_t coefficients, const SimdTarget& target);

  [[nodiscard]] const Modulus& modulus() const { return modulus_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// From a row of coefficients, which may be up to four times the prime, to the spectrum.
  void forward(Residue* row) const;
  /// From a spectrum to the coefficients, times a factor. The two rows may be the same.
  void backward(const Residue* spectrum, Residue* coefficients, Residue factor = 1) const;

  /// sum += weight * row, for a row of any words.
  void add(Residue* sum, const Residue* row, Residue weight = 1) const;
  /// sum += weight * a * b, lane by lane.
  void add_product(Residue* sum, const Residue* a, const Residue* b, Residue weight = 1) const;
  /// The row at this offset, to which `convolve` adds with this weight.
  [[nodiscard]] Convolution::Target target(std::size_t offset, Residue weight) const {
    return {offset, Multiplier(modulus_.multiply(weight, modulus_.word), modulus_)};
  }
  /// As in `Convolution`.
  void convolve(std::span<const Convolution::Run> runs, std::size_t stride, Residue* sums,
                std::span<const Convolution::Target> targets, std::size_t begin,
                std::size_t end) const {
    kernels_.convolve({modulus_.prime, prime_inverse_, runs, stride, sums, targets, begin, end});
  }

 private:
  /// Of all levels, each with one period.
  struct Twiddles {
    Buffer<Residue> values;
    Buffer<Residue> quotients;
  };

  [[nodiscard]] std::vector<Residue> roots_by_block(Residue root) const;
  [[nodiscard]] Twiddles twiddles_of(const std::vector<Residue>& by_block) const;
  void find_vanishing(const std::vector<Residue>& by_block);
  /// The row with zeros up to the order, in the second half of the scratch if need be.
  const Residue* padded(const Residue* row, Buffer<Residue>& scratch) const;
  [[nodiscard]] Butterflies level(const Twiddles& twiddles, unsigned index, const Residue* in,
                                  Residue* out) const;

  Modulus modulus_;
  std::size_t order_;
  std::size_t size_;
  unsigned levels_;
  FourierKernels kernels_;
  Residue prime_inverse_;
  Residue inverse_order_;
  Twiddles forward_;
  Twiddles backward_;
  Buffer<Residue> ones_;
  /// The polynomial that vanishes at the kept roots is monic in x^b, with b the size of a block.
  /// These are its other terms, negated.
  std::vector<Convolution::Target> vanishing_;
};

}  // namespace escalier::kernels::cpu
