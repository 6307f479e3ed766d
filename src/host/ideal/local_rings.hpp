#pragma once

#include "ideal/operations.hpp"

// Ideals of the local ring at the origin, over a field.
//
// Where the origin is an isolated zero, the ideal holds every monomial from some degree on, its
// *corner*. Terms past the corner can be dropped, and in the finite ring that is left F4 works as
// it always does. The corner is found modulo a prime, by raising a cutoff until the leads cover a
// whole degree below it; by Nakayama's lemma the ideal itself then covers that degree.
//
// Other ideals take Lazard's way: the generators are homogenized, and their basis is computed by
// total degree and then by the local order.

namespace escalier::ideal {

/// A minimal standard basis, by increasing lead. In negdegrevlex without parameters, that of an
/// isolated zero is reduced, and so unique.
PolynomialTable standard_basis(Solver& solver, const Ideal& ideal, f4::Wanted wanted);

std::vector<bool> local_members(Solver& solver, const Ideal& ideal, const Fractions& targets);
bool locally_equal(Solver& solver, const Ideal& ideal, const PolynomialList& other);
/// Whether the target vanishes on every component through the origin.
bool vanishes_near_origin(Solver& solver, const Ideal& ideal, const Fraction& target);

/// The dimension of the local quotient as a vector space. Absent if it is infinite.
std::optional<algebra::Integer> local_colength(Solver& solver, const Ideal& ideal);

}  // namespace escalier::ideal
