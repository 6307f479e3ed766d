#pragma once

#include "kernels/cuda/packs.hpp"

// In every kernel, blockIdx.z is the pack. Global memory is reached only through the load and store
// intrinsics: __ldg for what the launch does not write, __ldcg and __stcg for the rest.

namespace escalier::kernels::cuda {

inline constexpr unsigned whole_warp = 0xffffffff;

/// This thread's prime within its pack.
__device__ inline unsigned own_prime(const Packs& packs) { return threadIdx.x & (packs.width - 1); }

/// Holds what `reduce`, `accumulate` and `inverse` need.
__device__ inline Modulus own_modulus(const Packs& packs) {
  const uint4 words = __ldg(packs.moduli + blockIdx.z * packs.width + own_prime(packs));
  Modulus modulus;
  modulus.prime = words.x;
  modulus.fold = words.y;
  modulus.reciprocal = std::uint64_t{words.w} << 32 | words.z;
  return modulus;
}

/// The inverse of a planned pivot. If it is zero the prime is flagged, and the others go on.
__device__ inline Residue invert_pivot(const Packs& packs, const Modulus& modulus, Residue pivot) {
  if (pivot == 0) {
    __stcg(packs.vanished + blockIdx.z * packs.width + own_prime(packs), 1U);
  }
  return modulus.inverse(pivot);
}

__device__ inline Residue* own_row(const Values& values, std::size_t row = 0) {
  return values.data + blockIdx.z * values.pack_stride + row * values.row_stride;
}

}  // namespace escalier::kernels::cuda
