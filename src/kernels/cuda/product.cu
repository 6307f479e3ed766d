#include "kernels/cuda/packs.cuh"
#include "kernels/cuda/product.hpp"

namespace escalier::kernels::cuda {
namespace {

constexpr unsigned product_threads = 256;

struct Product {
  Packs packs;
  Values store;
  ProductStep step;
};

/// A thread sums one residue of the target. Neighbours read neighbouring residues of the right
/// factor.
__global__ void __launch_bounds__(product_threads) multiply_dense(const Product job) {
  const ProductStep& step = job.step;
  const std::uint64_t place =
      (std::uint64_t{blockIdx.x} * product_threads + threadIdx.x) / replay_width;
  if (place >= step.rows * step.columns) {
    return;
  }
  const Modulus modulus = own_modulus(job.packs);
  Residue* store = own_row(job.store) + own_prime(job.packs);
  const Residue* left = store + (step.left + place / step.columns * step.inner) * replay_width;
  const Residue* right = store + (step.right + place % step.columns) * replay_width;
  std::uint64_t sum =
      step.addend == ProductStep::nothing ? 0 : __ldg(store + (step.addend + place) * replay_width);
  for (std::uint64_t k = 0; k < step.inner; ++k) {
    sum = modulus.accumulate(sum, __ldg(left + k * replay_width),
                             __ldg(right + k * step.columns * replay_width));
  }
  __stcg(store + (step.target + place) * replay_width, modulus.reduce(sum));
}

}  // namespace

void multiply(const Device& device, const Packs& packs, const Values& store,
              const ProductStep& step) {
  device.launch(
      multiply_dense,
      {blocks_for(step.rows * step.columns * replay_width, product_threads), 1, packs.count},
      product_threads, Product{packs, store, step});
}

}  // namespace escalier::kernels::cuda
