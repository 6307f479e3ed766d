#include "f4/engine.hpp"

#include <numeric>

#include "escalier/errors.hpp"
#include "f4/support_sharing.hpp"

namespace escalier::f4 {

using kernels::Column;
using kernels::Phase;

Engine::Engine(Run& run, Repository& repository, std::uint64_t budget)
    : run_(run),
      repository_(repository),
      builder_(repository, run.context().workers),
      budget_(budget) {}

std::vector<PolynomialId> Engine::step(const Selection& selection,
                                       std::span<const PolynomialId> basis, kernels::Goal goal) {
  if (selection.size() == 0) {
    return {};
  }
  const Context& context = run_.context();
  const kernels::Matrix& matrix = *context.times->measure(
      Phase::symbolic, [&] { return &builder_.build(selection, basis, goal, budget_); });
  if (budget_ != unlimited) {
    budget_ -= std::min(budget_, matrix.rows.size() + matrix.entries());
  }
  const auto report = [&](const kernels::Reduction* found) {
    if (context.on_matrix) {
      context.on_matrix({selection.degree, selection.pairs.size(), &matrix, found});
    }
  };
  report(nullptr);
  const kernels::Reduction reduction = run_.reduce(matrix);
  report(&reduction);

  std::vector<PolynomialId> found(reduction.rows.size());
  if (found.size() >= kernels::none - repository_.size()) {
    throw LimitError("the basis passed the size limit of 2^32 elements");
  }
  std::iota(found.begin(), found.end(), repository_.size());
  if (!found.empty()) {
    run_.keep(matrix, reduction, place(matrix, reduction.rows));
  }
  return found;
}

kernels::RowSet Engine::place(const kernels::Matrix& matrix,
                              const std::vector<kernels::SparseRow>& rows) {
  Repository& repository = repository_;
  kernels::Buffer<Column> free_columns;
  for (Column column = 0; column < matrix.columns(); ++column) {
    if (matrix.result_column[column] != kernels::none) {
      free_columns.push_back(column);
    }
  }
  const std::size_t skipped = matrix.goal == kernels::Goal::echelon ? 1 : 0;
  std::vector<TailShape> shapes;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Column lead =
        skipped == 1 ? free_columns[rows[i].columns[0]] : matrix.rows[matrix.sources[i]].lead;
    repository.leads.push_back(builder_.monomial(lead));
    const Column first_below = matrix.goal == kernels::Goal::reduce ? lead : lead + 1;
    shapes.push_back({static_cast<Column>(std::ranges::lower_bound(free_columns, first_below) -
                                          free_columns.begin()),
                      std::span(rows[i].columns).subspan(skipped)});
  }

  const PolynomialId first = repository.size();
  repository.tails.resize(first + rows.size());
  kernels::RowSet outputs;
  std::size_t stored = run_.store().size();
  for (const Family& family : share_supports(shapes, matrix.result_columns)) {
    const auto length = static_cast<std::uint32_t>(family.support.size());
    for (const std::uint32_t member : family.members) {
      const auto start = static_cast<std::uint32_t>(
          std::ranges::lower_bound(family.support, shapes[member].boundary) -
          family.support.begin());
      repository.tails[first + member] = {static_cast<SupportId>(repository.supports.size()), start,
                                          stored};
      outputs.rows.push_back({stored, outputs.patterns.size() + start, member, length - start});
      stored += length - start;
    }
    repository.supports.push_back({repository.monomials.size(), length, family.members.size() > 1});
    outputs.patterns.append(family.support);
    for (const Column column : family.support) {
      repository.monomials.push_back(builder_.monomial(free_columns[column]));
    }
  }

  return outputs;
}

}  // namespace escalier::f4
