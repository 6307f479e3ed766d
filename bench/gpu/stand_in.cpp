// Computes a basis with a stand-in for a device, and prints what a real one would have been given.
//
//     escalier-gpu-counts PROBLEM [--one-batch]
//
// With --one-batch it counts only one batch of replays, and times a few on the processor.
//
// The host does all that it would do beside a device: layouts, copies through staging memory,
// unpacking, checks and lifting. The device's own work is done by the processor, off the clock.

#include <cstring>
#include <ctime>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "ideal/operations.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/dense_echelon.hpp"
#include "kernels/cpu/step_compiler.hpp"
#include "kernels/offload/checks.hpp"
#include "modular/chinese_remainders.hpp"
#include "tally.hpp"
#include "tasks/catalogue.hpp"

namespace escalier::bench {
namespace {

using namespace kernels;

double seconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

class BatchCounted : public std::exception {};

struct Ledger {
  bool one_batch = false;
  double replay_seconds = 0;  ///< For one prime, on the processor.

  Tally tally;
  double off_the_clock = 0;
  PhaseTimes times;
  Buffer<char> staging = Buffer<char>(1 << 21, 0);

  /// Under the phase of the proofs, which has nothing else here.
  void on_device(const std::function<void()>& work) {
    const double start = seconds_on(CLOCK_THREAD_CPUTIME_ID);
    times.measure(Phase::proof, work);
    off_the_clock += seconds_on(CLOCK_THREAD_CPUTIME_ID) - start;
  }

  template <class Values>
  void cross_bus(const Values& values) {
    const std::span bytes = std::as_bytes(std::span(values));
    tally.add_transfer(static_cast<double>(bytes.size()));
    for (std::size_t done = 0; done < bytes.size(); done += staging.size()) {
      std::memcpy(staging.data(), bytes.data() + done,
                  std::min(staging.size(), bytes.size() - done));
    }
  }

  void upload(const Matrix& matrix, const offload::Layout& layout) {
    cross_bus(matrix.patterns);
    cross_bus(layout.slot_of);
    cross_bus(layout.rows);
    cross_bus(layout.heads);
    cross_bus(layout.pieces);
  }
};

class StandInReplayer final : public Replayer {
 public:
  StandInReplayer(Ledger& ledger, MatrixBackend& processor, const Plan& plan)
      : ledger_(ledger), plan_(plan) {
    for (const PlanStep& step : plan.steps) {
      if (const auto* reduction = std::get_if<MatrixStep>(&step)) {
        ledger.upload(reduction->matrix, layouts_.emplace_back(reduction->matrix, Workers()));
      }
    }
    ledger.on_device([&] { replayer_ = processor.load(plan, Workers()); });
  }

  [[nodiscard]] std::size_t batch_size() const override { return offload::primes_at_once(108); }
  void start(std::vector<Instance> batch) override {
    batch.resize(ledger_.one_batch ? cpu::replay_pack : batch.size());
    replayer_->start(std::move(batch));
  }

  std::vector<Image> finish() override {
    if (ledger_.one_batch) {
      const double before = ledger_.off_the_clock;
      ledger_.on_device([&] { replayer_->finish(); });
      ledger_.replay_seconds = (ledger_.off_the_clock - before) / cpu::replay_pack;
      ledger_.tally = {};
      count(static_cast<double>(batch_size()));
      ledger_.tally.add_transfer(
          static_cast<double>(sizeof(Residue) * batch_size() * plan_.image_size()));
      throw BatchCounted();
    }
    std::vector<Image> images;
    ledger_.on_device([&] {
      images = replayer_->finish();
      for (std::size_t done = 0; done < images.size(); done += batch_size()) {
        count(static_cast<double>(std::min(batch_size(), images.size() - done)));
      }
    });
    for (const Image& image : images) {
      if (image) {
        ledger_.cross_bus(*image);
      }
    }
    return images;
  }

 private:
  void count(double primes) {
    Tally& tally = ledger_.tally;
    for (auto layout = layouts_.begin(); const PlanStep& step : plan_.steps) {
      if (const auto* reduction = std::get_if<MatrixStep>(&step)) {
        tally.add_replay(*reduction, *layout++, primes);
      } else if (const auto* product = std::get_if<ProductStep>(&step)) {
        tally.add_product(static_cast<double>(product->rows), static_cast<double>(product->inner),
                          static_cast<double>(product->columns), primes);
      } else {
        tally.add_copy(primes * static_cast<double>(std::get<TransferStep>(step).origins.size()));
      }
    }
    tally.add_copy(primes * static_cast<double>(plan_.image_size()));
  }

  Ledger& ledger_;
  const Plan& plan_;
  std::vector<offload::Layout> layouts_;
  std::unique_ptr<Replayer> replayer_;
};

class StandInRemainderer final : public Remainderer {
 public:
  StandInRemainderer(Ledger& ledger, const RemainderBasis& basis)
      : ledger_(ledger), words_(basis.words) {
    ledger.cross_bus(basis.cofactors);
    ledger.on_device([&] { tree_ = std::make_unique<modular::ChineseRemainders>(basis.moduli); });
  }

  std::optional<Buffer<std::uint32_t>> sum(std::span<const Residue* const> residues,
                                           std::size_t entries, std::span<const Residue> weights,
                                           const Workers& /*workers*/) override {
    Buffer<Residue> joined;
    for (const Residue* row : residues) {
      joined.append({row, entries});
    }
    ledger_.cross_bus(joined);
    Buffer<std::uint32_t> sums(entries * words_, 0);
    ledger_.on_device([&] {
      ledger_.tally.add_product(2.0 * static_cast<double>(words_),
                                static_cast<double>(weights.size()), static_cast<double>(entries),
                                2);
      ledger_.tally.add_copy(4.0 * static_cast<double>(sums.size()));
      std::vector<Residue> column(residues.size());
      modular::ChineseRemainders::Scratch scratch;
      mpz_class value;
      for (std::size_t entry = 0; entry < entries; ++entry) {
        std::ranges::transform(residues, column.begin(),
                               [&](const Residue* row) { return row[entry]; });
        tree_->combine(column, weights, value, scratch);
        value += tree_->product() * (column.size() / 2 + 1);  // About as large as a device's sum.

        mpz_export(&sums[entry * words_], nullptr, -1, sizeof(std::uint32_t), 0, 0,
                   value.get_mpz_t());
      }
    });
    ledger_.cross_bus(sums);
    return sums;
  }

 private:
  Ledger& ledger_;
  std::size_t words_;
  std::unique_ptr<modular::ChineseRemainders> tree_;
};

class StandIn final : public MatrixBackend {
 public:
  [[nodiscard]] std::string name() const override { return "stand-in"; }
  [[nodiscard]] bool has_device() const override { return true; }

  Reduction reduce(const Matrix& matrix, StoreInUse store, const Modulus& modulus, Seed seed,
                   const Workers& workers) override {
    const offload::Layout layout(matrix, workers);
    ledger.upload(matrix, layout);
    ledger.cross_bus(std::span(store.values).subspan(std::min(uploaded_, store.values.size())));
    uploaded_ = store.values.size();
    Reduction reduction;
    Buffer<Residue> dense;
    offload::Elimination elimination;
    ledger.on_device([&] {
      reduction = processor_->reduce(matrix, store.values, modulus, seed, workers);
      if (store.wants_origins) {
        reduction.origins =
            cpu::origins_of({matrix, store.values, modulus, reduction, {}}, simd_, workers);
      }
      const Seed used = store.wants_origins ? std::nullopt : seed;
      ledger.tally.add_matrix(matrix, layout, modulus.prime, used,
                              static_cast<std::uint32_t>(reduction.rows.size()));
      dense = spread(reduction.rows, matrix.result_columns);
      elimination = matrix.goal == Goal::echelon
                        ? made_up_elimination(matrix, modulus, used, reduction.rows)
                        : elimination;
    });
    ledger.cross_bus(dense);
    ledger.cross_bus(elimination.coordinates);
    cpu::append_compressed(dense.data(), reduction.rows.size(), matrix.result_columns,
                           matrix.result_columns, elimination.rows, workers);
    const offload::Checker checker{store.values, modulus, simd_, workers};
    static_cast<void>(matrix.goal == Goal::echelon
                          ? offload::is_echelon_form(checker, matrix, elimination)
                          : offload::are_remainders(checker, matrix, elimination.rows));
    return reduction;
  }

  void multiply(const ProductStep& step, StoreInUse store, const Modulus& modulus, Residue* product,
                const Workers& workers) override {
    ledger.tally.add_product(static_cast<double>(step.rows), static_cast<double>(step.inner),
                             static_cast<double>(step.columns), 1);
    ledger.on_device([&] { processor_->multiply(step, store, modulus, product, workers); });
    ledger.cross_bus(std::span(product, step.rows * step.columns));
  }

  std::unique_ptr<Replayer> load(const Plan& plan, const Workers& /*workers*/) override {
    return std::make_unique<StandInReplayer>(ledger, *processor_, plan);
  }
  std::unique_ptr<Remainderer> load_remainders(const RemainderBasis& basis,
                                               const Workers& /*workers*/) override {
    return std::make_unique<StandInRemainderer>(ledger, basis);
  }

  Ledger ledger;

 private:
  static Buffer<Residue> spread(const std::vector<SparseRow>& rows, std::size_t columns) {
    Buffer<Residue> dense(rows.size() * columns, 0);
    for (std::size_t index = 0; index < rows.size(); ++index) {
      for (std::size_t i = 0; i < rows[index].columns.size(); ++i) {
        dense[index * columns + rows[index].columns[i]] = rows[index].values[i];
      }
    }
    return dense;
  }

  /// Of the right size, with random coordinates. Modulo a prime above 2^20, the check of it does
  /// all the work of a true one, and fails only at its last comparison.
  static offload::Elimination made_up_elimination(const Matrix& matrix, const Modulus& modulus,
                                                  Seed seed, const std::vector<SparseRow>& rows) {
    offload::Elimination elimination;
    std::size_t drawn = 0;
    span_sources(matrix, modulus.prime, seed, offload::batch_sizes(matrix),
                 [&](const Combinations& batch) {
                   elimination.drawn.push_back(batch);
                   return std::min(drawn += batch.count, rows.size());
                 });
    for (std::uint32_t index = 0; index < rows.size(); ++index) {
      elimination.origins.push_back({index, rows[index].columns[0]});
    }
    while (elimination.coordinates.size() < drawn * rows.size()) {
      elimination.coordinates.push_back(
          random_below(modulus.prime, 0, elimination.coordinates.size()));
    }
    return elimination;
  }

  cpu::SimdTarget simd_ = cpu::simd_targets()[0];
  std::unique_ptr<MatrixBackend> processor_ = cpu::make_cpu_backend(simd_);
  std::size_t uploaded_ = 0;
};

nlohmann::json count(const std::string& path, bool one_batch) {
  std::ostringstream content;
  content << std::ifstream(path).rdbuf();
  const io::Problem problem = tasks::read_problem(content.str(), {}, Workers());
  StandIn stand_in;
  Ledger& ledger = stand_in.ledger;
  ledger.one_batch = one_batch;
  modular::Evidence evidence;
  f4::Context context{{.workers = Workers(),
                       .backend = &stand_in,
                       .simd = cpu::simd_targets()[0],
                       .times = &ledger.times}};
  context.evidence = &evidence;
  context.signatures = false;
  ideal::Solver solver(problem.ring.coefficients, ideal::Solver::Algorithm::f4, context);
  algebra::PolynomialTable basis;
  try {
    basis = ideal::reduced_basis(solver, {problem.ring.order.order, problem.polynomials});
  } catch (const BatchCounted&) {
    // The tally is complete.
  }
  const double own = seconds_on(CLOCK_THREAD_CPUTIME_ID);
  const Tally& tally = ledger.tally;
  nlohmann::json counts{{"host_seconds", own - ledger.off_the_clock},
                        {"background_seconds", seconds_on(CLOCK_PROCESS_CPUTIME_ID) - own},
                        {"replay_seconds", ledger.replay_seconds},
                        {"batch", offload::primes_at_once(108)},
                        {"useful", tally.useful},
                        {"well_filled", tally.well_filled},
                        {"in_large_launches", tally.in_large_launches},
                        {"in_short_chains", tally.in_short_chains},
                        {"launches", tally.launches},
                        {"columns", tally.columns},
                        {"bus_bytes", tally.bus_bytes},
                        {"latency_seconds", tally.seconds_of_latency}};
  for (std::size_t i = 0; i < devices.size(); ++i) {
    counts["device_seconds"][std::string(devices[i].name)] = tally.seconds[i];
  }
  for (const Phase phase : {Phase::other, Phase::pairs, Phase::symbolic, Phase::reduction,
                            Phase::planning, Phase::replay, Phase::lifting}) {
    counts["host_phases"][std::string(phase_names[static_cast<int>(phase)])] =
        ledger.times.seconds()[static_cast<int>(phase)];
  }
  return counts;
}

}  // namespace
}  // namespace escalier::bench

int main(int argc, char** argv) try {
  if (argc != 2 && (argc != 3 || std::string_view(argv[2]) != "--one-batch")) {
    std::cerr << "usage: escalier-gpu-counts PROBLEM [--one-batch]\n";
    return 2;
  }
  std::cout << escalier::bench::count(argv[1], argc == 3) << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
