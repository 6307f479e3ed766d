#include "algebra/multivariate.hpp"

#include <flint/fmpz_mpoly_factor.h>

#include "algebra/flint_integer.hpp"
#include "escalier/errors.hpp"

namespace escalier::algebra {
namespace {

void require_flint(int succeeded) {
  if (succeeded == 0) {
    throw LimitError("a polynomial passed the size limit for factors and common divisors");
  }
}

Polynomial times(Polynomial polynomial, const Integer& factor) {
  for (Term& term : polynomial) {
    term.coefficient *= factor;
  }
  return polynomial;
}

}  // namespace

Multivariate::Ring Multivariate::make_ring(Variable variables) {
  auto* ring = new fmpz_mpoly_ctx_struct;
  fmpz_mpoly_ctx_init(ring, variables, ORD_DEGREVLEX);
  return {ring, [](fmpz_mpoly_ctx_struct* done) {
            fmpz_mpoly_ctx_clear(done);
            delete done;
          }};
}

Multivariate::Multivariate(Ring ring, const Integer& constant) : ring_(std::move(ring)) {
  fmpz_mpoly_init(&value_, ring_.get());
  if (constant != 0) {
    fmpz_mpoly_set_fmpz(&value_, FlintInteger(constant).get(), ring_.get());
  }
}

Multivariate::Multivariate(Ring ring, const Polynomial& polynomial, Variable first)
    : Multivariate(std::move(ring)) {
  std::vector<mp_limb_t> exponents(fmpz_mpoly_ctx_nvars(ring_.get()));
  for (const Term& term : polynomial) {
    std::ranges::fill(exponents, 0);
    for (const Power& power : term.monomial) {
      exponents[power.variable - first] = power.exponent;
    }
    fmpz_mpoly_push_term_fmpz_ui(&value_, FlintInteger(term.coefficient.get_num()).get(),
                                 exponents.data(), ring_.get());
  }
  fmpz_mpoly_sort_terms(&value_, ring_.get());
}

Multivariate::Multivariate(const Multivariate& other) : Multivariate(other.ring_) {
  fmpz_mpoly_set(&value_, &other.value_, ring_.get());
}

Multivariate::Multivariate(Multivariate&& other) noexcept : Multivariate(other.ring_) {
  std::swap(value_, other.value_);
}

Multivariate& Multivariate::operator=(Multivariate other) noexcept {
  std::swap(ring_, other.ring_);
  std::swap(value_, other.value_);
  return *this;
}

Multivariate::~Multivariate() { fmpz_mpoly_clear(&value_, ring_.get()); }

Polynomial Multivariate::terms(Variable first) const {
  Polynomial polynomial(size());
  std::vector<mp_limb_t> exponents(fmpz_mpoly_ctx_nvars(ring_.get()));
  for (std::size_t i = 0; i < size(); ++i) {
    polynomial[i].coefficient = from_flint(value_.coeffs + i);
    fmpz_mpoly_get_term_exp_ui(exponents.data(), &value_, static_cast<long>(i), ring_.get());
    for (Variable variable = 0; variable < exponents.size(); ++variable) {
      if (exponents[variable] != 0) {
        polynomial[i].monomial.push_back({first + variable, checked_exponent(exponents[variable])});
      }
    }
  }
  return polynomial;
}

std::vector<Multivariate> Multivariate::irreducible_factors() const {
  fmpz_mpoly_factor_t found;
  fmpz_mpoly_factor_init(found, ring_.get());
  const int succeeded = fmpz_mpoly_factor(found, &value_, ring_.get());
  std::vector<Multivariate> factors(found->num, Multivariate(ring_));
  for (std::size_t i = 0; i < factors.size(); ++i) {
    std::swap(factors[i].value_, found->poly[i]);
  }
  fmpz_mpoly_factor_clear(found, ring_.get());
  require_flint(succeeded);
  return factors;
}

Multivariate Multivariate::operator-() const {
  Multivariate result(ring_);
  fmpz_mpoly_neg(&result.value_, &value_, ring_.get());
  return result;
}

Multivariate Multivariate::operator+(const Multivariate& other) const {
  Multivariate result(ring_);
  fmpz_mpoly_add(&result.value_, &value_, &other.value_, ring_.get());
  return result;
}

Multivariate Multivariate::operator*(const Multivariate& other) const {
  Multivariate result(ring_);
  fmpz_mpoly_mul(&result.value_, &value_, &other.value_, ring_.get());
  return result;
}

Multivariate Multivariate::operator/(const Multivariate& other) const {
  if (other.is_one()) {
    return *this;
  }
  Multivariate result(ring_);
  require_flint(fmpz_mpoly_divides(&result.value_, &value_, &other.value_, ring_.get()));
  return result;
}

Multivariate Multivariate::gcd(const Multivariate& other) const {
  Multivariate result(ring_);
  require_flint(fmpz_mpoly_gcd(&result.value_, &value_, &other.value_, ring_.get()));
  return result;
}

bool Multivariate::operator==(const Multivariate& other) const {
  return fmpz_mpoly_equal(&value_, &other.value_, ring_.get()) != 0;
}

Integer common_denominator(const Polynomial& polynomial) {
  Integer common = 1;
  for (const Term& term : polynomial) {
    common = lcm(common, term.coefficient.get_den());
  }
  return common;
}

Polynomials irreducible_factors(const Polynomials& polynomials, Variable variables) {
  const Multivariate::Ring ring = Multivariate::make_ring(variables);
  Polynomials distinct;
  for (const Polynomial& polynomial : polynomials) {
    for (const Multivariate& factor :
         Multivariate(ring, times(polynomial, common_denominator(polynomial)), 0)
             .irreducible_factors()) {
      if (Polynomial terms = factor.terms(0);
          std::ranges::find(distinct, terms) == distinct.end()) {
        distinct.push_back(std::move(terms));
      }
    }
  }
  std::ranges::stable_sort(
      distinct, {}, [](const Polynomial& p) { return std::pair(total_degree(p), p.size()); });
  return distinct;
}

Polynomial common_divisor(const Polynomials& polynomials, Variable variables) {
  const Multivariate::Ring ring = Multivariate::make_ring(variables);
  Multivariate common(ring);
  for (const Polynomial& polynomial : polynomials) {
    common = common.gcd(Multivariate(ring, times(polynomial, common_denominator(polynomial)), 0));
  }
  return common.terms(0);
}

Fraction in_lowest_terms(const Fraction& fraction, Variable variables) {
  const Multivariate::Ring ring = Multivariate::make_ring(variables);
  const Polynomial below = fraction.divisor();
  const Integer scale = lcm(common_denominator(fraction.numerator), common_denominator(below));
  const Multivariate numerator(ring, times(fraction.numerator, scale), 0);
  const Multivariate denominator(ring, times(below, scale), 0);
  const Multivariate common =
      denominator.is_negative() ? -numerator.gcd(denominator) : numerator.gcd(denominator);
  return {(numerator / common).terms(0), (denominator / common).terms(0)};
}

}  // namespace escalier::algebra
