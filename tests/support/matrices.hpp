#pragma once

#include <vector>

#include "kernels/matrices/plan.hpp"
#include "support/dice.hpp"

namespace escalier::test {

struct MatrixShape {
  kernels::Column columns = 40;
  std::uint32_t sources = 10;
  double pivot_share = 0.6;
  double density = 0.3;
  std::uint32_t largest_group = 6;
  kernels::Goal goal = kernels::Goal::echelon;
};

/// A matrix with groups of every size up to the largest. Its rows take up the store from 0 on.
kernels::Matrix random_matrix(const MatrixShape& shape, Dice& dice);

/// Random residues, or, as the worst case for delayed reduction, only p - 1.
kernels::Store random_store(std::size_t size, kernels::Residue prime, Dice& dice,
                            bool worst = false);

/// A plan that reduces the matrix and keeps every result, learned at a large prime.
kernels::Plan plan_of(const kernels::Matrix& matrix, bool sparse, Dice& dice);

std::vector<kernels::Instance> random_instances(const kernels::Plan& plan,
                                                const std::vector<kernels::Residue>& primes,
                                                Dice& dice);

}  // namespace escalier::test
