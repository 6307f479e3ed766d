#include "f4/stores/word_store.hpp"

#include "f4/stores/shared_columns.hpp"
#include "kernels/cpu/dense_echelon.hpp"
#include "kernels/cpu/step_compiler.hpp"

namespace escalier::f4 {
namespace {

using kernels::Column;
using kernels::Phase;
using kernels::Position;
using kernels::Residue;

class WordSpan final : public VectorSpan {
 public:
  WordSpan(const kernels::Store& values, const kernels::Modulus& modulus, Column dimension,
           const Machine& machine)
      : values_(values),
        dimension_(dimension),
        echelon_(machine.simd, {&modulus, 1}, dimension, memory_, machine.workers) {}

  bool add(Position vector) override {
    const std::size_t rank = echelon_.rank();
    if (rank < dimension_) {
      std::copy_n(&values_[vector], dimension_, echelon_.add_rows(1));
      echelon_.absorb();
    }
    return echelon_.rank() > rank;
  }

 private:
  const kernels::Store& values_;
  Column dimension_;
  kernels::Buffer<Residue> memory_;
  kernels::cpu::DenseEchelon echelon_;
};

kernels::Matrix copy_of(const kernels::Matrix& matrix, const kernels::Workers& workers) {
  const auto copy = [&]<class T>(const kernels::Buffer<T>& from) {
    kernels::Buffer<T> to(from.size());
    workers.for_ranges(from.size(), (1 << 18) / sizeof(T),
                       [&](std::size_t begin, std::size_t end, unsigned) {
                         std::copy(from.data() + begin, from.data() + end, to.data() + begin);
                       });
    return to;
  };
  return {{copy(matrix.rows), copy(matrix.patterns)},
          matrix.goal,
          copy(matrix.reducer_of),
          copy(matrix.result_column),
          matrix.result_columns,
          matrix.sources,
          copy(matrix.first_user)};
}

class WordStore final : public CoefficientStore {
 public:
  WordStore(const kernels::Instance& input, const Machine& machine)
      : machine_(machine), modulus_(input.prime) {
    values_.append(input.input);
  }

  [[nodiscard]] Position size() const override { return values_.size(); }
  void restart(Position kept) override {
    settle();
    mirror_.reset();
    values_.resize(kept);
  }

  [[nodiscard]] double most_padding() const override { return padding_for(modulus_.prime); }

  RowSupports reduce(const kernels::Matrix& matrix) override {
    const kernels::Seed seed = next_seed(machine_, modulus_.prime);
    kernels::Sharing sharing(machine_.ranks, matrix);
    const auto reduce = [&] {
      reduction_ =
          machine_.backend->reduce(matrix, in_use(&sharing), modulus_, seed, machine_.workers);
    };
    machine_.times->measure(Phase::reduction, [&] {
      uncompiled_ ? machine_.workers.both(reduce, [&] { compile_late(); }) : reduce();
    });
    note_randomized(reduction_.randomized);
    RowSupports supports(reduction_.rows.size());
    std::ranges::transform(reduction_.rows, supports.begin(), &kernels::SparseRow::columns);
    return supports;
  }

  std::vector<kernels::Origin> origins(const kernels::Matrix& matrix) override {
    await_checks();
    return machine_.times->measure(Phase::planning, [&] {
      return kernels::cpu::origins_of({matrix, values_, modulus_, reduction_, {}}, machine_.simd,
                                      machine_.workers);
    });
  }

  void keep(const kernels::Matrix& matrix, const kernels::RowSet& outputs,
            kernels::Plan* plan) override {
    if (reduction_.deferred) {
      machine_.times->measure(Phase::reduction,
                              [&] { mirror_->keep(outputs, values_, machine_.workers); });
    } else {
      await_checks();
      append(matrix, outputs);
    }
    if (plan != nullptr) {
      machine_.times->measure(Phase::planning, [&] { add_step(matrix, outputs, *plan); });
    }
    reduction_ = {};
  }

  void defer_checks() override { defers_ = machine_.defers_checks; }

  void settle() override {
    defers_ = false;
    await_checks();
    if (uncompiled_) {
      machine_.times->measure(Phase::planning, [&] { compile_late(); });
    }
  }

  void transfer(const kernels::TransferStep& step) override {
    await_checks();
    values_.extend(step.origins.size());
    step.apply(values_.data(), 1, modulus_);
  }

  void multiply(const kernels::ProductStep& step) override {
    await_checks();
    values_.extend(step.rows * step.columns);
    machine_.times->measure(Phase::reduction, [&] {
      machine_.backend->multiply(step, in_use(), modulus_, values_.data() + step.target,
                                 machine_.workers);
    });
  }

  [[nodiscard]] std::vector<bool> nonzero(kernels::Extent values) const override {
    std::vector<bool> flags(values.length);
    std::copy_n(values_.data() + values.begin, values.length, flags.begin());
    return flags;
  }

  [[nodiscard]] std::unique_ptr<VectorSpan> new_span(Column dimension) const override {
    return std::make_unique<WordSpan>(values_, modulus_, dimension, machine_);
  }

  [[nodiscard]] algebra::PolynomialTable::Coefficients read(kernels::Extent values) const override {
    return algebra::PolynomialTable::Residues(values_.data() + values.begin,
                                              values_.data() + values.begin + values.length);
  }

  void save(Position first, kernels::ByteWriter& writer) const override {
    writer.put(modulus_.prime);
    writer.put(std::span(values_).subspan(first));
  }

  void load(kernels::ByteReader& reader) override {
    kernels::require_saved(reader.next<Residue>() == modulus_.prime);
    const auto more = reader.next<kernels::Store>();
    kernels::require_saved(more.empty() || std::ranges::max(more) < modulus_.prime);
    settle();
    values_.append(more);
  }

 private:
  struct Uncompiled {
    kernels::Matrix matrix;
    kernels::Reduction reduction;
    kernels::RowSet outputs;
    kernels::Plan* plan;
    std::size_t step;
  };

  /// Much of compiling a step is serial. So where threads are to spare, a copy of the matrix waits,
  /// to be compiled beside the next reduction.
  void add_step(const kernels::Matrix& matrix, const kernels::RowSet& outputs,
                kernels::Plan& plan) {
    const kernels::Workers& workers = machine_.workers;
    if (workers.at_most(static_cast<double>(matrix.patterns.size()) / 5000).threads() < 4) {
      plan.steps.emplace_back(kernels::cpu::compile_step(
          {matrix, values_, modulus_, reduction_, outputs}, machine_.simd, workers));
      return;
    }
    uncompiled_ = {copy_of(matrix, workers), std::move(reduction_), outputs, &plan,
                   plan.steps.size()};
    plan.steps.emplace_back();
  }

  void compile_late() {
    const Uncompiled late = std::exchange(uncompiled_, std::nullopt).value();
    late.plan->steps[late.step] =
        kernels::cpu::compile_step({late.matrix, values_, modulus_, late.reduction, late.outputs},
                                   machine_.simd, machine_.workers);
  }

  kernels::StoreInUse in_use(kernels::Sharing* sharing = nullptr) {
    kernels::StoreInUse store(values_, &mirror_);
    store.wants_origins = machine_.wants_origins;
    store.may_defer = defers_;
    store.sharing = sharing;
    return store;
  }

  void await_checks() {
    if (mirror_) {
      machine_.times->measure(Phase::reduction, [&] { mirror_->settle(machine_.workers); });
    }
  }

  void append(const kernels::Matrix& matrix, const kernels::RowSet& outputs) {
    values_.extend(outputs.entries());
    machine_.workers.for_indices(outputs.rows.size(), 1 + 8192 / (matrix.result_columns / 4 + 256),
                                 [&](std::size_t index) {
                                   const kernels::Row& output = outputs.rows[index];
                                   spread(reduction_.rows[output.lead], outputs.columns_of(output),
                                          values_.data() + output.coefficients);
                                 });
  }

  /// Writes the row's value at each of the columns, zeros included.
  static void spread(const kernels::SparseRow& row, std::span<const Column> columns, Residue* out) {
    std::fill_n(out, columns.size(), 0);
    for_each_shared(row.columns, columns,
                    [&](std::size_t from, std::size_t to) { out[to] = row.values[from]; });
  }

  const Machine& machine_;
  kernels::Modulus modulus_;
  kernels::Store values_;
  std::unique_ptr<kernels::StoreMirror> mirror_;
  kernels::Reduction reduction_;
  std::optional<Uncompiled> uncompiled_;
  bool defers_ = false;
};

}  // namespace

std::optional<kernels::Instance> instance_of(const algebra::PolynomialViews& polynomials,
                                             kernels::Residue prime) {
  const algebra::PrimeField field(prime);
  std::vector<std::vector<kernels::Residue>> residues;
  for (const algebra::PolynomialView polynomial : polynomials) {
    residues.emplace_back().reserve(polynomial.size());
    bool is_defined = true;
    polynomial.for_each([&](const algebra::Term& term) {
      is_defined = is_defined && (term.coefficient.get_den() == 1 ||
                                  field.from_integer(term.coefficient.get_den()) != 0);
      residues.back().push_back(field.from_rational(term.coefficient));
    });
    if (!is_defined) {
      return std::nullopt;
    }
  }
  return instance_of(
      std::vector<std::span<const kernels::Residue>>(residues.begin(), residues.end()), field);
}

std::optional<kernels::Instance> instance_of(
    std::span<const std::span<const kernels::Residue>> polynomials,
    const kernels::Modulus& modulus) {
  kernels::Instance instance{modulus.prime, {}};
  for (const std::span<const kernels::Residue> polynomial : polynomials) {
    const kernels::Residue scale = modulus.inverse(polynomial[0]);
    if (scale == 0) {
      return std::nullopt;
    }
    for (const kernels::Residue coefficient : polynomial.subspan(1)) {
      instance.input.push_back(modulus.multiply(scale, coefficient));
    }
  }
  instance.input.insert(instance.input.end(), {0, 1, modulus.prime - 1});
  return instance;
}

std::size_t input_size_of(const algebra::PolynomialViews& polynomials) {
  std::size_t size = 3;
  for (const algebra::PolynomialView polynomial : polynomials) {
    size += polynomial.size() - 1;
  }
  return size;
}

std::unique_ptr<CoefficientStore> make_word_store(const kernels::Instance& input,
                                                  const Machine& machine) {
  return std::make_unique<WordStore>(input, machine);
}

}  // namespace escalier::f4
