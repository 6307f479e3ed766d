// Replays dumped matrices through the vector kernels, and compares them with the processor's peak.
//
//     escalier-kernels dump PROBLEM MATRIX     saves the largest matrix of a problem modulo a prime
//     escalier-kernels [flags] MATRIX...       takes Google Benchmark's flags

#include <benchmark/benchmark.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>

#include "ideal/operations.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/lane_solver.hpp"
#include "kernels/matrices/serialization.hpp"
#include "kernels/support/thread_count.hpp"
#include "tasks/catalogue.hpp"

namespace {

using namespace escalier;
using namespace escalier::kernels;

std::string file_content(const std::string& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

/// Keeps the bytes of the matrix that takes the most work.
class Recorder final : public MatrixBackend {
 public:
  [[nodiscard]] std::string name() const override { return "recorder"; }
  std::unique_ptr<Replayer> load(const Plan& plan, const Workers& workers) override {
    return cpu_->load(plan, workers);
  }

  void multiply(const ProductStep& step, StoreInUse store, const Modulus& modulus, Residue* product,
                const Workers& workers) override {
    cpu_->multiply(step, store, modulus, product, workers);
  }

  Reduction reduce(const Matrix& matrix, StoreInUse store, const Modulus& modulus, Seed seed,
                   const Workers& workers) override {
    Reduction reduction = cpu_->reduce(matrix, store, modulus, seed, workers);
    if (const std::uint64_t work = matrix.entries() * (reduction.rows.size() + 1);
        work > most_work_) {
      most_work_ = work;
      ByteWriter writer;
      writer.put(modulus.prime);
      writer.put(store.values);
      writer.put(matrix);
      bytes = writer.take();
    }
    return reduction;
  }

  std::string bytes;

 private:
  std::unique_ptr<MatrixBackend> cpu_ = cpu::make_cpu_backend(cpu::simd_targets()[0]);
  std::uint64_t most_work_ = 0;
};

void dump(const std::string& from, const std::string& to) {
  const io::Problem problem = tasks::read_problem(file_content(from), {}, Workers());
  Recorder recorder;
  PhaseTimes times;
  f4::Context context{{.workers = Workers(default_threads()),
                       .backend = &recorder,
                       .simd = cpu::simd_targets()[0],
                       .times = &times}};
  context.signatures = false;
  ideal::Solver solver(problem.ring.coefficients, ideal::Solver::Algorithm::f4, context);
  ideal::reduced_basis(solver, {problem.ring.order.order, problem.polynomials});
  std::ofstream(to, std::ios::binary) << recorder.bytes;
}

/// Multiply-adds a second with everything in registers: the best of several short runs.
double measure_peak(const cpu::SimdTarget& target) {
  double peak = 0;
  for (int run = 0; run < 10; ++run) {
    const auto start = std::chrono::steady_clock::now();
    const auto products = static_cast<double>(target.multiply_in_registers(3'000'000));
    peak = std::max(
        peak,
        products / std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return peak;
}

/// One panel of random combinations through all the reducers. A prime of 0 stands for the dump's.
void push_panel(benchmark::State& state, const std::string& path, const cpu::SimdTarget& target,
                Residue prime) {
  const std::string bytes = file_content(path);
  ByteReader reader(bytes);
  const auto dumped_prime = reader.next<Residue>();
  const Modulus modulus(prime == 0 ? dumped_prime : prime);
  auto store = reader.next<Store>();
  for (Residue& value : store) {
    value %= modulus.prime;
  }
  Matrix matrix;
  reader.get(matrix, store.size());
  const Schedule schedule(matrix, cpu::tile_columns, Workers());
  Buffer<Residue> results(std::size_t{cpu::panel_lanes} * matrix.result_columns);
  cpu::LaneSolver solver;
  while (state.KeepRunning()) {
    solver.solve({matrix,
                  &schedule,
                  store.data(),
                  {&modulus, 1},
                  {0, cpu::panel_lanes, true, 1},
                  results.data(),
                  matrix.result_columns},
                 target, Workers());
  }
  const auto products = static_cast<double>(matrix.entries() * cpu::panel_lanes);
  const double peak = measure_peak(target);
  state.counters["multiply_adds"] = {products, benchmark::Counter::kIsIterationInvariantRate};
  state.counters["peak"] = peak;
  state.counters["share_of_peak"] = {products / peak,
                                     benchmark::Counter::kIsIterationInvariantRate};
}

}  // namespace

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() == 3 && arguments[0] == "dump") {
    dump(arguments[1], arguments[2]);
    return 0;
  }
  for (const std::string& path : arguments) {
    for (const cpu::SimdTarget& target : cpu::simd_targets()) {
      for (const Residue prime : {0U, 2U, 251U, 32003U, 2147483647U}) {
        const std::string name = std::filesystem::path(path).stem().string() + "/" +
                                 std::string(target.name) + "/" +
                                 (prime == 0 ? "own" : std::to_string(prime));
        benchmark::RegisterBenchmark(name.c_str(), push_panel, path, target, prime)
            ->Unit(benchmark::kMillisecond);
      }
    }
  }
  benchmark::RunSpecifiedBenchmarks();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
