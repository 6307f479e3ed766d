#pragma once

#include <optional>

#include "kernels/cpu/lane_kernels.hpp"

namespace escalier::test {

/// The best vector target, with the source of each matrix unit running on a model of its
/// instructions.
struct ModelledUnits {
  kernels::cpu::SimdTarget amx;
  kernels::cpu::SimdTarget vnni;
  /// Its tiles take the bytes on one side as signed.
  kernels::cpu::SimdTarget faulty_amx;
};

/// Absent without a vector unit.
std::optional<ModelledUnits> modelled_units();

/// The target with its unit in use for jobs of any size.
inline kernels::cpu::SimdTarget always_on_unit(kernels::cpu::SimdTarget target) {
  for (const auto& [lanes, product] : {std::pair(&target.small_prime, target.unit.small_prime),
                                       std::pair(&target.one_prime, target.unit.one_prime),
                                       std::pair(&target.packed, target.unit.packed)}) {
    lanes->product = product.multiply != nullptr ? product : lanes->product;
  }
  return target;
}

}  // namespace escalier::test
