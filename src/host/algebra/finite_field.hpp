#pragma once

#include <concepts>
#include <vector>

#include "algebra/coefficient_ring.hpp"

namespace escalier::algebra {

/// GF(p^k), with each element as one number: the integer whose digits in base p are its
/// coefficients at 1, t, t^2, ... With the characteristic 0 it stands for Q.
struct FiniteField {
  template <std::convertible_to<Integer> Number>
  FiniteField(const Number& prime) : characteristic(prime) {}
  /// The coefficient ring must have no parameters.
  static FiniteField of(const CoefficientRing& coefficients) {
    FiniteField field(coefficients.characteristic());
    for (const Polynomial& relation : coefficients.relations()) {
      field.minimal.resize(total_degree(relation) + 1);
      for (const Term& term : relation) {
        field.minimal[algebra::degree(term.monomial)] = term.coefficient.get_num();
      }
    }
    return field;
  }

  [[nodiscard]] std::size_t degree() const { return minimal.empty() ? 1 : minimal.size() - 1; }
  /// The number that stands for t^exponent, which is p^exponent.
  [[nodiscard]] Integer place_value(std::size_t exponent) const {
    Integer value;
    mpz_pow_ui(value.get_mpz_t(), characteristic.get_mpz_t(), exponent);
    return value;
  }
  [[nodiscard]] std::vector<Integer> digits(Integer element) const {
    std::vector<Integer> all(degree());
    for (Integer& digit : all) {
      mpz_fdiv_qr(element.get_mpz_t(), digit.get_mpz_t(), element.get_mpz_t(),
                  characteristic.get_mpz_t());
    }
    return all;
  }
  /// From and to a reduced polynomial in the generator.
  [[nodiscard]] Integer encoded(const Polynomial& element) const {
    Integer sum;
    for (const Term& term : element) {
      sum += term.coefficient.get_num() * place_value(algebra::degree(term.monomial));
    }
    return sum;
  }
  [[nodiscard]] Polynomial decoded(const Integer& element, Variable generator) const {
    const std::vector<Integer> all = digits(element);
    Polynomial terms;
    for (auto exponent = static_cast<Exponent>(all.size()); exponent-- > 0;) {
      if (all[exponent] != 0) {
        terms.push_back({Monomial(exponent > 0 ? 1 : 0, {generator, exponent}), all[exponent]});
      }
    }
    return terms;
  }

  Integer characteristic;
  std::vector<Integer> minimal;  ///< Of t, monic and from the constant term on; empty for GF(p).
};

}  // namespace escalier::algebra
