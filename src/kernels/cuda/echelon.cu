// Blocked Gauss-Jordan. One thread block for each pack eliminates within a band of rows; the whole
// device then clears the band's pivot columns from all other rows, as a matrix product.

#include "kernels/cuda/echelon.hpp"
#include "kernels/cuda/packs.cuh"

namespace escalier::kernels::cuda {
namespace {

constexpr unsigned band_threads = 512;
constexpr unsigned slice_threads = 256;
constexpr unsigned chunk_rows = 32;

struct Band {
  DenseRows dense;
  std::uint32_t first;
  std::uint32_t rows;
  std::uint32_t first_target;
  std::uint32_t targets;
};

__global__ void __launch_bounds__(band_threads, 2) eliminate_band(const Band band) {
  __shared__ Column found;
  __shared__ Residue factors[band_rows * replay_width];
  const DenseRows& dense = band.dense;
  const unsigned width = dense.packs.width;
  const unsigned prime = own_prime(dense.packs);
  const Modulus modulus = own_modulus(dense.packs);
  for (std::uint32_t row = band.first; row < band.first + band.rows; ++row) {
    const Residue* pivot_row = own_row(dense.values, row);
    Column pivot = row;
    if (dense.pivots != nullptr) {
      if (threadIdx.x == 0) {
        found = none;
      }
      __syncthreads();
      for (Column column = threadIdx.x; column < dense.columns; column += band_threads) {
        if (__ldcg(pivot_row + column) != 0) {
          atomicMin(&found, column);
          break;
        }
      }
      __syncthreads();
      pivot = found;
      if (threadIdx.x == 0) {
        __stcg(dense.pivots + row, pivot);
      }
    }
    const std::size_t place = std::size_t{pivot} * width;
    if (pivot != none && threadIdx.x < band.rows * width) {
      const std::uint32_t other = band.first + threadIdx.x / width;
      const Residue inverse = invert_pivot(dense.packs, modulus, __ldcg(pivot_row + place + prime));
      const Residue entry = __ldcg(own_row(dense.values, other) + place + prime);
      factors[threadIdx.x] =
          other == row ? inverse : modulus.negate(modulus.multiply(entry, inverse));
    }
    __syncthreads();
    for (std::size_t i = place / warp_lanes * warp_lanes + threadIdx.x;
         pivot != none && i < std::size_t{dense.columns} * width; i += band_threads) {
      const std::uint64_t value = __ldcg(pivot_row + i);
      for (unsigned other = 0; other < band.rows; ++other) {
        Residue* entry = own_row(dense.values, band.first + other) + i;
        const Residue kept = band.first + other == row ? 0 : __ldcg(entry);
        __stcg(entry, modulus.reduce(kept + value * factors[other * width + prime]));
      }
    }
    __syncthreads();
  }
}

/// This pack's factors: [target][row of the band][prime].
__device__ Residue* own_factors(const Band& band) {
  return band.dense.factors +
         std::size_t{blockIdx.z} * band.targets * band_rows * band.dense.packs.width;
}

/// Sets the targets' entries in the band's pivot columns aside, since clearing overwrites them.
__global__ void __launch_bounds__(slice_threads) gather_factors(const Band band) {
  const DenseRows& dense = band.dense;
  const std::size_t index = std::size_t{blockIdx.x} * slice_threads + threadIdx.x;
  const auto target = static_cast<std::uint32_t>(index / (band_rows * dense.packs.width));
  const auto row = static_cast<unsigned>(index / dense.packs.width % band_rows);
  if (target >= band.targets) {
    return;
  }
  const bool is_in_band = band.first_target + target - band.first < band.rows;
  const Column pivot = row >= band.rows || is_in_band ? none
                       : dense.pivots == nullptr      ? band.first + row
                                                      : __ldg(dense.pivots + band.first + row);
  const Residue entry =
      pivot == none ? 0
                    : __ldg(own_row(dense.values, band.first_target + target) +
                            std::size_t{pivot} * dense.packs.width + own_prime(dense.packs));
  __stcg(own_factors(band) + index, own_modulus(dense.packs).negate(entry));
}

/// A thread keeps one residue of each of the band's rows in registers, and runs down the targets.
__global__ void __launch_bounds__(slice_threads, 4) clear_pivots(const Band band) {
  __shared__ Residue staged[chunk_rows * band_rows * replay_width];
  const DenseRows& dense = band.dense;
  const unsigned width = dense.packs.width;
  const Modulus modulus = own_modulus(dense.packs);
  const std::size_t i = std::size_t{blockIdx.x} * slice_threads + threadIdx.x;
  const bool is_inside = i < std::size_t{dense.columns} * width;
  Residue values[band_rows];
#pragma unroll
  for (unsigned row = 0; row < band_rows; ++row) {
    values[row] =
        is_inside && row < band.rows ? __ldg(own_row(dense.values, band.first + row) + i) : 0;
  }
  for (std::uint32_t first = blockIdx.y * chunk_rows; first < band.targets;
       first += gridDim.y * chunk_rows) {
    const unsigned count = min(chunk_rows, band.targets - first);
    for (unsigned j = threadIdx.x; j < count * band_rows * width; j += slice_threads) {
      staged[j] = __ldg(own_factors(band) + std::size_t{first} * band_rows * width + j);
    }
    __syncthreads();
    for (unsigned target = 0; is_inside && target < count; ++target) {
      const std::uint32_t index = band.first_target + first + target;
      if (index - band.first < band.rows) {
        continue;
      }
      Residue* entry = own_row(dense.values, index) + i;
      std::uint64_t sum = __ldcg(entry);
#pragma unroll
      for (unsigned row = 0; row < band_rows; ++row) {
        sum = modulus.accumulate(
            sum, values[row], staged[(target * band_rows + row) * width + own_prime(dense.packs)]);
      }
      __stcg(entry, modulus.reduce(sum));
    }
    __syncthreads();
  }
}

}  // namespace

void DenseRows::eliminate(const Device& device, std::uint32_t known, std::uint32_t rows) const {
  // Two blocks for each multiprocessor and pack; beyond that, blocks take several chunks.
  const unsigned slices = blocks_for(std::size_t{columns} * packs.width, slice_threads);
  const unsigned most_chunks =
      blocks_for(2 * std::size_t{device.multiprocessors()}, std::max(1U, slices));
  const auto clear = [&](const Band& band) {
    device.launch(gather_factors,
                  {blocks_for(std::size_t{band.targets} * band_rows * packs.width, slice_threads),
                   1, packs.count},
                  slice_threads, band);
    device.launch(
        clear_pivots,
        {slices, std::min(most_chunks, blocks_for(band.targets, chunk_rows)), packs.count},
        slice_threads, band);
  };
  for (std::uint32_t first = 0; first < known && known < rows; first += band_rows) {
    clear({*this, first, std::min(band_rows, known - first), known, rows - known});
  }
  for (std::uint32_t first = known; first < rows; first += band_rows) {
    const Band band{*this, first, std::min(band_rows, rows - first), 0, rows};
    device.launch(eliminate_band, {1, 1, packs.count}, band_threads, band);
    if (band.rows < rows) {
      clear(band);
    }
  }
}

}  // namespace escalier::kernels::cuda
