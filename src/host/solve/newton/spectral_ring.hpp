#pragma once

#include <NTL/lzz_pX.h>

#include <optional>
#include <vector>

#include "kernels/cpu/fourier.hpp"

namespace escalier::solving {

using kernels::Residue;
using Spectrum = kernels::Buffer<Residue>;

/// Polynomials modulo a prime and a monic q, as spectra that are long enough for a product of two.
/// NTL's modulus must be the prime.
class SpectralRing {
 public:
  /// The transform must outlive this.
  SpectralRing(const kernels::cpu::Fourier& fourier, const NTL::zz_pX& q);

  [[nodiscard]] const kernels::cpu::Fourier& fourier() const { return fourier_; }
  [[nodiscard]] Spectrum zero() const { return Spectrum(fourier_.size(), 0); }
  [[nodiscard]] Spectrum spectrum_of(const NTL::zz_pX& polynomial) const;

  /// Leaves the remainder of a sum of products in `value`. The quotient is given both ways, as
  /// rows.
  void divide(Residue* value, Residue* quotient_spectrum, Residue* quotient_coefficients) const;
  void reduce(Spectrum& value) const;
  [[nodiscard]] Spectrum multiply(const Spectrum& a, const Spectrum& b) const;
  /// Absent for a divisor of zero.
  [[nodiscard]] std::optional<Spectrum> inverse(Spectrum value) const;

 private:
  const kernels::cpu::Fourier& fourier_;
  NTL::zz_pX q_;
  Spectrum q_spectrum_;
  Spectrum reciprocal_;  ///< T^(2 deg q - 2) over q, for Barrett's division.
};

/// A linear system over such a ring, factored once for many right sides. It has at least as many
/// equations as unknowns.
class LinearSystem {
 public:
  /// Takes the matrix by columns. Absent if it loses rank at some root of q, or by bad luck.
  static std::optional<LinearSystem> factored(const SpectralRing& ring,
                                              const std::vector<std::vector<Spectrum>>& columns,
                                              std::uint64_t seed, const kernels::Workers& workers);

  /// The solution, if there is one.
  [[nodiscard]] std::vector<Spectrum> solve(const std::vector<Spectrum>& right_side) const;

 private:
  LinearSystem(const SpectralRing& ring, std::size_t unknowns, std::uint64_t seed)
      : ring_(&ring), unknowns_(unknowns), seed_(seed) {}

  /// One random combination of the equations for each unknown. The ring is no field, and a
  /// pivot must not vanish at any root: with these, none needs to be searched for.
  [[nodiscard]] std::vector<Spectrum> mixed(const std::vector<Spectrum>& column) const;
  /// Takes from one entry the products of its row of the factors with the entries [begin, end).
  void eliminate(std::vector<Spectrum>& column, std::size_t row, std::size_t begin,
                 std::size_t end) const;

  const SpectralRing* ring_;
  std::size_t unknowns_;
  std::uint64_t seed_;
  /// By column: U above the diagonal, the inverses of the pivots on it, and L below.
  std::vector<std::vector<Spectrum>> factors_;
};

}  // namespace escalier::solving
