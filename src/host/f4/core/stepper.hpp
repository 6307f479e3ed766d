#pragma once

#include <vector>

#include "f4/core/matrix_builder.hpp"
#include "f4/core/step_journal.hpp"
#include "kernels/support/scoped_value.hpp"

namespace escalier::f4 {

/// One step of F4: builds a matrix, has it reduced, and stores the rows that come out as new
/// polynomials.
class Stepper {
 public:
  /// Besides the run's meter, which counts work, `entries` counts the entries of the matrices.
  Stepper(Run& run, PolynomialPool& pool, Meter* entries = nullptr);

  /// For `Goal::echelon`, returns the new polynomials by decreasing lead. For `Goal::ordered`, it
  /// returns one for each source, or `none` for zero. For the other goals the sources must come by
  /// decreasing lead, and each gives a polynomial with the same lead. For `Goal::reduce` that lead
  /// is only a label: the tail is the whole remainder.
  std::vector<PolynomialId> step(const Selection& selection, std::span<const PolynomialId> basis,
                                 kernels::Goal goal);

  /// For `Goal::echelon`, and outside the journal. It also gives `CoefficientStore::origins`.
  std::vector<PolynomialId> step(const Selection& selection, std::span<const PolynomialId> basis,
                                 std::vector<kernels::Origin>& origins) {
    return compute(selection, basis, kernels::Goal::echelon, &origins).found;
  }

  /// Calls `steps`, during which a device's checks may lag behind, and then waits for those. It may
  /// use the run only through this stepper.
  template <class Steps>
  void with_late_checks(const Steps& steps) {
    const kernels::ScopedValue deferring(defers_, true);
    try {
      steps();
    } catch (...) {
      run_.settle();  // Whoever catches this may go on with the run.
      throw;
    }
    run_.settle();
  }

  /// Only lays the matrix out, and counts it on the run's meter. It lasts until the next one.
  const kernels::Matrix& build(const Selection& selection, std::span<const PolynomialId> basis,
                               kernels::Goal goal);

  [[nodiscard]] MatrixSize last_size() const { return last_size_; }

 private:
  StepOutcome compute(const Selection& selection, std::span<const PolynomialId> basis,
                      kernels::Goal goal, std::vector<kernels::Origin>* origins = nullptr);
  /// Of the last matrix that was built, on the run's meter.
  [[nodiscard]] std::uint64_t work_of(const kernels::Matrix& matrix) const;
  /// Takes note of a matrix that is about to be reduced.
  void count(const MatrixSize& size);
  void report(const Selection& selection, kernels::Goal goal,
              std::optional<std::size_t> new_rows) const;
  /// Enters the chosen rows, which come by decreasing lead, in the pool. Returns where they go in
  /// the store, as `MatrixStep::outputs`.
  kernels::RowSet place(const kernels::Matrix& matrix, const RowSupports& rows,
                        std::span<const std::uint32_t> chosen);

  Run& run_;
  PolynomialPool& pool_;
  MatrixBuilder builder_;
  StepJournal journal_;
  Meter entries_;
  MatrixSize last_size_;
  bool defers_ = false;
};

}  // namespace escalier::f4
