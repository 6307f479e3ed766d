#include <fmt/format.h>
#include <fmt/ranges.h>

#include "msolve/printing.hpp"

namespace escalier::msolve {
namespace {

/// Without its coefficient.
std::string lead_text(const Polynomial& polynomial) {
  const std::string text =
      Polynomial(polynomial.ring(), {Term{"1", polynomial.numeric_terms()[0].exponents}})
          .to_string(Notation::msolve);
  return text.starts_with("1*") ? text.substr(2) : text;
}

}  // namespace

std::string list_text(const Ideal& polynomials, bool as_integers, bool leads_only) {
  const Ring& ring = polynomials.ring();
  const bool is_modular = ring.field() != "Q";
  std::vector<std::string> lines;
  for (const Polynomial& polynomial : polynomials) {
    lines.push_back(leads_only ? lead_text(polynomial)
                               : polynomial.to_string(as_integers ? Notation::msolve_integers
                                                                  : Notation::msolve));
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
