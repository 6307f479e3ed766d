#pragma once

#include <optional>
#include <vector>

#include "f4/context.hpp"
#include "f4/repository.hpp"
#include "kernels/plan.hpp"

namespace escalier::f4 {

/// The tails of nonzero polynomials, made monic modulo a prime, and then 0, 1 and -1: the start of
/// a run's store. Absent if the prime divides a denominator or a leading coefficient.
std::optional<kernels::Instance> instance_of(const algebra::Polynomials& polynomials,
                                             kernels::Residue prime);

/// The same from the residues of each polynomial's coefficients.
std::optional<kernels::Instance> instance_of(
    std::span<const std::span<const kernels::Residue>> polynomials,
    const kernels::Modulus& modulus);
std::size_t input_size_of(const algebra::Polynomials& polynomials);

/// Monic polynomials whose coefficients lie in the store of a run.
struct Found {
  Repository repository;
  std::vector<PolynomialId> ids;
};

/// The arithmetic of one computation modulo one prime. Whatever enters the store passes through
/// here, and goes into the plan if there is one, so every computation on a run can be replayed.
class Run {
 public:
  Run(const kernels::Instance& instance, const Context& context, kernels::Plan* plan = nullptr);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  /// Tells the evidence if some matrix was closed by the stopping rule.
  ~Run();

  [[nodiscard]] const Context& context() const { return context_; }
  [[nodiscard]] const kernels::Modulus& modulus() const { return modulus_; }
  [[nodiscard]] const kernels::Store& store() const { return store_; }

  [[nodiscard]] kernels::Position zero() const { return input_size_ - 3; }
  [[nodiscard]] kernels::Position one() const { return input_size_ - 2; }
  [[nodiscard]] kernels::Position minus_one() const { return input_size_ - 1; }

  kernels::Reduction reduce(const kernels::Matrix& matrix);

  /// Stores the reduction's rows where `outputs` says: one after another, from the store's end.
  void keep(const kernels::Matrix& matrix, const kernels::Reduction& reduction,
            const kernels::RowSet& outputs);
  /// Reduces a matrix, and stores the result columns from `first` on of each row. Returns where.
  kernels::Position reduce_and_keep(const kernels::Matrix& matrix, kernels::Column first = 0);

  /// Appends the values to the store, and returns where. No divisor may be zero.
  kernels::Position transfer(kernels::TransferStep step);

  /// Names the values that are the outcome of the run, and of each replay.
  void set_results(std::vector<kernels::Extent> results);
  /// Those values, joined together.
  [[nodiscard]] kernels::Buffer<kernels::Residue> image() const;

  /// Forgets all but the input.
  void restart();

 private:
  const Context& context_;
  kernels::Modulus modulus_;
  kernels::Store store_;
  std::size_t input_size_;
  kernels::Plan* plan_;
  std::vector<kernels::Extent> results_;
  std::uint64_t matrices_ = 0;
  bool randomized_ = false;
};

}  // namespace escalier::f4
