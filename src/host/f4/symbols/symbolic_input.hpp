#pragma once

#include <map>

#include "algebra/coefficient_ring.hpp"
#include "kernels/matrices/plan.hpp"
#include "modular/interpolation.hpp"

namespace escalier::f4 {

using kernels::Residue;

/// Values for a field's symbols, modulo a prime.
struct Place {
  Residue prime = 0;
  std::vector<Residue> point;
};

/// A polynomial in the symbols, modulo a prime. Absent if the prime divides a denominator.
std::optional<modular::SparseResidues> residues_of(const algebra::Polynomial& polynomial,
                                                   std::size_t symbols, Residue prime);
Residue value_at(const modular::SparseResidues& polynomial, const Place& place);

/// Nonzero flat polynomials, taken apart into what F4 sees and the coefficients that it does not.
class SymbolicInput {
 public:
  SymbolicInput(const algebra::Polynomials& flat, algebra::Variable variables,
                algebra::Variable symbols);

  /// The same monomials in the variables. Each coefficient is 1.
  [[nodiscard]] const algebra::Polynomials& outline() const { return outline_; }
  /// Term by term, as polynomials in the symbols alone.
  [[nodiscard]] const std::vector<algebra::Polynomials>& coefficients() const {
    return coefficients_;
  }
  [[nodiscard]] algebra::Variable symbols() const { return symbols_; }
  [[nodiscard]] std::uint64_t hash() const { return hash_; }

  /// The start of a run's store. Absent where a denominator or a leading coefficient vanishes.
  [[nodiscard]] std::optional<kernels::Instance> instance_at(const Place& place) const;

 private:
  algebra::Variable symbols_;
  std::uint64_t hash_;
  algebra::Polynomials outline_;
  std::vector<algebra::Polynomials> coefficients_;
  algebra::MonomialList monomials_;         ///< The distinct ones in the symbols.
  std::vector<std::uint32_t> monomial_of_;  ///< By flat term.
  mutable Residue prime_ = 0;
  /// By flat term, modulo the last prime; empty if it divides a denominator.
  mutable std::vector<Residue> residues_;
};

}  // namespace escalier::f4
