#pragma once

#include "algebra/order.hpp"

namespace escalier::algebra {

/// Sorts the monomials of a set or a map. The order must outlive that.
struct Decreasing {
  const MonomialOrder* order;
  bool operator()(const Monomial& a, const Monomial& b) const { return order->less(b, a); }
};

}  // namespace escalier::algebra
