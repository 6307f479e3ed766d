// The emulator must catch the mistakes that it is there for.

#include "emulator/emulator.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "kernels/cuda/device.hpp"

namespace escalier::test {
namespace {

using kernels::cuda::Array;
using kernels::cuda::Device;
using kernels::cuda::DeviceFault;

__shared__ unsigned shifted[64];

/// The second warp takes the values of the first.
template <bool with_barrier>
__global__ void shift_by_a_warp(unsigned* values) {
  shifted[threadIdx.x] = __ldcg(values + threadIdx.x);
  if (with_barrier) {
    __syncthreads();
  }
  __stcg(values + threadIdx.x, shifted[threadIdx.x % 32]);
}

__global__ void vote_and_shuffle(unsigned* values) {
  __stcg(values + threadIdx.x,
         __ballot_sync(~0U, threadIdx.x % 2 == 0) + __shfl_sync(~0U, threadIdx.x, 3));
}

__global__ void skip_a_barrier(unsigned* /*values*/) {
  if (threadIdx.x < 32) {
    __syncthreads();
  }
}

class Emulator : public testing::Test {
 protected:
  ~Emulator() override { emulator::reset(); }

  /// Runs one block on the values 0 to 63, or on the given memory in their place.
  static kernels::Buffer<unsigned> run(void (*kernel)(unsigned*), unsigned threads = 64,
                                       unsigned* memory = nullptr) {
    const Device device(0, nullptr, kernels::Workers());
    std::vector<unsigned> values(64);
    std::iota(values.begin(), values.end(), 0);
    Array<unsigned> array;
    array.upload(device, values);
    device.launch(kernel, 1, threads, memory != nullptr ? memory : array.data());
    return array.download(device, 0, 64);
  }
};

TEST_F(Emulator, ShowsAMissingBarrierInOneOrderOnly) {
  emulator::reset({.order = emulator::Order::forward});
  EXPECT_EQ(run(shift_by_a_warp<false>)[40], 8U);
  emulator::reset({.order = emulator::Order::backward});
  EXPECT_NE(run(shift_by_a_warp<false>)[40], 8U);
  EXPECT_EQ(run(shift_by_a_warp<true>)[40], 8U);
}

TEST_F(Emulator, VotesAndShufflesWithinWarps) {
  EXPECT_EQ(run(vote_and_shuffle)[40], 0x55555555U + 35);
}

TEST_F(Emulator, RefusesWhatADeviceWould) {
  std::array<unsigned, 64> host{};
  EXPECT_THROW(run(vote_and_shuffle, 64, host.data()), DeviceFault);
  emulator::reset();
  EXPECT_THROW(run(vote_and_shuffle, 96), DeviceFault) << "past the end of an allocation";
  emulator::reset();
  EXPECT_THROW(run(vote_and_shuffle, 2048), DeviceFault);
  EXPECT_THROW(run(skip_a_barrier), DeviceFault);
}

TEST_F(Emulator, PoisonsDeviceMemoryAndRefusesTheDefaultStream) {
  const Device device(0, nullptr, kernels::Workers());
  Array<unsigned> array;
  array.reserve(1);
  EXPECT_EQ(array.download(device, 0, 1)[0], 0xcdcdcdcdU);
  EXPECT_NE(cudaMemsetAsync(array.data(), 0, 4, nullptr), cudaSuccess);
}

}  // namespace
}  // namespace escalier::test
