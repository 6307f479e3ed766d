#pragma once

#include <vector>

#include "kernels/cuda/device.hpp"

namespace escalier::kernels::cuda {

/// Appends the nonzero entries of dense rows modulo one prime to `out`. Only they cross the bus.
/// Overwrites the scratch memory, which must have room for two rows.
void download_sparsely(const Device& device, const Residue* rows, std::size_t count, Column columns,
                       const Array<Residue>& scratch, std::vector<SparseRow>& out);

}  // namespace escalier::kernels::cuda
