#pragma once

#include <cuda_runtime.h>

#include <cstdint>

#include "kernels/fields/modulus.hpp"

namespace escalier::kernels::cuda {

inline constexpr unsigned warp_lanes = 32;

/// A *pack* is the set of primes that share a warp: one, or this many in a replay, whose residues
/// of one coefficient then fill a 32-byte sector. Thread t works modulo prime t % width of its
/// pack.
inline constexpr unsigned replay_width = 8;

/// The primes of one launch, in device memory.
struct Packs {
  const uint4* moduli = nullptr;      ///< [pack][prime], from `encode`.
  std::uint32_t* vanished = nullptr;  ///< [pack][prime]: set where a planned pivot is zero.
  unsigned count = 1;
  unsigned width = 1;
  unsigned budget = 0;  ///< The least `Modulus::budget`.

  static uint4 encode(const Modulus& modulus) {
    return {modulus.prime, modulus.fold, static_cast<unsigned>(modulus.reciprocal),
            static_cast<unsigned>(modulus.reciprocal >> 32)};
  }
};

/// Values in device memory: [pack][row][column][prime]. A store is a single row.
struct Values {
  Residue* data = nullptr;
  std::size_t pack_stride = 0;
  std::size_t row_stride = 0;
};

}  // namespace escalier::kernels::cuda
