#pragma once

#include <optional>
#include <vector>

#include "algebra/monomial_ideal.hpp"
#include "ideal/solver.hpp"

namespace escalier::ideal {

/// Generators, and the order in which answers are wanted.
struct Ideal {
  MonomialOrder order;
  PolynomialList generators;

  [[nodiscard]] Variable variables() const { return order.variables(); }
  [[nodiscard]] MonomialOrder grevlex() const { return MonomialOrder::grevlex(variables()); }
};

PolynomialTable reduced_basis(Solver& solver, const Ideal& ideal);
Fractions remainders(Solver& solver, const Ideal& ideal, const Fractions& targets);
std::vector<bool> members(Solver& solver, const Ideal& ideal, const Fractions& targets);
std::vector<bool> radical_members(Solver& solver, const Ideal& ideal, const Fractions& targets);
bool equal(Solver& solver, const Ideal& ideal, const PolynomialList& other);

/// Whether the polynomials have no common zero at which, of each list, some member is nonzero.
bool is_inconsistent(Solver& solver, const Ideal& ideal, const std::vector<Fractions>& nonzero);

/// Whether each target vanishes wherever the hypotheses do and, of each list, some member does not.
/// Warns if there is no such point.
std::vector<bool> theorems(Solver& solver, const Ideal& hypotheses, std::vector<Fractions> nonzero,
                           const Fractions& targets);

PolynomialTable saturation(Solver& solver, const Ideal& ideal, const Fractions& other);
/// The ideal without its components on which some list vanishes entirely. The others keep their
/// multiplicities.
Ideal where_nonzero(Solver& solver, const Ideal& ideal, const std::vector<Fractions>& nonzero);

/// The points at which none of the polynomials vanishes, with one more variable for the inverse of
/// each.
Ideal with_inverses_last(const Solver& solver, const Ideal& ideal, const Polynomials& nonzero);

/// The basis of the ideal's part in the variables that are not flagged, in the order restricted to
/// them.
PolynomialTable eliminate(Solver& solver, const Ideal& ideal, const std::vector<bool>& eliminated);
/// A member of least degree of the ideal that has this basis in `order`; absent for the zero ideal.
std::optional<Polynomial> least_member(Solver& solver, const MonomialOrder& order,
                                       const PolynomialTable& basis);
/// As `eliminate`, for the first `count` variables, with `rest` as the order of the others.
PolynomialTable eliminate_first(Solver& solver, Variable count, const MonomialOrder& rest,
                                const PolynomialList& generators);

/// The grevlex basis of the projective closure, with one more variable placed last.
PolynomialTable projective_closure(Solver& solver, const Ideal& ideal);

struct Description {
  algebra::Growth growth;
  algebra::HilbertNumerator numerator;  ///< Of the leads in grevlex, or in negdegrevlex.
  std::vector<algebra::Monomial> leads;
  std::optional<std::vector<algebra::Monomial>> standard;  ///< Increasing; absent past 100,000.
  algebra::HilbertNumerator weighted;  ///< For the ring's weights, if the caller has added it.

  bool operator==(const Description&) const = default;
};

algebra::Growth growth(Solver& solver, const Ideal& ideal);
Description describe(Solver& solver, const Ideal& ideal);

}  // namespace escalier::ideal
