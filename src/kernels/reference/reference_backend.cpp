#include "kernels/reference/reference_backend.hpp"

#include <algorithm>

namespace escalier::kernels {
namespace {

using DenseRow = std::vector<std::uint64_t>;

void add_tail(DenseRow& sum, std::uint64_t factor, const Matrix& matrix, const Row& row,
              const Store& store, Residue prime) {
  for (std::uint32_t i = 0; i < row.length; ++i) {
    std::uint64_t& entry = sum[matrix.patterns[row.pattern + i]];
    entry = (entry + factor * store[row.coefficients + i]) % prime;
  }
}

/// The rows that `Goal::ordered` asks for.
std::vector<DenseRow> ordered_rows(const Matrix& matrix, const Store& store,
                                   const Modulus& modulus) {
  const Residue prime = modulus.prime;
  std::vector<DenseRow> leading_at(matrix.columns());
  std::vector<DenseRow> results;
  for (const RowIndex source : matrix.sources) {
    DenseRow sum(matrix.columns());
    sum[matrix.rows[source].lead] = 1;
    add_tail(sum, 1, matrix, matrix.rows[source], store, prime);
    Column lead = none;
    for (Column column = 0; column < matrix.columns(); ++column) {
      const std::uint64_t factor = prime - sum[column];
      if (const RowIndex reducer = matrix.reducer_for(results.size(), column); reducer != none) {
        add_tail(sum, factor, matrix, matrix.rows[reducer], store, prime);
        sum[column] = 0;
      } else if (const DenseRow& earlier = leading_at[column]; !earlier.empty()) {
        std::ranges::transform(sum, earlier, sum.begin(), [&](std::uint64_t a, std::uint64_t b) {
          return (a + factor * b) % prime;
        });
      } else if (lead == none && sum[column] != 0 && matrix.result_column[column] != none) {
        lead = column;
      }
    }
    DenseRow& result = results.emplace_back(matrix.result_columns);
    if (lead == none) {
      continue;
    }
    const Residue inverse = modulus.inverse(static_cast<Residue>(sum[lead]));
    for (Column column = 0; column < matrix.columns(); ++column) {
      sum[column] = sum[column] * inverse % prime;
      if (matrix.result_column[column] != none) {
        result[matrix.result_column[column]] = sum[column];
      }
    }
    leading_at[lead] = std::move(sum);
  }
  return results;
}

/// The rows of D - C A^-1 B.
std::vector<DenseRow> reduced_sources(const Matrix& matrix, const Store& store,
                                      const Modulus& modulus) {
  if (matrix.goal == Goal::ordered) {
    return ordered_rows(matrix, store, modulus);
  }
  const Residue prime = modulus.prime;
  std::vector<DenseRow> results;
  for (const RowIndex source : matrix.sources) {
    DenseRow sum(matrix.columns());
    sum[matrix.rows[source].lead] = matrix.counts_source_leads() ? 1 : 0;
    add_tail(sum, 1, matrix, matrix.rows[source], store, prime);
    DenseRow& result = results.emplace_back(matrix.result_columns);
    for (Column column = 0; column < matrix.columns(); ++column) {
      if (matrix.result_column[column] != none) {
        result[matrix.result_column[column]] = sum[column];
      } else if (matrix.reducer_of[column] != none && sum[column] != 0) {
        add_tail(sum, prime - sum[column], matrix, matrix.rows[matrix.reducer_of[column]], store,
                 prime);
      }
    }
  }
  return results;
}

/// Scales one row to 1 in the pivot column and clears that column in the others.
void eliminate(std::vector<DenseRow>& rows, Origin origin, const Modulus& modulus) {
  DenseRow& pivot_row = rows[origin.source];
  const Residue inverse = modulus.inverse(static_cast<Residue>(pivot_row[origin.pivot]));
  for (std::uint64_t& entry : pivot_row) {
    entry = entry * inverse % modulus.prime;
  }
  for (DenseRow& row : rows) {
    const std::uint64_t factor = &row == &pivot_row ? 0 : modulus.prime - row[origin.pivot];
    for (std::size_t column = 0; column < row.size(); ++column) {
      row[column] = (row[column] + factor * pivot_row[column]) % modulus.prime;
    }
  }
}

SparseRow compress(const DenseRow& dense) {
  SparseRow row;
  for (Column column = 0; column < dense.size(); ++column) {
    if (dense[column] != 0) {
      row.columns.push_back(column);
      row.values.push_back(static_cast<Residue>(dense[column]));
    }
  }
  return row;
}

/// Returns false if a pivot vanished.
bool replay(const MatrixStep& step, Store& store, const Modulus& modulus) {
  std::vector<DenseRow> rows = reduced_sources(step.matrix, store, modulus);
  for (std::uint32_t i = 0; step.matrix.has_pivots() && i < rows.size(); ++i) {
    if (rows[i][i] == 0) {
      return false;
    }
    if (step.matrix.goal == Goal::echelon) {
      eliminate(rows, {i, i}, modulus);
    }
  }
  for (const Row& output : step.outputs.rows) {
    Residue* target = store.data() + output.coefficients;
    for (const Column column : step.outputs.columns_of(output)) {
      *target++ = static_cast<Residue>(rows[output.lead][column]);
    }
  }
  return true;
}

bool replay(const TransferStep& step, Store& store, const Modulus& modulus) {
  return step.apply(store.data(), 1, modulus);
}

void multiply_plainly(const ProductStep& step, const Store& store, const Modulus& modulus,
                      Residue* product) {
  for (std::uint64_t place = 0; place < step.rows * step.columns; ++place) {
    std::uint64_t sum = step.addend == ProductStep::nothing ? 0 : store[step.addend + place];
    for (std::uint64_t k = 0; k < step.inner; ++k) {
      sum = (sum + std::uint64_t{store[step.left + place / step.columns * step.inner + k]} *
                       store[step.right + k * step.columns + place % step.columns]) %
            modulus.prime;
    }
    product[place] = static_cast<Residue>(sum);
  }
}

bool replay(const ProductStep& step, Store& store, const Modulus& modulus) {
  multiply_plainly(step, store, modulus, store.data() + step.target);
  return true;
}

Image replay(const Plan& plan, const Instance& instance) {
  const Modulus modulus(instance.prime);
  Store store(plan.store_size, 0);
  std::ranges::copy(instance.input, store.begin());
  for (const PlanStep& step : plan.steps) {
    if (!std::visit([&](const auto& kind) { return replay(kind, store, modulus); }, step)) {
      return std::nullopt;
    }
  }
  Buffer<Residue> image;
  for (const Extent& extent : plan.results) {
    image.append({store.data() + extent.begin, extent.length});
  }
  return image;
}

class ReferenceReplayer final : public Replayer {
 public:
  explicit ReferenceReplayer(const Plan& plan) : plan_(plan) {}

  [[nodiscard]] std::size_t batch_size() const override { return 1; }
  void start(std::vector<Instance> batch) override { batch_ = std::move(batch); }

  std::vector<Image> finish() override {
    std::vector<Image> images;
    for (const Instance& instance : batch_) {
      images.push_back(replay(plan_, instance));
    }
    return images;
  }

 private:
  const Plan& plan_;
  std::vector<Instance> batch_;
};

class ReferenceBackend final : public MatrixBackend {
 public:
  [[nodiscard]] std::string name() const override { return "reference"; }

  Reduction reduce(const Matrix& matrix, StoreInUse store, const Modulus& modulus, Seed /*seed*/,
                   const Workers& /*workers*/) override {
    std::vector<DenseRow> rows = reduced_sources(matrix, store.values, modulus);
    Reduction reduction;
    if (matrix.goal != Goal::echelon) {
      std::ranges::transform(rows, std::back_inserter(reduction.rows), compress);
      return reduction;
    }
    for (std::uint32_t source = 0; source < rows.size(); ++source) {
      if (const SparseRow row = compress(rows[source]); !row.columns.empty()) {
        reduction.origins.push_back({source, row.columns.front()});
        eliminate(rows, reduction.origins.back(), modulus);
      }
    }
    for (const Origin& origin : reduction.origins) {
      reduction.rows.push_back(compress(rows[origin.source]));
    }
    std::ranges::sort(reduction.rows, {}, [](const SparseRow& row) { return row.columns[0]; });
    return reduction;
  }

  void multiply(const ProductStep& step, StoreInUse store, const Modulus& modulus, Residue* product,
                const Workers& /*workers*/) override {
    multiply_plainly(step, store.values, modulus, product);
  }

  std::unique_ptr<Replayer> load(const Plan& plan, const Workers& /*workers*/) override {
    return std::make_unique<ReferenceReplayer>(plan);
  }
};

}  // namespace

std::unique_ptr<MatrixBackend> make_reference_backend() {
  return std::make_unique<ReferenceBackend>();
}

}  // namespace escalier::kernels
