#pragma once

#include <vector>

#include "f4/context.hpp"
#include "f4/matrix_builder.hpp"
#include "f4/repository.hpp"
#include "kernels/plan.hpp"

namespace escalier::f4 {

/// Monic polynomials modulo one prime.
struct ModularPolynomials {
  Repository repository;
  kernels::Store store;
  std::vector<PolynomialId> ids;
  bool randomized = false;  ///< Some matrix was closed by the stopping rule.
};

/// The tails of the generators, made monic modulo a prime: the start of a run's store. Absent if
/// the prime divides a denominator or a leading coefficient.
std::optional<kernels::Instance> instance_of(const algebra::Polynomials& generators,
                                             kernels::Residue prime);

/// The reduced basis, by increasing lead, of nonzero generators whose residues are `instance`.
/// If `plan` is given, it receives the steps that lead to the same basis at any lucky prime.
ModularPolynomials reduced_basis(const algebra::MonomialOrder& order,
                                 const algebra::Polynomials& generators,
                                 const kernels::Instance& instance, const Context& context,
                                 kernels::Plan* plan = nullptr);

}  // namespace escalier::f4
