#pragma once

#include <optional>
#include <vector>

#include "kernels/cpu/fourier.hpp"
#include "solve/univariate/euclid.hpp"

namespace escalier::solving {

using kernels::Residue;
using Spectrum = kernels::Buffer<Residue>;

/// Polynomials modulo a prime and a monic q, as spectra that are long enough for a product of two.
/// It needs a prime with roots of unity, and is then quicker than NTL, which takes any.
class SpectralRing {
 public:
  /// NTL's modulus must be a prime below 2^29 that is 1 modulo this, for as long as the ring is
  /// used.
  static Residue prime_step(std::size_t degree) {
    return static_cast<Residue>(kernels::cpu::Fourier::order_for(2 * degree));
  }
  /// The next such prime below a bound. Throws if none is left.
  static Residue prime_below(Residue bound, std::size_t degree);

  /// The target must outlive this.
  SpectralRing(const NTL::zz_pX& q, const kernels::cpu::SimdTarget& target);

  [[nodiscard]] const kernels::cpu::Fourier& fourier() const { return fourier_; }
  [[nodiscard]] Spectrum zero() const { return Spectrum(fourier_.size(), 0); }
  [[nodiscard]] Spectrum spectrum_of(const NTL::zz_pX& polynomial) const;
  [[nodiscard]] NTL::zz_pX polynomial(Spectrum value) const;

  /// Leaves the remainder of a sum of products in `value`. The quotient is given both ways, as
  /// rows.
  void divide(Residue* value, Residue* quotient_spectrum, Residue* quotient_coefficients) const;
  void reduce(Spectrum& value) const;
  [[nodiscard]] Spectrum multiply(const Spectrum& a, const Spectrum& b) const;
  /// The exponent is positive.
  [[nodiscard]] Spectrum power(const Spectrum& base, std::uint64_t exponent) const;
  /// Absent for a divisor of zero.
  [[nodiscard]] std::optional<Spectrum> inverse(const Spectrum& value) const;
  /// For a squarefree q, its roots are the values that the element takes at those of q. Each is
  /// missed with a chance of one in the prime.
  [[nodiscard]] NTL::zz_pX minimal_polynomial(const Spectrum& element) const;

 private:
  /// The coefficients of the element times T^deg q, over q, as a row.
  void shifted_quotient(const Residue* element, Residue* coefficients) const;

  const kernels::cpu::SimdTarget* target_;
  NTL::zz_pX q_;
  std::size_t degree_;
  kernels::cpu::Fourier fourier_;
  Spectrum q_spectrum_;
  Spectrum reciprocal_;  ///< T^(2 deg q - 1) over q, for Barrett's division.
};

}  // namespace escalier::solving
