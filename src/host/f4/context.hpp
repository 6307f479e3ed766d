#pragma once

#include <cstdint>
#include <functional>

#include "kernels/cpu/lane_kernels.hpp"
#include "kernels/phase_times.hpp"
#include "kernels/reducer.hpp"
#include "kernels/workers.hpp"
#include "modular/lifting.hpp"
#include "modular/primes.hpp"

namespace escalier::f4 {

/// A matrix that is about to be reduced or, once `found` is set, has been.
struct MatrixReport {
  std::uint64_t degree = 0;
  std::size_t pairs = 0;
  const kernels::Matrix* matrix = nullptr;
  const kernels::Reduction* found = nullptr;
};

/// What a computation runs on. Everything here belongs to the caller.
struct Context {
  kernels::Workers workers;
  kernels::Reducer* reducer = nullptr;

  kernels::cpu::SimdTarget simd;
  /// The user's seed mixed with a hash of the problem, so that no input can be built against it.
  std::uint64_t seed = 0;
  bool exact = false;  ///< Reduce every row, and no random combinations.
  std::vector<kernels::Residue> first_primes;
  kernels::PhaseTimes* times = nullptr;
  modular::Team team;
  const modular::Checkpoint* checkpoint = nullptr;
  std::function<void(const MatrixReport&)> on_matrix;
  std::function<void(const modular::LiftingReport&)> on_lifting;
  modular::Evidence* evidence = nullptr;
  const modular::Faults* faults = nullptr;

  /// Random primes. Whatever needs primes outside the lifting loop takes them from here.
  [[nodiscard]] modular::PrimeStream primes() const { return {{}, seed, faults}; }
};

}  // namespace escalier::f4
