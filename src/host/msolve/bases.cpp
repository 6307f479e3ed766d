#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmpxx.h>

#include "msolve/printing.hpp"

namespace escalier::msolve {
namespace {

/// Modulo a prime, even the exponent 1 is written.
std::string monomial_text(const Term& term, const Ring& ring, bool is_modular) {
  std::vector<std::string> powers;
  for (std::size_t variable = 0; variable < term.exponents.size(); ++variable) {
    if (const std::uint32_t exponent = term.exponents[variable]; exponent > 0) {
      const std::string& name = ring.variables()[variable];
      powers.push_back(exponent > 1 || is_modular ? fmt::format("{}^{}", name, exponent) : name);
    }
  }
  return fmt::format("{}", fmt::join(powers, "*"));
}

std::string polynomial_text(const std::vector<Term>& terms, const Ring& ring, bool as_integers) {
  const bool is_modular = ring.field() != "Q";
  mpz_class scale = 1;
  for (const Term& term : terms) {
    scale = as_integers ? lcm(scale, mpq_class(term.coefficient).get_den()) : scale;
  }
  std::string text;
  for (const Term& term : terms) {
    const mpq_class value = mpq_class(term.coefficient) * scale;
    const std::string monomial = monomial_text(term, ring, is_modular);
    text += value < 0 ? "-" : text.empty() ? "" : "+";
    if (is_modular || monomial.empty() || abs(value) != 1) {
      text += mpq_class(abs(value)).get_str();
      text += monomial.empty() ? "" : "*";
    }
    text += monomial;
  }
  return text.empty() ? "0" : text;
}

}  // namespace

std::string list_text(const Ideal& polynomials, bool as_integers, bool leads_only) {
  const Ring& ring = polynomials.ring();
  const bool is_modular = ring.field() != "Q";
  std::vector<std::string> lines;
  for (const Polynomial& polynomial : polynomials) {
    const std::vector<Term> terms = polynomial.terms();
    const std::string line = leads_only ? monomial_text(terms[0], ring, is_modular)
                                        : polynomial_text(terms, ring, as_integers);
    lines.push_back(line.empty() ? "1" : line);
  }
  return lines.empty() ? "[0]:\n"
                       : fmt::format("[{}]:\n", fmt::join(lines, is_modular ? ",\n" : ", \n"));
}

std::string basis_text(const Ideal& whole, unsigned eliminated, const Request& request) {
  const Ring& ring = whole.ring();
  const bool leads_only = request.basis == 1;
  const bool is_truncated = request.most_elements > 0 && ring.field() == "Q";
  const auto count = static_cast<std::ptrdiff_t>(
      is_truncated ? std::min<std::size_t>(whole.size(), request.most_elements) : whole.size());
  const Ideal basis(ring, Polynomials(whole.begin(), whole.begin() + count));
  const std::string blocks =
      eliminated == 0   ? ""
      : eliminated == 1 ? "eliminating first variable, blocks: "
                        : fmt::format("eliminating first {} variables, blocks: ", eliminated);
  std::string text = leads_only     ? "#Leading ideal data\n#---\n"
                     : is_truncated ? "#Truncated reduced Groebner basis data\n#---\n"
                                    : "#Reduced Groebner basis data\n#---\n";
  text += fmt::format("#field characteristic: {}\n", characteristic_of(ring));
  text += fmt::format("#variable order:       {}\n", fmt::join(ring.variables(), ", "));
  text += fmt::format("#monomial order:       {}graded reverse lexicographical\n", blocks);
  text += fmt::format("#length of basis:      {} element{}\n#---\n", basis.size(),
                      basis.size() == 1 ? "" : "s sorted by increasing leading monomials");
  return text + list_text(basis, true, leads_only);
}

}  // namespace escalier::msolve
