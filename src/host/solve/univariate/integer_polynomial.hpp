#pragma once

#include <vector>

#include "algebra/factoring.hpp"
#include "algebra/flint_integer.hpp"
// FLINT's headers must follow GMP's, which the include above brings.
#include <flint/fmpz_poly.h>

namespace escalier::solving {

/// A polynomial over Z in one variable, in FLINT's form.
class IntegerPolynomial {
 public:
  IntegerPolynomial() { fmpz_poly_init(&value_); }
  /// From the constant term on.
  explicit IntegerPolynomial(const std::vector<mpz_class>& coefficients) : IntegerPolynomial() {
    for (std::size_t i = coefficients.size(); i-- > 0;) {
      fmpz_poly_set_coeff_fmpz(&value_, static_cast<long>(i),
                               algebra::FlintInteger(coefficients[i]).get());
    }
  }
  IntegerPolynomial(const IntegerPolynomial& other) : IntegerPolynomial() {
    fmpz_poly_set(&value_, &other.value_);
  }
  IntegerPolynomial(IntegerPolynomial&& other) noexcept : IntegerPolynomial() {
    std::swap(value_, other.value_);
  }
  IntegerPolynomial& operator=(IntegerPolynomial other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~IntegerPolynomial() { fmpz_poly_clear(&value_); }

  [[nodiscard]] const fmpz_poly_struct* get() const { return &value_; }
  /// -1 for zero.
  [[nodiscard]] long degree() const { return value_.length - 1; }
  const fmpz* operator[](long power) const { return value_.coeffs + power; }
  [[nodiscard]] std::vector<mpz_class> coefficients() const {
    std::vector<mpz_class> all(value_.length);
    for (long i = 0; i < value_.length; ++i) {
      all[i] = algebra::from_flint((*this)[i]);
    }
    return all;
  }

  [[nodiscard]] IntegerPolynomial derivative() const { return made_by(fmpz_poly_derivative); }
  [[nodiscard]] IntegerPolynomial primitive() const { return made_by(fmpz_poly_primitive_part); }
  [[nodiscard]] IntegerPolynomial gcd(const IntegerPolynomial& other) const {
    return made_by(fmpz_poly_gcd, other.get());
  }
  [[nodiscard]] IntegerPolynomial power(unsigned long exponent) const {
    return made_by(fmpz_poly_pow, exponent);
  }
  IntegerPolynomial operator+(const IntegerPolynomial& other) const {
    return made_by(fmpz_poly_add, other.get());
  }
  IntegerPolynomial operator*(const IntegerPolynomial& other) const {
    return made_by(fmpz_poly_mul, other.get());
  }
  IntegerPolynomial operator*(const mpz_class& factor) const {
    return made_by(fmpz_poly_scalar_mul_fmpz, algebra::FlintInteger(factor).get());
  }
  /// The division must be exact.
  IntegerPolynomial operator/(const IntegerPolynomial& other) const {
    return made_by(fmpz_poly_div, other.get());
  }
  /// Each once, and primitive.
  [[nodiscard]] std::vector<IntegerPolynomial> irreducible_factors(const kernels::Workers& workers,
                                                                   algebra::Meter* meter) const {
    algebra::Polynomial terms;
    for (long power = degree(); power >= 0; --power) {
      if (fmpz_is_zero((*this)[power]) == 0) {
        terms.push_back(
            {algebra::Monomial(power > 0 ? 1 : 0, {0, static_cast<algebra::Exponent>(power)}),
             algebra::from_flint((*this)[power])});
      }
    }
    std::vector<IntegerPolynomial> all;
    for (const algebra::Polynomial& factor :
         algebra::irreducible_factors({terms}, 0, workers, meter)) {
      std::vector<mpz_class> dense(total_degree(factor) + 1);
      for (const algebra::Term& term : factor) {
        dense[algebra::degree(term.monomial)] = term.coefficient.get_num();
      }
      all.emplace_back(dense);
    }
    return all;
  }
  /// The leading coefficient of the remainder over Q; zero if there is none.
  [[nodiscard]] mpq_class lead_modulo(const IntegerPolynomial& divisor) const {
    IntegerPolynomial rest;
    ulong steps = 0;
    fmpz_poly_pseudo_rem(&rest.value_, &steps, &value_, divisor.get());
    if (rest.degree() < 0) {
      return 0;
    }
    mpz_class scale;
    mpz_pow_ui(scale.get_mpz_t(), algebra::from_flint(divisor[divisor.degree()]).get_mpz_t(),
               steps);
    return mpq_class(algebra::from_flint(rest[rest.degree()])) / scale;
  }
  /// This must be primitive.
  [[nodiscard]] bool divides(const IntegerPolynomial& multiple) const {
    IntegerPolynomial quotient;
    return fmpz_poly_divides(&quotient.value_, multiple.get(), &value_) != 0;
  }

 private:
  template <class Operation, class... Operands>
  IntegerPolynomial made_by(const Operation& operation, Operands... operands) const {
    IntegerPolynomial result;
    operation(&result.value_, &value_, operands...);
    return result;
  }

  fmpz_poly_struct value_{};
};

}  // namespace escalier::solving
