#pragma once

#include "algebra/certificate.hpp"
#include "ideal/operations.hpp"

// Certificates of answers that have been found already, over Q, Z or GF(p). All arithmetic in them
// is exact. These throw CheckError if the answer turns out to be wrong.

namespace escalier::ideal {

/// Membership is the same in every order, and a graded one gives the shortest steps.
inline MonomialOrder order_for_steps(const MonomialOrder& order) {
  return order.is_graded() ? order : MonomialOrder::grevlex(order.variables());
}

/// Claims the targets that are flagged. With `has_powers`, a power of a target times nonzero
/// conditions is enough, and it is the least one.
algebra::Certificate certify_members(Solver& solver, const Ideal& ideal, const Fractions& targets,
                                     const std::vector<bool>& flags, bool has_powers,
                                     const std::vector<Fractions>& nonzero);

/// Claims each generator of either ideal that lies in the other.
algebra::Certificate certify_equality(Solver& solver, const Ideal& ideal, const Fractions& other,
                                      bool are_equal);

algebra::Certificate certify_basis(Solver& solver, const Ideal& ideal, const Polynomials& basis);

}  // namespace escalier::ideal
