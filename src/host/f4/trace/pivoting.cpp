#include "f4/trace/pivoting.hpp"

namespace escalier::f4 {
namespace {

using kernels::Column;
using kernels::Matrix;
using kernels::none;
using kernels::Position;
using kernels::RowIndex;

/// With these sources alone, and the reducers that they can reach.
Matrix cut_down(Matrix matrix, const kernels::Buffer<RowIndex>& sources) {
  std::vector<bool> is_reached(matrix.columns());
  std::vector<RowIndex> place(matrix.rows.size(), none);
  const auto take = [&](RowIndex row) {
    place[row] = 0;
    is_reached[matrix.rows[row].lead] = true;
    for (const Column column : matrix.columns_of(matrix.rows[row])) {
      is_reached[column] = true;
    }
  };
  std::ranges::for_each(sources, take);
  for (Column column = 0; column < matrix.columns(); ++column) {
    if (is_reached[column] && matrix.reducer_of[column] != none) {
      take(matrix.reducer_of[column]);
    }
  }
  RowIndex kept = 0;
  for (RowIndex row = 0; row < place.size(); ++row) {
    if (place[row] != none) {
      matrix.rows[place[row] = kept++] = matrix.rows[row];
    }
  }
  matrix.rows.resize(kept);
  matrix.counted_entries = 0;
  matrix.sources = sources;
  for (kernels::Buffer<RowIndex>* list : {&matrix.sources, &matrix.reducer_of}) {
    for (RowIndex& row : *list) {
      row = row == none ? none : place[row];
    }
  }
  return matrix;
}

class RecordingStore final : public CoefficientStore {
 public:
  explicit RecordingStore(std::unique_ptr<CoefficientStore> store) : store_(std::move(store)) {}

  RowSupports reduce(const Matrix& matrix) override {
    RowSupports rows = store_->reduce(matrix);
    pivots_.clear();
    for (const std::span<const Column> row :
         matrix.goal == kernels::Goal::echelon ? rows : RowSupports()) {
      pivots_.push_back(row[0]);
    }
    return rows;
  }

  void keep(const Matrix& matrix, const kernels::RowSet& outputs, kernels::Plan* plan) override {
    std::vector<kernels::Origin> known =
        matrix.has_pivots() ? store_->origins(matrix) : std::vector<kernels::Origin>();
    store_->keep(matrix, outputs, nullptr);
    kernels::MatrixStep step{
        cut_down(matrix, matrix.has_pivots() ? useful(matrix, known) : matrix.sources), outputs};
    step.outputs.patterns.append(pivots_);
    plan->steps.emplace_back(std::move(step));
  }

  [[nodiscard]] Position size() const override { return store_->size(); }
  void restart(Position kept) override { store_->restart(kept); }
  [[nodiscard]] bool is_randomized() const override { return store_->is_randomized(); }
  void transfer(const kernels::TransferStep& step) override { store_->transfer(step); }
  void multiply(const kernels::ProductStep& step) override { store_->multiply(step); }
  [[nodiscard]] std::vector<bool> nonzero(kernels::Extent values) const override {
    return store_->nonzero(values);
  }
  [[nodiscard]] std::unique_ptr<VectorSpan> new_span(Column dimension) const override {
    return store_->new_span(dimension);
  }
  [[nodiscard]] algebra::PolynomialTable::Coefficients read(kernels::Extent values) const override {
    return store_->read(values);
  }
  void save(Position first, kernels::ByteWriter& writer) const override {
    store_->save(first, writer);
  }
  void load(kernels::ByteReader& reader) override { store_->load(reader); }

 private:
  kernels::Buffer<RowIndex> useful(const Matrix& matrix, std::span<const kernels::Origin> origins) {
    kernels::Buffer<RowIndex> sources;
    for (const kernels::Origin& origin : origins) {
      sources.push_back(matrix.sources[origin.source]);
    }
    if (origins.empty()) {
      Matrix ordered = matrix;
      ordered.goal = kernels::Goal::ordered;
      ordered.first_user.assign(matrix.columns(), 0);
      const RowSupports rows = store_->reduce(ordered);
      for (std::size_t source = 0; source < rows.size(); ++source) {
        if (!rows[source].empty()) {
          sources.push_back(matrix.sources[source]);
        }
      }
    }
    return sources;
  }

  std::unique_ptr<CoefficientStore> store_;
  std::vector<Column> pivots_;
};

}  // namespace

std::unique_ptr<CoefficientStore> make_recording_store(std::unique_ptr<CoefficientStore> store) {
  return std::make_unique<RecordingStore>(std::move(store));
}

bool replay_with_pivoting(const kernels::Plan& plan, CoefficientStore& store) {
  for (const kernels::PlanStep& any : plan.steps) {
    if (const auto* step = std::get_if<kernels::MatrixStep>(&any)) {
      const RowSupports rows = store.reduce(step->matrix);
      if (step->matrix.has_pivots() &&
          !std::ranges::equal(rows,
                              std::span(step->outputs.patterns).last(step->matrix.sources.size()),
                              {}, [](std::span<const Column> row) { return row[0]; })) {
        return false;
      }
      store.keep(step->matrix, step->outputs, nullptr);
    } else if (const auto* transfer = std::get_if<kernels::TransferStep>(&any)) {
      if (!std::ranges::all_of(transfer->runs, [&](const auto& run) -> bool {
            return store.nonzero({run.divisor, 1})[0];
          })) {
        return false;
      }
      store.transfer(*transfer);
    } else {
      store.multiply(std::get<kernels::ProductStep>(any));
    }
  }
  return true;
}

}  // namespace escalier::f4
