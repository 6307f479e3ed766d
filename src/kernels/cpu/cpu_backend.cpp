#include "kernels/cpu/cpu_backend.hpp"

#include "kernels/cpu/cpu_replayer.hpp"
#include "kernels/cpu/dense_echelon.hpp"
#include "kernels/cpu/lane_solver.hpp"
#include "kernels/cpu/sparse_solver.hpp"

namespace escalier::kernels::cpu {
namespace {

class CpuBackend final : public MatrixBackend {
 public:
  CpuBackend(const SimdTarget& target, Method method) : target_(target), method_(method) {}

  [[nodiscard]] std::string name() const override { return "cpu"; }

  Reduction reduce(const Matrix& matrix, const Store& store, const Modulus& modulus, Seed seed,
                   const Workers& available) override {
    const std::uint64_t entries = matrix.entries();
    const Workers workers = available.only_if(entries > 20'000);
    const SparseSolver::Job job{matrix, store.data(), 1, modulus};
    if (method_ == Method::sparse ||
        (method_ == Method::automatic && sparse_.beats_lanes(job, workers))) {
      return sparse_.reduce(job, workers);
    }
    const Schedule schedule(matrix, tile_columns, workers);
    const Pack pack(&modulus, 1);
    DenseEchelon dense(target_, pack, matrix.result_columns, dense_memory_, workers);
    const auto push = [&](const Combinations& combinations) {
      Residue* results = dense.add_rows(combinations.count);
      lanes_.solve({matrix, schedule, store.data(), pack, combinations, results, dense.stride()},
                   target_, workers);
    };
    Reduction reduction;
    const auto collect = [&](std::size_t count) {
      const std::size_t first = reduction.rows.size();
      reduction.rows.resize(first + count);
      workers.for_each(count, [&](std::size_t row, unsigned) {
        reduction.rows[first + row] = compress({dense.row(row), matrix.result_columns});
      });
    };

    if (matrix.goal != Goal::echelon) {
      const auto sources = static_cast<std::uint32_t>(matrix.sources.size());
      const std::uint32_t batch = panel_lanes * workers.threads();
      for (std::uint32_t first = 0; first < sources; first += batch) {
        push({first, std::min(batch, sources - first)});
        collect(std::min(batch, sources - first));
      }
      return reduction;
    }
    const BatchSizes sizes{lane_unit, 2 * lane_unit, panel_lanes * ((workers.threads() + 3) / 4)};
    const Spanned spanned =
        span_sources(matrix, modulus.prime, seed, sizes, [&](const Combinations& combinations) {
          push(combinations);
          dense.absorb();
          return dense.rank();
        });
    collect(dense.rank());
    return echelon_reduction(std::move(reduction.rows), dense.origins(), spanned);
  }

  std::unique_ptr<Replayer> load(const Plan& plan, const Workers& workers) override {
    return make_cpu_replayer(plan, workers, target_);
  }

 private:
  SimdTarget target_;
  Method method_;
  LaneSolver lanes_;
  SparseSolver sparse_;
  Buffer<Residue> dense_memory_;
};

}  // namespace

std::unique_ptr<MatrixBackend> make_cpu_backend(const SimdTarget& target, Method method) {
  return std::make_unique<CpuBackend>(target, method);
}

}  // namespace escalier::kernels::cpu
