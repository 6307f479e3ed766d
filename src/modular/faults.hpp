#pragma once

#include <functional>
#include <vector>

#include "kernels/fields/modulus.hpp"
#include "modular/fraction_vector.hpp"

namespace escalier::modular {

/// Bad luck on demand, for the tests of the proofs. No public interface reaches it.
struct Faults {
  /// Gives the prime to use in place of one that was drawn.
  std::function<kernels::Residue(kernels::Residue)> replace_prime;
  /// May change what the lifting loop is about to return, after all of the loop's own checks.
  std::function<void(std::vector<FractionVector>&)> corrupt;
};

}  // namespace escalier::modular
