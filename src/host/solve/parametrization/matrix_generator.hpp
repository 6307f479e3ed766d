#pragma once

#include <NTL/lzz_pX.h>

#include <span>
#include <vector>

#include "f4/trace/context.hpp"
#include "solve/parametrization/sequences.hpp"

namespace escalier::solving {

using PolynomialMatrix = std::vector<std::vector<NTL::zz_pX>>;

/// The least square matrix P(T) whose rows are recurrences of the sequences at the random elements,
/// by an iterative approximant basis in the vector kernels. NTL's modulus must be this one.
PolynomialMatrix matrix_generator(const SequenceShape& shape,
                                  std::span<const kernels::Residue> values,
                                  const kernels::Modulus& modulus, const f4::Context& context);

}  // namespace escalier::solving
