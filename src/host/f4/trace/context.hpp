#pragma once

#include <cstdint>
#include <functional>

#include "algebra/meter.hpp"
#include "f4/stores/store.hpp"
#include "f4/trace/journal.hpp"
#include "modular/lifting.hpp"
#include "modular/primes.hpp"

namespace escalier::f4 {

using algebra::Meter;
using algebra::unlimited;

struct MatrixSize {
  std::uint64_t rows = 0;
  std::uint64_t sources = 0;
  std::uint64_t entries = 0;  ///< The leads too.
  kernels::Column columns = 0;
  kernels::Column result_columns = 0;
  /// That of the first column, or in an order that is not graded, the pairs' sugar if it is higher.
  std::uint64_t highest_degree = 0;
};

/// A matrix that is about to be reduced or, once `new_rows` is set, has been.
struct MatrixReport {
  std::uint64_t degree = 0;
  std::size_t pairs = 0;
  kernels::Goal goal = kernels::Goal::echelon;
  MatrixSize size;
  std::optional<std::size_t> new_rows;
  std::size_t level = 0;  ///< In a free resolution.
  bool is_of_a_proof = false;
};

/// What a computation runs on, reports to, and shares its primes with. Everything here belongs to
/// the caller.
struct Context : Machine {
  std::vector<kernels::Residue> first_primes;
  modular::Team team;
  const modular::Checkpoint* checkpoint = nullptr;
  Journal* journal = nullptr;  ///< In the checkpoint.
  std::function<void(const MatrixReport&)> on_matrix;
  std::function<void(const modular::LiftingReport&)> on_lifting;
  modular::Evidence* evidence = nullptr;
  const modular::Faults* faults = nullptr;
  /// Whether F4 may try signatures, whose matrices and plans only the processor can take.
  bool signatures = true;
  Meter* meter = nullptr;

  void spend(std::uint64_t work) const {
    if (meter != nullptr) {
      meter->spend(work);
    }
  }

  /// Random primes. Whatever needs primes outside the lifting loop takes them from here.
  [[nodiscard]] modular::PrimeStream primes() const { return {{}, seed, faults}; }
};

}  // namespace escalier::f4
