#include "algebra/multivariate.hpp"

#include <flint/fmpz_mod_mpoly.h>
#include <flint/fmpz_mod_mpoly_factor.h>
#include <flint/fmpz_mpoly_factor.h>
#include <flint/fmpz_vec.h>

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

struct Multivariate::Context {
  Context(Variable variables, Integer prime) : characteristic(std::move(prime)) {
    fmpz_mpoly_ctx_init(&integers, variables, ORD_DEGREVLEX);
    if (characteristic != 0) {
      fmpz_mod_mpoly_ctx_init(&residues, variables, ORD_DEGREVLEX,
                              FlintInteger(characteristic).get());
    }
  }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context() {
    fmpz_mpoly_ctx_clear(&integers);
    if (characteristic != 0) {
      fmpz_mod_mpoly_ctx_clear(&residues);
    }
  }

  Integer characteristic;
  fmpz_mpoly_ctx_struct integers{};
  fmpz_mod_mpoly_ctx_struct residues{};
};

/// The same polynomial in the form that FLINT divides and factors modulo a prime.
class Multivariate::Residues {
 public:
  explicit Residues(const Multivariate& from) : ring_(from.ring_) {
    fmpz_mod_mpoly_init(&value_, context());
    std::vector<mp_limb_t> exponents(fmpz_mpoly_ctx_nvars(&ring_->integers));
    for (long i = 0; i < from.value_.length; ++i) {
      fmpz_mpoly_get_term_exp_ui(exponents.data(), &from.value_, i, &ring_->integers);
      fmpz_mod_mpoly_push_term_fmpz_ui(&value_, from.value_.coeffs + i, exponents.data(),
                                       context());
    }
  }
  Residues(const Residues&) = delete;
  Residues& operator=(const Residues&) = delete;
  ~Residues() { fmpz_mod_mpoly_clear(&value_, context()); }

  [[nodiscard]] fmpz_mod_mpoly_struct* get() { return &value_; }
  [[nodiscard]] const fmpz_mod_mpoly_ctx_struct* context() const { return &ring_->residues; }

  [[nodiscard]] Multivariate lifted() const {
    Multivariate result(ring_);
    std::vector<mp_limb_t> exponents(fmpz_mpoly_ctx_nvars(&ring_->integers));
    for (long i = 0; i < value_.length; ++i) {
      fmpz_mod_mpoly_get_term_exp_ui(exponents.data(), &value_, i, context());
      fmpz_mpoly_push_term_fmpz_ui(&result.value_, value_.coeffs + i, exponents.data(),
                                   &ring_->integers);
    }
    return result;
  }

 private:
  Ring ring_;
  fmpz_mod_mpoly_struct value_{};
};

Multivariate::Ring Multivariate::make_ring(Variable variables, const Integer& characteristic) {
  free_flint_caches_with_thread();
  return std::make_shared<const Context>(variables, characteristic);
}

const fmpz_mpoly_ctx_struct* Multivariate::integers() const { return &ring_->integers; }

void Multivariate::reduce() {
  if (ring_->characteristic != 0) {
    FlintInteger prime(ring_->characteristic);
    _fmpz_vec_scalar_mod_fmpz(value_.coeffs, value_.coeffs, value_.length, prime.get());
    fmpz_mpoly_combine_like_terms(&value_, integers());
  }
}

Multivariate::Multivariate(Ring ring, const Integer& constant) : ring_(std::move(ring)) {
  fmpz_mpoly_init(&value_, integers());
  if (constant != 0) {
    fmpz_mpoly_set_fmpz(&value_, FlintInteger(constant).get(), integers());
    reduce();
  }
}

Multivariate::Multivariate(Ring ring, const Polynomial& polynomial, Variable first)
    : Multivariate(std::move(ring)) {
  std::vector<mp_limb_t> exponents(fmpz_mpoly_ctx_nvars(integers()));
  for (const Term& term : polynomial) {
    std::ranges::fill(exponents, 0);
    for (const Power& power : term.monomial) {
      exponents[power.variable - first] = power.exponent;
    }
    fmpz_mpoly_push_term_fmpz_ui(&value_, FlintInteger(term.coefficient.get_num()).get(),
                                 exponents.data(), integers());
  }
  fmpz_mpoly_sort_terms(&value_, integers());
}

Multivariate::Multivariate(const Multivariate& other) : Multivariate(other.ring_) {
  fmpz_mpoly_set(&value_, &other.value_, integers());
}

Multivariate::Multivariate(Multivariate&& other) noexcept : Multivariate(other.ring_) {
  std::swap(value_, other.value_);
}

Multivariate& Multivariate::operator=(Multivariate other) noexcept {
  std::swap(ring_, other.ring_);
  std::swap(value_, other.value_);
  return *this;
}

Multivariate::~Multivariate() { fmpz_mpoly_clear(&value_, integers()); }

Polynomial Multivariate::terms(Variable first) const {
  Polynomial polynomial(size());
  std::vector<mp_limb_t> exponents(fmpz_mpoly_ctx_nvars(integers()));
  for (std::size_t i = 0; i < size(); ++i) {
    polynomial[i].coefficient = from_flint(value_.coeffs + i);
    fmpz_mpoly_get_term_exp_ui(exponents.data(), &value_, static_cast<long>(i), integers());
    for (Variable variable = 0; variable < exponents.size(); ++variable) {
      if (exponents[variable] != 0) {
        polynomial[i].monomial.push_back({first + variable, checked_exponent(exponents[variable])});
      }
    }
  }
  return polynomial;
}

Multivariate Multivariate::normalized_like(const Multivariate& model) const {
  Integer unit = from_flint(model.value_.coeffs);
  if (ring_->characteristic == 0) {
    return unit < 0 ? -*this : *this;
  }
  mpz_invert(unit.get_mpz_t(), unit.get_mpz_t(), ring_->characteristic.get_mpz_t());
  return *this * Multivariate(ring_, unit);
}

std::vector<Multivariate> Multivariate::irreducible_factors() const {
  if (ring_->characteristic != 0) {
    Residues own(*this);
    fmpz_mod_mpoly_factor_t found;
    fmpz_mod_mpoly_factor_init(found, own.context());
    const int succeeded = fmpz_mod_mpoly_factor(found, own.get(), own.context());
    std::vector<Multivariate> factors;
    for (long i = 0; i < found->num; ++i) {
      std::swap(*own.get(), found->poly[i]);
      factors.push_back(own.lifted().normalized_like(own.lifted()));
    }
    fmpz_mod_mpoly_factor_clear(found, own.context());
    require_flint(succeeded);
    return factors;
  }
  fmpz_mpoly_factor_t found;
  fmpz_mpoly_factor_init(found, integers());
  const int succeeded = fmpz_mpoly_factor(found, &value_, integers());
  std::vector<Multivariate> factors(found->num, Multivariate(ring_));
  for (std::size_t i = 0; i < factors.size(); ++i) {
    std::swap(factors[i].value_, found->poly[i]);
  }
  fmpz_mpoly_factor_clear(found, integers());
  require_flint(succeeded);
  return factors;
}

Multivariate Multivariate::operator-() const {
  Multivariate result(ring_);
  fmpz_mpoly_neg(&result.value_, &value_, integers());
  result.reduce();
  return result;
}

Multivariate Multivariate::operator+(const Multivariate& other) const {
  Multivariate result(ring_);
  fmpz_mpoly_add(&result.value_, &value_, &other.value_, integers());
  result.reduce();
  return result;
}

Multivariate Multivariate::operator*(const Multivariate& other) const {
  Multivariate result(ring_);
  fmpz_mpoly_mul(&result.value_, &value_, &other.value_, integers());
  result.reduce();
  return result;
}

std::optional<Multivariate> Multivariate::over(const Multivariate& other) const {
  if (other.is_one()) {
    return *this;
  }
  Multivariate result(ring_);
  if (ring_->characteristic != 0) {
    Residues quotient(result);
    return fmpz_mod_mpoly_divides(quotient.get(), Residues(*this).get(), Residues(other).get(),
                                  quotient.context()) != 0
               ? std::optional(quotient.lifted())
               : std::nullopt;
  }
  return fmpz_mpoly_divides(&result.value_, &value_, &other.value_, integers()) != 0
             ? std::optional(std::move(result))
             : std::nullopt;
}

Multivariate Multivariate::operator/(const Multivariate& other) const {
  return over(other).value();
}

Multivariate Multivariate::gcd(const Multivariate& other) const {
  Multivariate result(ring_);
  if (ring_->characteristic != 0) {
    Residues common(result);
    require_flint(fmpz_mod_mpoly_gcd(common.get(), Residues(*this).get(), Residues(other).get(),
                                     common.context()));
    return common.lifted();
  }
  require_flint(fmpz_mpoly_gcd(&result.value_, &value_, &other.value_, integers()));
  return result;
}

bool Multivariate::operator==(const Multivariate& other) const {
  return fmpz_mpoly_equal(&value_, &other.value_, integers()) != 0;
}

Integer common_denominator(const Polynomial& polynomial) {
  Integer common = 1;
  for (const Term& term : polynomial) {
    common = lcm(common, term.coefficient.get_den());
  }
  return common;
}

Polynomial cleared(const Polynomial& polynomial) {
  return times(polynomial, common_denominator(polynomial));
}

Polynomial common_divisor(const Polynomials& polynomials, Variable variables) {
  const Multivariate::Ring ring = Multivariate::make_ring(variables);
  Multivariate common(ring);
  for (const Polynomial& polynomial : polynomials) {
    common = common.gcd(Multivariate(ring, cleared(polynomial), 0));
  }
  return common.terms(0);
}

Fraction in_lowest_terms(const Fraction& fraction, Variable variables,
                         const Integer& characteristic) {
  const Multivariate::Ring ring = Multivariate::make_ring(variables, characteristic);
  const Polynomial below = fraction.divisor();
  const Integer scale = lcm(common_denominator(fraction.numerator), common_denominator(below));
  const Multivariate numerator(ring, times(fraction.numerator, scale), 0);
  const Multivariate denominator(ring, times(below, scale), 0);
  const Multivariate common = numerator.gcd(denominator);
  return {(numerator / common).normalized_like(denominator).terms(0),
          (denominator / common).normalized_like(denominator).terms(0)};
}

}  // namespace escalier::algebra
