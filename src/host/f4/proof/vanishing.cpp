#include "f4/proof/vanishing.hpp"

#include "f4/proof/exact_matrix.hpp"
#include "kernels/cpu/cpu_backend.hpp"

namespace escalier::f4 {

using kernels::Goal;

Vanishing::Vanishing(IntegerRows& rows, const Context& context)
    : rows_(rows),
      context_(context),
      builder_(rows.pool(), context.workers),
      processor_(make_cpu_backend(context.simd)) {}

void Vanishing::report(std::optional<std::size_t> new_rows) {
  report_.new_rows = new_rows;
  if (context_.on_matrix) {
    context_.on_matrix(report_);
  }
}

const kernels::Matrix& Vanishing::build(const Selection& selection,
                                        std::span<const PolynomialId> reducers, Goal goal) {
  const kernels::Matrix& matrix = builder_.build(selection, reducers, goal, unlimited);
  report_ = {.degree = selection.degree,
             .pairs = selection.pairs.size(),
             .goal = goal,
             .size = {matrix.rows.size(), matrix.sources.size(),
                      matrix.rows.size() + matrix.entries(), matrix.columns()},
             .is_of_a_proof = true};
  report(std::nullopt);
  return matrix;
}

/// For `Goal::reduce`, it is the number of sources that do not vanish.
std::size_t Vanishing::rank_at(const kernels::Matrix& matrix,
                               const IntegerRows::Image& image) const {
  return std::ranges::count_if(
      processor_->reduce(matrix, image.store, image.modulus, {}, context_.workers).rows,
      [](const kernels::SparseRow& row) { return !row.columns.empty(); });
}

bool Vanishing::holds_in(const Selection& selection, std::span<const PolynomialId> divisors,
                         const IntegerRows::Image* only) {
  if (selection.size() == 0) {
    return true;
  }
  std::vector<PolynomialId> reducers = rows_.pool().by_decreasing_lead(divisors);
  std::ranges::reverse(reducers);
  const kernels::Matrix& matrix = build(selection, reducers, Goal::reduce);
  const bool holds = only != nullptr ? rank_at(matrix, *only) == 0
                                     : sources_vanish(matrix, builder_, rows_, context_);
  report(0);
  return holds;
}

bool Vanishing::holds_for(std::vector<PolynomialId> targets, std::span<const PolynomialId> divisors,
                          const IntegerRows::Image* only) {
  return holds_in({0, {}, std::move(targets)}, divisors, only);
}

bool Vanishing::holds_for_pairs(std::span<const PolynomialId> divisors,
                                const IntegerRows::Image* only) {
  PairSet pairs(rows_.pool(), {}, context_.workers);
  pairs.add(rows_.pool().by_decreasing_lead(divisors), 0);
  while (!pairs.empty()) {
    if (!holds_in(pairs.take_lowest_degree(), divisors, only)) {
      return false;
    }
  }
  return true;
}

// The sources lie in the span of as many other rows, and are independent at a prime, and so over Q.
bool Vanishing::have_one_span(Selection sources, const Selection& found,
                              std::span<const PolynomialId> reducers,
                              const IntegerRows::Image& image) {
  const std::size_t rank = sources.size();
  if (found.size() != rank ||
      rank_at(builder_.build(sources, reducers, Goal::echelon, unlimited), image) != rank) {
    return false;
  }
  std::ranges::copy(found.multiples, std::back_inserter(sources.multiples));
  kernels::Matrix matrix = build(sources, reducers, Goal::reduce);
  const std::vector<kernels::RowIndex> pivots(matrix.sources.begin() + rank, matrix.sources.end());
  matrix.sources.resize(rank);
  for (const kernels::RowIndex row : pivots) {
    if (std::exchange(matrix.reducer_of[matrix.rows[row].lead], row) != kernels::none) {
      return false;
    }
  }
  matrix.number_free_columns();
  const bool holds = sources_vanish(matrix, builder_, rows_, context_);
  report(rank);
  return holds;
}

bool reduces_to_zero(const ZeroClaim& claim, kernels::Residue characteristic,
                     const Context& context) {
  IntegerRows rows(claim.order, context);
  const std::vector<PolynomialId> divisors = rows.add(claim.divisors);
  std::vector<PolynomialId> targets = rows.add(algebra::PolynomialTable(claim.targets));
  std::optional<IntegerRows::Image> image;
  if (characteristic != 0) {
    rows.add_prime(characteristic);
    image = rows.first_image();
  }
  const IntegerRows::Image* only = image ? &*image : nullptr;
  Vanishing vanishing(rows, context);
  return vanishing.holds_for(std::move(targets), divisors, only) &&
         (!claim.s_polynomials || vanishing.holds_for_pairs(divisors, only));
}

}  // namespace escalier::f4
