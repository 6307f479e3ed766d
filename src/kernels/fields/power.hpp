#pragma once

#include "kernels/fields/modulus.hpp"

namespace escalier::kernels {

inline Residue power(Residue base, std::uint64_t exponent, const Modulus& modulus) {
  Residue result = exponent % 2 == 1 ? base : 1;
  while ((exponent /= 2) > 0) {
    base = modulus.multiply(base, base);
    result = exponent % 2 == 1 ? modulus.multiply(result, base) : result;
  }
  return result;
}

}  // namespace escalier::kernels
