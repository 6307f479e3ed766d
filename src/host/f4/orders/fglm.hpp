#pragma once

#include "f4/orders/quotient_ring.hpp"

namespace escalier::f4 {

/// The reduced basis in another order, by the method of Faugere, Gianni, Lazard and Mora: its leads
/// are the least monomials whose vectors depend on those of smaller ones. It walks only the
/// variables from `first_kept` on.
StoredBasis fglm(Run& run, QuotientRing& quotient, const algebra::MonomialOrder& order,
                 Variable first_kept);

}  // namespace escalier::f4
