#include <thrust/copy.h>
#include <thrust/gather.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include "kernels/cuda/compaction.hpp"

namespace escalier::kernels::cuda {
namespace {

struct IsNonzero {
  __host__ __device__ bool operator()(Residue value) const { return value != 0; }
};

/// Lists the places of the nonzero values, and behind them the values. Returns how many there are.
std::size_t compact(const Device& device, const Residue* values, std::uint32_t count,
                    Residue* out) try {
  const thrust::counting_iterator<std::uint32_t> first(0);
  Residue* end = thrust::copy_if(thrust::cuda::par.on(device.stream()), first, first + count,
                                 values, out, IsNonzero());
  thrust::gather(thrust::cuda::par.on(device.stream()), out, end, values, end);
  return end - out;
} catch (const std::bad_alloc&) {
  check(cudaErrorMemoryAllocation, "Thrust");
  throw;
} catch (const thrust::system_error& error) {
  check(static_cast<cudaError_t>(error.code().value()), "Thrust");
  throw;
}

}  // namespace

void download_sparsely(const Device& device, const Residue* rows, std::size_t count, Column columns,
                       const Array<Residue>& scratch, std::vector<SparseRow>& out) {
  const std::size_t base = out.size();
  out.resize(base + count);
  if (columns == 0) {
    return;
  }
  const std::size_t at_once = std::min<std::size_t>(scratch.capacity() / 2, 1U << 31) / columns;
  device.wait();  // Thrust would block without polling.
  for (std::size_t first = 0; first < count; first += at_once) {
    const auto size = static_cast<std::uint32_t>(std::min(at_once, count - first) * columns);
    const std::size_t found = compact(device, rows + first * columns, size, scratch.data());
    const Buffer<Residue> entries = scratch.download(device, 0, 2 * found);
    for (std::size_t i = 0; i < found; ++i) {
      SparseRow& row = out[base + first + entries[i] / columns];
      row.columns.push_back(entries[i] % columns);
      row.values.push_back(entries[found + i]);
    }
  }
}

}  // namespace escalier::kernels::cuda
