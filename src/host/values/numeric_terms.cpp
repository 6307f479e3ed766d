#include <fmt/format.h>

#include "escalier/errors.hpp"
#include "io/reading/polynomial_reader.hpp"
#include "values/access.hpp"

namespace escalier {
namespace {

BigInteger to_words(const mpz_class& value) {
  static_assert(sizeof(mp_limb_t) == sizeof(std::uint64_t));
  const mp_limb_t* limbs = mpz_limbs_read(value.get_mpz_t());
  return {sgn(value) < 0, {limbs, limbs + mpz_size(value.get_mpz_t())}};
}

}  // namespace

mpz_class api::Access::inner(const BigInteger& integer) {
  mpz_class value;
  mpz_import(value.get_mpz_t(), integer.words.size(), -1, sizeof(std::uint64_t), 0, 0,
             integer.words.data());
  return integer.negative ? -value : value;
}

Polynomial Polynomial::from_numeric_terms(const Ring& ring, const std::vector<NumericTerm>& terms) {
  const io::Ring& own = api::Access::inner(ring);
  const algebra::Arithmetic<algebra::AnyField> exact(own.coefficients.numbers(),
                                                     own.coefficients.flat(own.order.order));
  const algebra::Variable width = exact.order().variables();
  algebra::Polynomial sum;
  for (const NumericTerm& given : terms) {
    const auto refuse = [&](std::string_view cause) {
      throw InputError(fmt::format("term {}: {}", sum.size() - 1, cause));
    };
    algebra::Term& term = sum.emplace_back();
    if (given.exponents.size() != width) {
      refuse(fmt::format("expected {} exponents", width));
    }
    for (algebra::Variable variable = 0; variable < width; ++variable) {
      if (given.exponents[variable] != 0) {
        term.monomial.push_back({variable, algebra::checked_exponent(given.exponents[variable])});
      }
    }
    term.coefficient = {api::Access::inner(given.numerator), api::Access::inner(given.denominator)};
    if (mpz_divisible_p(term.coefficient.get_den_mpz_t(),
                        exact.field().characteristic.get_mpz_t()) != 0) {
      refuse("division by zero in this field");
    }
    term.coefficient.canonicalize();
    term.coefficient = exact.field().from_rational(std::move(term.coefficient));
  }
  sum = exact.collect(std::move(sum));
  if (const std::string_view cause = io::misfit(sum, own.coefficients); !cause.empty()) {
    throw InputError(std::string(cause));
  }
  return api::Access::outer(algebra::Fraction{std::move(sum), {}}, ring);
}

std::vector<NumericTerm> Polynomial::numeric_terms() const {
  if (!data_->polynomials.denominator(index_).empty()) {
    throw InputError(
        "this polynomial has parameters in a denominator; terms() gives those as text");
  }
  const io::Ring& own = api::Access::inner(ring());
  std::vector<NumericTerm> all;
  data_->polynomials.numerators()[index_].for_each([&](const algebra::Term& term) {
    all.push_back({std::vector<std::uint32_t>(own.size() + own.coefficients.symbols()),
                   to_words(term.coefficient.get_num()), to_words(term.coefficient.get_den())});
    for (const algebra::Power& power : term.monomial) {
      all.back().exponents[power.variable] = power.exponent;
    }
  });
  return all;
}

}  // namespace escalier
