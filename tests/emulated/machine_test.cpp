// What the CUDA back end does on machines that only an emulator can provide.

#include <gmock/gmock.h>

#include <iostream>

#include "emulator/emulator.hpp"
#include "kernels/automatic/automatic_backend.hpp"
#include "kernels/cuda/device.hpp"
#include "kernels/cuda/layout.hpp"
#include "kernels/reference/reference_backend.hpp"
#include "support/matrices.hpp"
#include "support/systems.hpp"

namespace escalier::test {
namespace {

using namespace kernels;
using testing::HasSubstr;
using testing::ThrowsMessage;

class EmulatedMachine : public testing::Test {
 protected:
  ~EmulatedMachine() override {
    EXPECT_EQ(emulator::live_resources(), 0U);
    emulator::reset();
  }

  static std::unique_ptr<MatrixBackend> device() { return cuda::make_cuda_backend(Workers(), {}); }

  std::unique_ptr<MatrixBackend> automatic(double least_work) {
    return make_automatic_backend(
        *reference_, {device, [this](const std::string& text) { warnings_ += text; }, least_work});
  }

  /// The reduction and a replay of one matrix.
  auto answers(MatrixBackend& backend, const Matrix& matrix) {
    Dice dice(0);
    const kernels::Plan plan = plan_of(matrix, false, dice);
    const Store store = random_store(matrix.entries(), 65521, dice);
    std::vector<SparseRow> rows = backend.reduce(matrix, store, Modulus(65521), 0, Workers()).rows;
    const std::unique_ptr<Replayer> replayer = backend.load(plan, Workers());
    replayer->start(random_instances(plan, {536870909, 2147483647}, dice));
    return std::pair(std::move(rows), replayer->finish());
  }

  static Matrix matrix_of(const MatrixShape& shape) {
    Dice dice(0);
    return random_matrix(shape, dice);
  }

  std::unique_ptr<MatrixBackend> reference_ = make_reference_backend();
  std::string warnings_;
};

TEST_F(EmulatedMachine, TilesAMatrixThatDoesNotFit) {
  Matrix matrix = matrix_of({12'000, 9, 0.1, 0.03, 1});
  for (Column& column : matrix.result_column) {
    column = column == none || column + 30 < matrix.result_columns
                 ? none
                 : column + 30 - matrix.result_columns;
  }
  matrix.result_columns = 30;
  Dice dice(0);
  const Store store = random_store(matrix.entries(), 65521, dice);
  const std::size_t strip_bytes = cuda::Layout(matrix, Workers()).bytes();
  emulator::reset({.memory = strip_bytes + store.size() * sizeof(Residue)});
  EXPECT_TRUE(device()->reduce(matrix, store, Modulus(65521), 0, Workers()).rows ==
              reference_->reduce(matrix, store, Modulus(65521), 0, Workers()).rows);
}

TEST_F(EmulatedMachine, StreamsAPlanThatDoesNotFit) {
  Dice dice(0);
  kernels::Plan plan = plan_of(matrix_of({400, 3, 0.9, 0.3, 1}), false, dice);
  const std::size_t strip_bytes =
      cuda::Layout(std::get<MatrixStep>(plan.steps[0]).matrix, Workers()).bytes();
  plan.steps.resize(12, plan.steps[0]);
  const std::vector<Instance> batch = random_instances(plan, {536870909}, dice);
  const auto replay = [&](MatrixBackend& backend) {
    const std::unique_ptr<Replayer> replayer = backend.load(plan, Workers());
    replayer->start(batch);
    replayer->finish();
    emulator::take_counters();
    replayer->start(batch);
    return replayer->finish();
  };
  emulator::reset({.memory = 20 * strip_bytes});
  const std::vector<Image> expected = replay(*reference_);
  EXPECT_TRUE(replay(*device()) == expected);
  EXPECT_GT(emulator::take_counters().bytes_uploaded, 6 * strip_bytes);
}

TEST_F(EmulatedMachine, GivesTheAnswerOrSaysThatMemoryRanOutAtEverySize) {
  const Matrix matrix = matrix_of({300, 70, 0.7, 0.2});
  const auto expected = answers(*reference_, matrix);
  std::vector<std::uint64_t> launches;
  for (std::size_t memory = 4 << 20; memory > 40'000; memory /= 2) {
    emulator::reset({.memory = memory});
    try {
      EXPECT_TRUE(answers(*device(), matrix) == expected) << memory;
      launches.push_back(emulator::take_counters().launches[0]);
    } catch (const cuda::OutOfDeviceMemory&) {
      EXPECT_LT(memory, 1U << 20);
    }
  }
  EXPECT_GT(launches.back(), launches.front()) << "less memory should take more passes";
}

TEST_F(EmulatedMachine, KeepsPivotsFromBatchToBatchWhenRowsVanish) {
  const Matrix matrix = matrix_of({400, 400, 0.6, 0.004, 1});
  Dice dice(0);
  const Store store = random_store(matrix.entries(), 3, dice);
  emulator::reset({.memory = 400'000});
  EXPECT_TRUE(device()->reduce(matrix, store, Modulus(3), {}, Workers()).rows ==
              reference_->reduce(matrix, store, Modulus(3), {}, Workers()).rows);
}

TEST_F(EmulatedMachine, SurvivesTheFailureOfAnyAllocation) {
  const System system{{"x", "y"}, {"x^2 - 3y", "xy - 5"}};
  ASSERT_EQ(system.basis(on(Backend::cuda)), system.basis(on(Backend::cpu)));
  const std::uint64_t allocations = emulator::take_counters().allocations;
  for (std::uint64_t failing = 1; failing <= allocations; failing += 3) {
    emulator::reset({.failing_allocation = failing});
    EXPECT_THAT([&] { return system.basis(on(Backend::cuda)); },
                ThrowsMessage<LimitError>(HasSubstr("device's memory")));
    ASSERT_EQ(emulator::live_resources(), 0U);
  }
}

TEST_F(EmulatedMachine, AutomaticChoiceMovesOnlyLargeWorkAndFallsBack) {
  const Matrix matrix = matrix_of({200, 200, 0.8, 0.9, 20});
  const auto expected = answers(*reference_, matrix);
  const auto name_after_work = [&](double least_work) {
    const std::unique_ptr<MatrixBackend> backend = automatic(least_work);
    EXPECT_TRUE(answers(*backend, matrix) == expected);
    return backend->name();
  };
  EXPECT_EQ(name_after_work(1e12), "reference");
  EXPECT_EQ(katsura(6).run().report().statistics.backend, "cpu");
  EXPECT_EQ(emulator::take_counters().runtime_starts, 0U);
  EXPECT_EQ(name_after_work(1000), "cuda+reference");
  emulator::reset({.driver = 0});
  EXPECT_EQ(name_after_work(1000), "reference");
  EXPECT_EQ(warnings_, "");
  emulator::reset({.memory = 120'000});
  EXPECT_EQ(name_after_work(1000), "reference");
  EXPECT_THAT(warnings_, HasSubstr("continuing on the CPU"));
}

TEST_F(EmulatedMachine, SaysWhyCudaIsNotAvailable) {
  const auto expect_reason = [](const emulator::Machine& machine, int device,
                                const std::string& words) {
    emulator::reset(machine);
    EXPECT_THAT([&] { return katsura(3).basis({.backend = Backend::cuda, .devices = {device}}); },
                ThrowsMessage<BackendError>(HasSubstr(words)));
  };
  expect_reason({.driver = 0}, 0, "no CUDA driver");
  expect_reason({.driver = 11080}, 0, "too old");
  expect_reason({.devices = 0}, 0, "no CUDA device");
  expect_reason({}, 2, "no CUDA device 2");
}

TEST_F(EmulatedMachine, TwoDevicesShareThePrimes) {
  cudaSetDevice(1);
  EXPECT_EQ(katsura(5).basis({.backend = Backend::cuda, .devices = {0, 1}}),
            katsura(5).basis(on(Backend::cpu)));
  const std::uint64_t with_work = emulator::take_counters().launches[1];
  cuda::make_cuda_backend(Workers(), {{0, 1}});
  EXPECT_GT(with_work, emulator::take_counters().launches[1]) << "more than the self-test";
  int current = 0;
  cudaGetDevice(&current);
  EXPECT_EQ(current, 1);
  cudaSetDevice(0);
}

TEST_F(EmulatedMachine, WorksOnTheCallersStream) {
  cudaStream_t stream = nullptr;
  cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking);
  EXPECT_EQ(katsura(4).basis({.backend = Backend::cuda, .stream = stream}),
            katsura(4).basis(on(Backend::cpu)));
  EXPECT_THROW(static_cast<void>(
                   katsura(4).basis({.backend = Backend::cuda, .devices = {1}, .stream = stream})),
               CheckError)
      << "the stream belongs to device 0";
  EXPECT_EQ(cudaStreamSynchronize(stream), cudaSuccess);
  cudaStreamDestroy(stream);
}

TEST_F(EmulatedMachine, AFaultyDeviceIsCaughtAtFirstUseOrAtTheFreshPrime) {
  emulator::reset({.sound_downloads = 0});
  EXPECT_THAT([] { return katsura(4).basis(on(Backend::cuda)); },
              ThrowsMessage<CheckError>(HasSubstr("self-test")));
  emulator::reset({.sound_downloads = 0});
  EXPECT_FALSE(diagnose().passed);
  emulator::reset({.sound_downloads = 2});
  EXPECT_THAT([] { return katsura(4).basis(on(Backend::cuda)); },
              ThrowsMessage<CheckError>(HasSubstr("disagreeing")));
}

TEST_F(EmulatedMachine, GivesTheSameBasesAsTheProcessor) {
  for (unsigned round = 0; round < rounds(12); ++round) {
    Dice dice(round);
    System system = round == 0
                        ? cyclic(5)
                        : random_system(dice.among({"Q", "Q", "2", "2147483647"}), round % 6, dice);
    system.order = round == 0 ? R"("lex")" : system.order;
    EXPECT_EQ(system.basis(on(Backend::cuda)), system.basis(on(Backend::cpu))) << system.json();
  }
}

/// Prints what the learning run and each batch of a run over Q did. Returns the least share of
/// bytes that the triangular kernels of a batch used in the sectors that they touched.
double report_traffic(const System& system) {
  emulator::reset({.counts_sectors = true});
  double least = 1;
  Options options = on(Backend::cuda);
  options.on_progress = [&](const Progress& progress) {
    const bool is_batch = progress.event == Progress::Event::primes_added;
    if (!is_batch && progress.event != Progress::Event::plan_checked) {
      return;
    }
    emulator::Counters counters = emulator::take_counters();
    std::cout << (is_batch ? "batch: " : "learning: ") << counters.launches[0] << " launches, "
              << counters.bytes_uploaded << " bytes up, " << counters.bytes_downloaded << " down\n";
    for (const auto& [kernel, sectors] : counters.sectors) {
      const double share =
          static_cast<double>(sectors.bytes_used) / 32 / static_cast<double>(sectors.touched);
      std::cout << "  " << kernel << ": " << sectors.touched << " sectors, " << 100 * share
                << "% used\n";
      least =
          is_batch && kernel.find("Sweep") != std::string::npos ? std::min(least, share) : least;
    }
  };
  EXPECT_EQ(system.basis(options), system.basis(on(Backend::cpu)));
  return least;
}

TEST_F(EmulatedMachine, ReplayCoalescesItsMemoryAccesses) {
  EXPECT_GE(report_traffic(katsura(6)), 0.9);
}

// The figures in docs/gpu.md. It takes a minute.
TEST_F(EmulatedMachine, DISABLED_TrafficOfKatsura9) { EXPECT_GE(report_traffic(katsura(9)), 0.9); }

}  // namespace
}  // namespace escalier::test
