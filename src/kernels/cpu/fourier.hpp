#pragma once

#include "kernels/cpu/lane_kernels.hpp"

namespace escalier::kernels::cpu {

/// Polynomials modulo a prime as their *spectra*: rows of their values at the roots of unity, in an
/// order of its own. Immutable, so threads may share it.
class Fourier {
 public:
  static constexpr Residue prime_bound = 1 << 29;
  static constexpr std::size_t least_size = 2 * lane_unit;

  /// The size is a power of two that divides the prime less one.
  Fourier(Residue prime, std::size_t size, const SimdTarget& target);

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
  void convolve(const Convolution& job) const { kernels_.convolve(job); }

 private:
  /// Of all levels, each with one period.
  struct Twiddles {
    Buffer<Residue> values;
    Buffer<Residue> quotients;
  };

  [[nodiscard]] Twiddles twiddles_of(Residue root) const;
  [[nodiscard]] Butterflies level(const Twiddles& twiddles, unsigned index, const Residue* in,
                                  Residue* out) const;

  Modulus modulus_;
  std::size_t size_;
  unsigned levels_;
  FourierKernels kernels_;
  Residue inverse_size_;
  Twiddles forward_;
  Twiddles backward_;
  Buffer<Residue> ones_;
};

}  // namespace escalier::kernels::cpu
