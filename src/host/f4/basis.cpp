#include "f4/basis.hpp"

#include "f4/order_change.hpp"

namespace escalier::f4 {

Outcome groebner_basis(const algebra::MonomialOrder& order, kernels::Residue characteristic,
                       algebra::Polynomials generators, const Context& context) {
  std::erase_if(generators, [](const algebra::Polynomial& generator) { return generator.empty(); });
  return follow([&](Run& run) { return basis_in_any_order(run, Repository(order, generators)); },
                generators, characteristic, context);
}

}  // namespace escalier::f4
