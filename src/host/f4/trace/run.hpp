#pragma once

#include <optional>
#include <vector>

#include "f4/monomials/polynomial_pool.hpp"
#include "f4/stores/word_store.hpp"
#include "f4/trace/context.hpp"
#include "kernels/matrices/plan.hpp"

namespace escalier::f4 {

/// Monic polynomials whose coefficients lie in the store of a run.
struct StoredBasis {
  PolynomialPool pool;
  std::vector<PolynomialId> ids;
};

/// One computation over one field: a store, and the steps that have filled it.
///
/// Whatever enters the store passes through here, and goes into the plan if there is one. So any
/// algorithm that is written on a run can be replayed at other primes without being told.
class Run {
 public:
  /// The store holds just its input. The context and the plan must outlive the run.
  Run(std::unique_ptr<CoefficientStore> store, const Context& context,
      kernels::Plan* plan = nullptr);
  /// Modulo a prime below 2^31.
  Run(const kernels::Instance& input, const Context& context, kernels::Plan* plan = nullptr)
      : Run(make_word_store(input, context), context, plan) {}
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  /// Tells the evidence if some matrix was closed by the stopping rule.
  ~Run();

  [[nodiscard]] const Context& context() const { return context_; }
  /// The meter starts as the context's, and may be null.
  Meter*& meter() { return meter_; }
  [[nodiscard]] const CoefficientStore& store() const { return *store_; }
  [[nodiscard]] kernels::Position zero() const { return input_size_ - 3; }
  [[nodiscard]] kernels::Position one() const { return input_size_ - 2; }
  [[nodiscard]] kernels::Position minus_one() const { return input_size_ - 1; }

  RowSupports reduce(const kernels::Matrix& matrix) { return store_->reduce(matrix); }
  std::vector<kernels::Origin> origins(const kernels::Matrix& matrix) {
    return store_->origins(matrix);
  }
  /// Stores the rows of the matrix just reduced where `outputs` says: one after another, from the
  /// store's end.
  void keep(const kernels::Matrix& matrix, const kernels::RowSet& outputs);
  /// Reduces a matrix, and stores the result columns from `first` on of each row. Returns where.
  kernels::Position reduce_and_keep(const kernels::Matrix& matrix, kernels::Column first = 0);
  /// These append their values to the store, and return where. No divisor may be zero.
  kernels::Position transfer(kernels::TransferStep step);
  kernels::Position gather(kernels::Buffer<kernels::Position> origins, kernels::Position divisor);
  kernels::Position multiply(kernels::ProductStep step);

  /// Names the values that are the outcome of the run, and of each replay.
  void set_results(std::vector<kernels::Extent> results);
  [[nodiscard]] const std::vector<kernels::Extent>& results() const { return results_; }
  /// The results' values, joined together. Only for a run modulo a prime below 2^31.
  [[nodiscard]] kernels::Buffer<kernels::Residue> image() const { return image_in(*store_); }
  /// The values at the same places in another such store.
  [[nodiscard]] kernels::Buffer<kernels::Residue> image_in(const CoefficientStore& store) const;

  /// A hash of the store's first values.
  struct History {
    std::uint64_t hash = 0;
    kernels::Position size = 0;
  };
  /// A hash of the field, of the whole store, and of how the run is made.
  std::uint64_t history();
  /// Says that what the store has gained since `history` follows from this key, and need not be
  /// read.
  void vouch(std::uint64_t key) { history_ = {key, store_->size()}; }

  /// A point to which the run can go back, to forget an attempt that led nowhere.
  struct Mark {
    kernels::Position size = 0;
    std::size_t steps = 0;
    History history;
  };
  [[nodiscard]] Mark mark() const {
    return {store_->size(), plan_ == nullptr ? 0 : plan_->steps.size(), history_};
  }
  void rewind(Mark mark);
  /// Writes what the store and the plan have gained since a mark. The plan must be whole.
  void save_since(Mark mark, kernels::ByteWriter& writer) const;
  /// Appends that. After kernels::Malformed, the run must be rewound.
  void load(kernels::ByteReader& reader);
  [[nodiscard]] bool is_planning() const { return plan_ != nullptr; }
  /// As in `CoefficientStore`.
  void defer_checks() { store_->defer_checks(); }
  void settle() { store_->settle(); }

 private:
  void record(kernels::PlanStep step);

  const Context& context_;
  Meter* meter_ = context_.meter;
  std::unique_ptr<CoefficientStore> store_;
  kernels::Position input_size_;
  kernels::Plan* plan_;
  std::vector<kernels::Extent> results_;
  History history_;
};

}  // namespace escalier::f4
