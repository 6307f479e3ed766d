#include "kernels/cuda/matrix_reduction.hpp"

#include "kernels/cuda/compaction.hpp"
#include "kernels/cuda/echelon.hpp"
#include "kernels/cuda/triangular.hpp"

namespace escalier::kernels::cuda {
namespace {

/// One matrix modulo one prime, and its device memory. That is shared out once, at the start: the
/// strips get at most half of it, and the panels at most half of the rest.
class MatrixReduction {
 public:
  MatrixReduction(const Device& device, const Matrix& matrix, const Store& store,
                  const Modulus& modulus, const Workers& workers)
      : device_(device), matrix_(matrix), prime_(modulus.prime), layout_(matrix, workers) {
    const uint4 encoded = Packs::encode(modulus);
    moduli_.upload(device, {&encoded, 1});
    packs_ = {moduli_.data(), nullptr, 1, 1, modulus.budget};
    store_.upload(device, store);
    solver_.emplace(device, layout_,
                    layout_.bytes() <= device.usable_bytes() / 2 ? nullptr : &staging_);

    const std::size_t panel =
        std::max(DeviceMatrix::panel_size(layout_), 2 * std::size_t{matrix.result_columns});
    const std::size_t wanted =
        std::min<std::size_t>(most_panels, blocks_for(matrix.sources.size(), warp_lanes) + 2);
    const std::size_t panels =
        std::clamp<std::size_t>(device.usable_bytes() / 2 / sizeof(Residue) / panel, 1, wanted);
    scratch_.reserve(panels * panel);
    batch_ = static_cast<std::uint32_t>(panels * warp_lanes);

    // No more rows are ever held than the rank and one batch.
    const std::size_t rank =
        matrix.goal == Goal::echelon
            ? std::min<std::size_t>(matrix.sources.size(), matrix.result_columns)
            : 0;
    const std::size_t row_bytes = sizeof(Residue) * (matrix.result_columns + band_rows + 1);
    most_rows_ = std::clamp<std::size_t>(device.usable_bytes() / row_bytes, 1, rank + batch_);
    rows_.reserve(most_rows_ * matrix.result_columns);
    pivots_.reserve(most_rows_);
    factors_.reserve(most_rows_ * band_rows);
  }

  Reduction reduce_each() {
    Reduction reduction;
    in_batches({0, static_cast<std::uint32_t>(matrix_.sources.size())}, [&](std::uint32_t count) {
      download_sparsely(device_, row(0), count, matrix_.result_columns, scratch_, reduction.rows);
    });
    return reduction;
  }

  Reduction echelon(Seed seed) {
    // A panel costs the same time as several, until there is one for each multiprocessor.
    const BatchSizes sizes{
        warp_lanes, std::min(batch_, warp_lanes * std::max(1U, device_.multiprocessors() / 16)),
        batch_};
    const Spanned spanned =
        span_sources(matrix_, prime_, seed, sizes, [&](const Combinations& combinations) {
          in_batches(combinations, [&](std::uint32_t count) { absorb(count); });
          return origins_.size();
        });
    std::vector<SparseRow> rows;
    download_sparsely(device_, row(0), origins_.size(), matrix_.result_columns, scratch_, rows);
    return echelon_reduction(std::move(rows), origins_, spanned);
  }

 private:
  static constexpr std::size_t most_panels = 64;

  [[nodiscard]] Residue* row(std::size_t index) const {
    return rows_.data() + index * matrix_.result_columns;
  }

  /// Reduces as many combinations at a time as fit behind the rows that are kept.
  template <class Use>
  void in_batches(Combinations rest, const Use& use) {
    while (rest.count > 0) {
      Combinations part = rest;
      part.count = static_cast<std::uint32_t>(
          std::min<std::size_t>({rest.count, batch_, most_rows_ - origins_.size()}));
      if (part.count == 0) {
        throw OutOfDeviceMemory();
      }
      solver_->solve(packs_, {store_.data()}, part,
                     {row(origins_.size()), 0, matrix_.result_columns}, scratch_);
      use(part.count);
      rest.first += part.count;
      rest.count -= part.count;
    }
  }

  /// Eliminates the new rows, and closes the gaps that vanished ones leave.
  void absorb(std::uint32_t count) {
    const auto known = static_cast<std::uint32_t>(origins_.size());
    DenseRows{packs_,
              {row(0), 0, matrix_.result_columns},
              matrix_.result_columns,
              pivots_.data(),
              factors_.data()}
        .eliminate(device_, known, known + count);
    Buffer<Column> kept;
    const Buffer<Column> pivots = pivots_.download(device_, known, count);
    for (std::uint32_t i = 0; i < count; ++i, ++rows_seen_) {
      if (pivots[i] == none) {
        continue;
      }
      if (kept.size() < i) {
        device_.copy(row(origins_.size()), row(known + i), matrix_.result_columns * sizeof(Residue),
                     cudaMemcpyDeviceToDevice);
      }
      kept.push_back(pivots[i]);
      origins_.push_back({rows_seen_, pivots[i]});
    }
    device_.copy(pivots_.data() + known, kept.data(), kept.size() * sizeof(Column),
                 cudaMemcpyHostToDevice);
  }

  const Device& device_;
  const Matrix& matrix_;
  Residue prime_;
  Layout layout_;
  Packs packs_;
  Array<uint4> moduli_;
  Array<Residue> store_;
  Array<uint4> staging_;
  std::optional<DeviceMatrix> solver_;
  Array<Residue> scratch_;
  Array<Residue> rows_;
  Array<Column> pivots_;
  Array<Residue> factors_;
  std::uint32_t batch_ = 0;
  std::size_t most_rows_ = 0;
  std::vector<Origin> origins_;
  std::uint32_t rows_seen_ = 0;
};

}  // namespace

Reduction reduce_on_device(const Device& device, const Matrix& matrix, const Store& store,
                           const Modulus& modulus, Seed seed, const Workers& workers) {
  if (matrix.sources.empty()) {
    return {};
  }
  MatrixReduction reduction(device, matrix, store, modulus, workers);
  return matrix.goal == Goal::echelon ? reduction.echelon(seed) : reduction.reduce_each();
}

}  // namespace escalier::kernels::cuda
