#pragma once

#include "ideal/operations.hpp"

// What comes from the basis of a module. A vector is a polynomial that is linear in some new
// variables, one for each component, and the order eliminates the first components.

namespace escalier::ideal {

/// The reduced basis of all relations among the generators, each as one factor for every generator.
std::vector<Fractions> syzygies(Solver& solver, const Ideal& ideal);

/// For each target, factors of the generators whose sum it is; absent for a non-member. They are
/// reduced modulo the syzygies, and so unique.
std::vector<std::optional<Fractions>> cofactors(Solver& solver, const Ideal& ideal,
                                                const Fractions& targets);

PolynomialTable intersection(Solver& solver, const Ideal& ideal, const Fractions& other);
PolynomialTable quotient(Solver& solver, const Ideal& ideal, const Fractions& other);

}  // namespace escalier::ideal
