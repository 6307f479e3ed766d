#pragma once

#include <optional>
#include <vector>

#include "f4/trace/context.hpp"
#include "solve/newton/digit_products.hpp"
#include "solve/newton/linear_system.hpp"

namespace escalier::solving {

/// Simple solutions modulo a prime: the roots of a monic polynomial in the last variable, and the
/// other variables modulo that.
struct SimplePoints {
  NTL::zz_pX eliminant;
  std::vector<NTL::zz_pX> variables;
};

/// The primes that the sums of the gates need, p included.
std::size_t channel_count(const Circuit& circuit, std::size_t points);

/// Lifts such points one p-adic digit at a time, by Newton's method with a fixed Jacobian.
///
/// With k digits of every wire, each gate's sum is a multiple of p^k. Its next digit is linear in
/// the next digits of the wires, with the same coefficients for every k. So one linear system
/// modulo p and the eliminant, factored once, gives the next digits of the unknowns, and a division
/// by the eliminant for each gate gives the rest. The sum is then a multiple of p^(k + 1), and that
/// quotient is carried. Nothing here is a big integer.
///
/// NTL's modulus must be p, which is above 2^28 and suits a `SpectralRing`.
class DigitLifter {
 public:
  /// The circuit and the context must outlive this.
  DigitLifter(const Circuit& circuit, SimplePoints start, const f4::Context& context);

  /// The next digits, from the first on, of the eliminant without its leading one and then of the
  /// variables times its derivative. Absent if the points do not lift, which a singular Jacobian or
  /// an unlucky prime causes.
  std::optional<kernels::Buffer<Residue>> next();

 private:
  using Wire = Circuit::Wire;

  Residue* coefficients(Wire wire) { return &coefficients_[wire * size_]; }
  void set_spectrum(Wire wire, const Spectrum& value);
  /// The present digits of the gates' wires modulo p, for these digits of the unknowns, up to the
  /// given stage. Returns what is left of the equations.
  std::vector<Spectrum> propagate(const std::vector<Spectrum>& unknowns, std::size_t stages,
                                  bool with_sums);
  void set_derivative();
  bool factor_jacobian();
  /// Returns false if a carry is too large for the channels.
  bool carry(std::size_t gate);

  const Circuit& circuit_;
  const f4::Context& context_;
  SimplePoints start_;
  std::size_t degree_;
  std::size_t size_;
  DigitProducts products_;
  SpectralRing ring_;
  std::optional<LinearSystem> jacobian_;
  std::size_t digit_ = 0;
  kernels::Buffer<Residue> coefficients_;  ///< Of each wire's present digit.
  kernels::Buffer<Residue> remainders_;    ///< Of the gates.
  std::vector<std::int64_t> derivative_carries_;
};

}  // namespace escalier::solving
