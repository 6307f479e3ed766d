#include "kernels/cuda/copying.hpp"
#include "kernels/cuda/packs.cuh"

namespace escalier::kernels::cuda {
namespace {

constexpr unsigned copy_threads = 256;
constexpr unsigned copy_values = copy_threads / replay_width;

struct Scatter {
  Packs packs;
  Values results;
  Values store;
  const Row* rows;
  const Column* patterns;
};

struct Gather {
  Packs packs;
  Values store;
  Position target;
  const Position* origins;
  const TransferStep::Run* runs;
};

__global__ void __launch_bounds__(copy_threads) store_outputs(const Scatter job) {
  const Row* row = job.rows + blockIdx.x;
  const unsigned prime = own_prime(job.packs);
  const Residue* from = own_row(job.results, __ldg(&row->lead)) + prime;
  Residue* to = own_row(job.store) + __ldg(&row->coefficients) * replay_width + prime;
  const Column* columns = job.patterns + __ldg(&row->pattern);
  const std::size_t length = __ldg(&row->length);
  for (std::size_t i = threadIdx.x / replay_width; i < length; i += copy_values) {
    __stcg(to + i * replay_width, __ldg(from + std::size_t{__ldg(columns + i)} * replay_width));
  }
}

__global__ void __launch_bounds__(copy_threads) transfer_run(const Gather job) {
  const TransferStep::Run* run = job.runs + blockIdx.x;
  const Modulus modulus = own_modulus(job.packs);
  Residue* store = own_row(job.store) + own_prime(job.packs);
  const Position divisor = __ldg(&run->divisor);
  const Residue scale =
      divisor == DeviceTransfer::undivided
          ? 1
          : invert_pivot(job.packs, modulus, __ldcg(store + divisor * replay_width));
  const std::uint64_t end = __ldg(&run->end);
  for (std::uint64_t i = __ldg(&run->begin) + threadIdx.x / replay_width; i < end;
       i += copy_values) {
    __stcg(store + (job.target + i) * replay_width,
           modulus.multiply(scale, __ldcg(store + __ldg(job.origins + i) * replay_width)));
  }
}

}  // namespace

DeviceOutputs::DeviceOutputs(const Device& device, const RowSet& outputs) {
  rows_.upload(device, outputs.rows);
  patterns_.upload(device, outputs.patterns);
}

void DeviceOutputs::apply(const Device& device, const Packs& packs, const Values& results,
                          const Values& store) const {
  device.launch(store_outputs, {static_cast<unsigned>(rows_.capacity()), 1, packs.count},
                copy_threads, Scatter{packs, results, store, rows_.data(), patterns_.data()});
}

DeviceTransfer::DeviceTransfer(const Device& device, const TransferStep& step)
    : target_(step.target) {
  // A block takes a run, so long ones are cut up.
  constexpr std::uint64_t longest = 64 * copy_values;
  Buffer<TransferStep::Run> runs;
  for (TransferStep::Run rest : step.runs) {
    for (; rest.end - rest.begin > longest; rest.begin += longest) {
      runs.push_back({rest.begin, rest.begin + longest, rest.divisor});
    }
    runs.push_back(rest);
  }
  origins_.upload(device, step.origins);
  runs_.upload(device, runs);
}

void DeviceTransfer::apply(const Device& device, const Packs& packs, const Values& store) const {
  device.launch(transfer_run, {static_cast<unsigned>(runs_.capacity()), 1, packs.count},
                copy_threads, Gather{packs, store, target_, origins_.data(), runs_.data()});
}

}  // namespace escalier::kernels::cuda
