#pragma once

#include <vector>

#include "kernels/support/buffer.hpp"
#include "modular/denominator_lattice.hpp"

namespace escalier::modular {

/// The digit of least magnitude that a residue stands for.
inline std::int32_t balanced(kernels::Residue residue, kernels::Residue base) {
  return static_cast<std::int32_t>(residue > base / 2 ? residue - base : residue);
}

/// Gathers the p-adic digits of some rationals, and finds them as soon as the digits suffice. It
/// accepts a fraction by the rule of `Reconstruction`.
class DigitReconstruction {
 public:
  DigitReconstruction(kernels::Residue base, std::size_t count, kernels::Workers workers);

  /// Takes the next digit of each, to be read as `balanced`. Returns whether all are found.
  bool add(kernels::Buffer<kernels::Residue> digits);

  /// Once `add` has returned true, the rationals are these numerators over this denominator.
  std::vector<mpz_class> take_numerators() { return std::move(numerators_); }
  [[nodiscard]] const mpz_class& denominator() const { return denominator_; }

 private:
  /// The last digit of a combination, with small weights, of entries from all over.
  [[nodiscard]] long witness_digit(std::size_t which) const;
  void search_denominator();
  /// The entry times the denominator, of least magnitude modulo the digits so far.
  [[nodiscard]] mpz_class scaled(std::size_t entry) const;
  bool find_numerators();

  kernels::Modulus base_;
  kernels::Workers workers_;
  std::vector<kernels::Buffer<kernels::Residue>> digits_;  ///< [digit][entry]
  mpz_class modulus_ = 1;
  mpz_class witness_;  ///< Witness 0, from all its digits so far.
  DenominatorLattice lattice_;
  mpz_class denominator_;  ///< Zero until there is a candidate.
  std::vector<mpz_class> numerators_;
  std::vector<std::uint8_t> is_found_;
};

}  // namespace escalier::modular
