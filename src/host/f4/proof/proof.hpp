#pragma once

#include <optional>
#include <string_view>

#include "f4/proof/derived_basis.hpp"

// A candidate G is the basis of an ideal I if two inclusions hold. That I lies in (G), and that G
// is a basis, is a matter of reductions to zero, which vanishing.hpp decides exactly. That (G) is
// no larger follows, in a graded order, from its derivation. Other orders count: modulo a prime,
// ranks can only fall, so leading monomials that a modular run reaches from the generators show
// that I is at least that large.

namespace escalier::f4 {

/// Proves that the candidate is the reduced basis over Q of these nonzero generators, whose terms
/// are in order. Returns the name of the argument, or nothing if it has none: the candidate is
/// wrong, or a prime was unlucky. docs/certainty.md has the arguments.
std::optional<std::string_view> prove_basis(const algebra::MonomialOrder& order,
                                            const algebra::Polynomials& generators,
                                            const algebra::PolynomialTable& candidate,
                                            const Context& context);

/// Whether these polynomials of the table are monic, by increasing lead, with their terms in order,
/// and no lead divides another term.
bool is_reduced(const algebra::MonomialOrder& order, const algebra::PolynomialTable& table,
                std::span<const std::size_t> places);

/// A guess over Q, for `prove_derived`.
DerivedBasis derived_basis(const algebra::MonomialOrder& order,
                           const algebra::Polynomials& generators, const Context& context);

struct ProvedBasis {
  algebra::PolynomialTable elements;
  std::string_view argument;
};

/// Computes that basis and proves it. Throws CheckError if that keeps failing.
ProvedBasis proved_basis(const algebra::MonomialOrder& order,
                         const algebra::Polynomials& generators, const Context& context);

/// Whether no lead of the basis divides a term of the polynomials.
bool are_standard(const algebra::Polynomials& polynomials, const algebra::PolynomialTable& basis);

}  // namespace escalier::f4
