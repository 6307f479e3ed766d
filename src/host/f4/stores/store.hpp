#pragma once

#include <memory>
#include <span>
#include <vector>

#include "algebra/finite_field.hpp"
#include "algebra/polynomial_list.hpp"
#include "kernels/cpu/lane_kernels.hpp"
#include "kernels/matrices/backend.hpp"
#include "kernels/matrices/serialization.hpp"
#include "kernels/support/phase_times.hpp"
#include "kernels/support/random.hpp"

namespace escalier::f4 {

/// What a store does its arithmetic with. Everything here belongs to the caller.
struct Machine {
  kernels::Workers workers;
  kernels::MatrixBackend* backend = nullptr;
  kernels::cpu::SimdTarget simd;
  /// The user's seed mixed with a hash of the problem, so that no input can be built against it.
  std::uint64_t seed = 0;
  bool exact = false;  ///< Reduce every row, and no random combinations.
  kernels::PhaseTimes* times = nullptr;
  bool wants_origins = false;  ///< As in `kernels::StoreInUse`.
  /// Whether the caller is ready for a kernels::LateFault.
  bool defers_checks = false;
  /// Other ranks that make the very same run, and share its large matrices.
  kernels::Partners* ranks = nullptr;
};

/// For each row of a reduced matrix, its nonzero result columns, increasing.
using RowSupports = std::vector<std::span<const kernels::Column>>;

/// A subspace that grows by vectors of a store.
class VectorSpan {
 public:
  virtual ~VectorSpan() = default;
  /// Returns whether the vector that starts there was independent of the earlier ones.
  virtual bool add(kernels::Position vector) = 0;
};

/// `most_padding` for a field with this many elements. From 0.25 to 0.5 the work on the benchmark
/// systems is level, and the memory falls. The zeros that a dense row has by chance come on top.
inline double padding_for(double elements) {
  return elements > 1000 ? 0.4 : 1.4 * elements / (elements - 1) - 1;
}

/// The coefficients of one run: a list of elements of some field, which only ever grows.
///
/// Everything above this interface handles monomials and positions, and never sees a coefficient. A
/// new field is therefore one implementation of it, and one F4 serves them all. Each call does a
/// whole matrix or vector, so that dispatch costs nothing.
///
/// A store starts with its input: the tails of some polynomials, made monic, and then 0, 1 and -1.
class CoefficientStore {
 public:
  virtual ~CoefficientStore() = default;

  [[nodiscard]] virtual kernels::Position size() const = 0;
  /// Forgets all but the first `kept` values.
  virtual void restart(kernels::Position kept) = 0;
  /// Whether some matrix was closed by the stopping rule, so that it may lack a row.
  [[nodiscard]] virtual bool is_randomized() const { return is_randomized_; }

  /// The zeros that it pays to store for each nonzero entry, if rows then form groups.
  [[nodiscard]] virtual double most_padding() const { return padding_for(1e9); }

  /// Works the matrix to its goal. The rows are held aside, and last until `keep` or the next
  /// matrix.
  virtual RowSupports reduce(const kernels::Matrix& matrix) = 0;
  /// Sources that span the rows of the last `reduce`. Empty if this store cannot tell.
  virtual std::vector<kernels::Origin> origins(const kernels::Matrix& /*matrix*/) { return {}; }
  /// Appends the rows of the last `reduce` as `outputs` lays them out. With a plan, it also adds
  /// the step to the plan.
  virtual void keep(const kernels::Matrix& matrix, const kernels::RowSet& outputs,
                    kernels::Plan* plan) = 0;
  /// From now until `settle`, a device may keep the rows' values, and have them checked later. In
  /// between, only `reduce` and `keep` may be called.
  virtual void defer_checks() {}
  /// Waits for what is under way: values, their checks, and the last step of the plan.
  virtual void settle() {}
  /// The target of `transfer` and `multiply` is the end of the store. No divisor may be zero.
  virtual void transfer(const kernels::TransferStep& step) = 0;
  virtual void multiply(const kernels::ProductStep& step) = 0;

  [[nodiscard]] virtual std::vector<bool> nonzero(kernels::Extent values) const = 0;
  /// It starts as zero, and must not outlive the store.
  [[nodiscard]] virtual std::unique_ptr<VectorSpan> new_span(kernels::Column dimension) const = 0;
  /// Copies values out. Threads may call it at once.
  [[nodiscard]] virtual algebra::PolynomialTable::Coefficients read(
      kernels::Extent values) const = 0;

  /// Writes the field, and the values from `first` to the end.
  virtual void save(kernels::Position first, kernels::ByteWriter& writer) const = 0;
  /// Appends what `save` wrote. After kernels::Malformed, the store must be restarted.
  virtual void load(kernels::ByteReader& reader) = 0;

 protected:
  /// For the random combinations of the next matrix.
  kernels::Seed next_seed(const Machine& machine, std::uint64_t salt = 0) {
    return machine.exact ? std::nullopt
                         : kernels::Seed(kernels::random_word(machine.seed + salt, matrices_++));
  }
  void note_randomized(bool by_the_stopping_rule) { is_randomized_ |= by_the_stopping_rule; }

 private:
  std::uint64_t matrices_ = 0;
  bool is_randomized_ = false;
};

/// The store for a finite field, starting with these nonzero polynomials over it. The machine must
/// outlive it.
std::unique_ptr<CoefficientStore> make_store(const algebra::PolynomialViews& input,
                                             const algebra::FiniteField& field,
                                             const Machine& machine);

}  // namespace escalier::f4
