// msolve gives a variable as -v(T) / (c w'(T)) over Q and as -v(T) modulo a prime, at the roots T
// of w. T is the last variable, or a new one for which the printed linear form vanishes.

#include <flint/nmod_poly.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmpxx.h>

#include <algorithm>

#include "msolve/printing.hpp"

namespace escalier::msolve {
namespace {

using Dense = std::vector<mpq_class>;  ///< From the constant up.

Dense dense_of(const Polynomial& polynomial, std::size_t least_size) {
  Dense values(least_size);
  for (const Term& term : polynomial.terms()) {
    values.resize(std::max<std::size_t>(values.size(), term.exponents[0] + 1));
    values[term.exponents[0]] = mpq_class(term.coefficient);
  }
  return values;
}

std::string dense_text(const Dense& values, const mpq_class& scale, std::string_view gap) {
  std::vector<std::string> texts;
  for (const mpq_class& value : values) {
    texts.push_back(mpq_class(value * scale).get_str());
  }
  return fmt::format("[{},{}[{}]]", values.size() - 1, gap, fmt::join(texts, ", "));
}

mpz_class common_denominator(const Dense& values, const mpq_class& scale) {
  mpz_class common = 1;
  for (const mpq_class& value : values) {
    common = lcm(common, mpq_class(value * scale).get_den());
  }
  return common;
}

struct Parts {
  std::string eliminant;
  std::string denominator;
  std::vector<std::string> coordinates;
};

/// The library's denominator is a multiple of the derivative.
Parts rational_parts(const Parametrization& given, std::size_t count) {
  const Dense eliminant = dense_of(given.polynomial, 0);
  const std::size_t degree = eliminant.size() - 1;
  const mpq_class scale = common_denominator(eliminant, 1);
  const Dense denominator = dense_of(given.denominator, degree);
  const mpq_class ratio = eliminant.back() * scale * degree / denominator.back();
  Parts parts{dense_text(eliminant, scale, " "), dense_text(denominator, ratio, " "), {}};
  for (std::size_t variable = 0; variable < count; ++variable) {
    const Dense numerator = dense_of(given.numerators[variable], degree);
    const mpz_class divisor = common_denominator(numerator, ratio);
    parts.coordinates.push_back(
        fmt::format("[{},\n{}]", dense_text(numerator, -ratio * divisor, " "), divisor.get_str()));
  }
  return parts;
}

struct Residues {
  Residues(const Polynomial& polynomial, ulong prime) {
    nmod_poly_init(raw, prime);
    for (const Term& term : polynomial.terms()) {
      nmod_poly_set_coeff_ui(raw, term.exponents[0], std::stoul(term.coefficient));
    }
  }
  Residues(const Residues&) = delete;
  Residues& operator=(const Residues&) = delete;
  ~Residues() { nmod_poly_clear(raw); }

  [[nodiscard]] std::string text() const {
    Dense values(std::max<slong>(1, raw->length));
    std::copy_n(raw->coeffs, raw->length, values.begin());
    return dense_text(values, 1, "\n");
  }

  nmod_poly_t raw;
};

Parts modular_parts(const Parametrization& given, std::size_t count, ulong prime) {
  Residues eliminant(given.polynomial, prime);
  Residues factor(given.denominator, prime);
  nmod_poly_make_monic(eliminant.raw, eliminant.raw);
  nmod_poly_invmod(factor.raw, factor.raw, eliminant.raw);
  nmod_poly_neg(factor.raw, factor.raw);
  Parts parts{eliminant.text(), "[0,\n[1]]", {}};
  for (std::size_t variable = 0; variable < count; ++variable) {
    Residues numerator(given.numerators[variable], prime);
    nmod_poly_mulmod(numerator.raw, numerator.raw, factor.raw, eliminant.raw);
    parts.coordinates.push_back(fmt::format("[{}]", numerator.text()));
  }
  return parts;
}

}  // namespace

std::string parametrization_text(const Parametrization& parametrization,
                                 const std::string& degree) {
  const Ring& ring = parametrization.form.ring();
  const mpz_class prime(characteristic_of(ring));
  if (!prime.fits_ulong_p()) {
    throw InputError(
        "this format holds no parametrization modulo a prime above 2^64; use escalier solve");
  }
  std::vector<std::string> names = ring.variables();
  const bool is_last = parametrization.form == Polynomial(ring, names.back());
  std::vector<std::string> form(names.size() + (is_last ? 0 : 1), "0");
  if (!is_last) {
    for (const Term& term : (Polynomial(ring, "0") - parametrization.form).terms()) {
      form[std::ranges::find(term.exponents, 1) - term.exponents.begin()] = term.coefficient;
    }
    std::string fresh = "A";
    while (std::ranges::count(names, fresh) > 0) {
      fresh += "A";
    }
    names.push_back(fresh);
  }
  form.back() = "1";
  const Parts parts = prime == 0 ? rational_parts(parametrization, names.size() - 1)
                                 : modular_parts(parametrization, names.size() - 1, prime.get_ui());
  return fmt::format("[{}, \n{}, \n{}, \n['{}'],\n[{}],\n[1,\n[{},\n{},\n[\n{}{}]]]]",
                     prime.get_str(), names.size(), degree, fmt::join(names, "', '"),
                     fmt::join(form, is_last ? ", " : ","), parts.eliminant, parts.denominator,
                     fmt::join(parts.coordinates, ",\n"), parts.coordinates.empty() ? "" : "\n");
}

}  // namespace escalier::msolve
