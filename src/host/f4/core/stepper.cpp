#include "f4/core/stepper.hpp"

#include <numeric>

#include "escalier/errors.hpp"
#include "f4/core/support_sharing.hpp"

namespace escalier::f4 {

using kernels::Column;
using kernels::Phase;

Stepper::Stepper(Run& run, PolynomialPool& pool, Meter* entries)
    : run_(run),
      pool_(pool),
      builder_(pool, run.context().workers, run.context().backend),
      journal_(run, pool),
      entries_(entries) {}

const kernels::Matrix& Stepper::build(const Selection& selection,
                                      std::span<const PolynomialId> basis, kernels::Goal goal) {
  Meter* meter = run_.meter();
  const std::uint64_t left = meter == nullptr ? unlimited : meter->left();
  const kernels::Matrix* matrix = nullptr;
  try {
    matrix = run_.context().times->measure(Phase::symbolic, [&] {
      return &builder_.build(selection, basis, goal, std::min(entries_.left(), left));
    });
  } catch (const Meter::Spent&) {
    Meter& passed = meter != nullptr && left < entries_.left() ? *meter : entries_;
    passed.spend(passed.left() + 1);
    throw;
  }
  if (meter != nullptr) {
    meter->spend(work_of(*matrix));
  }
  return *matrix;
}

/// Hashing and sorting go by the rows and products, and the lanes take about 64 multiply-adds for a
/// unit.
std::uint64_t Stepper::work_of(const kernels::Matrix& matrix) const {
  return 2000 + 8 * matrix.rows.size() + builder_.products() +
         matrix.entries() * static_cast<std::uint64_t>(matrix.expected_lanes()) / 64;
}

void Stepper::count(const MatrixSize& size) {
  last_size_ = size;
  entries_.spend(std::min(entries_.left(), size.entries));  // The next matrix is refused.
}

void Stepper::report(const Selection& selection, kernels::Goal goal,
                     std::optional<std::size_t> new_rows) const {
  if (run_.context().on_matrix) {
    run_.context().on_matrix({selection.degree,
                              selection.rule != nullptr ? selection.size() : selection.pairs.size(),
                              goal, last_size_, new_rows});
  }
}

std::vector<PolynomialId> Stepper::step(const Selection& selection,
                                        std::span<const PolynomialId> basis, kernels::Goal goal) {
  if (selection.size() == 0) {
    return {};
  }
  if (run_.context().journal == nullptr) {
    return compute(selection, basis, goal).found;
  }
  const PolynomialId known = pool_.size();
  if (std::optional<StepOutcome> saved = journal_.recall(selection, basis, goal)) {
    if (run_.meter() != nullptr) {
      run_.meter()->spend(saved->work);
    }
    count(saved->size);
    report(selection, goal, pool_.size() - known);
    return std::move(saved->found);
  }
  StepOutcome outcome = compute(selection, basis, goal);
  journal_.record(outcome);
  return std::move(outcome.found);
}

StepOutcome Stepper::compute(const Selection& selection, std::span<const PolynomialId> basis,
                             kernels::Goal goal, std::vector<kernels::Origin>* origins) {
  const kernels::Matrix& matrix = build(selection, basis, goal);
  count({matrix.rows.size(), matrix.sources.size(), matrix.rows.size() + matrix.entries(),
         matrix.columns(), matrix.result_columns,
         std::max(Grading(pool_.order).degree(pool_.packing, builder_.monomial(0)),
                  pool_.order.is_graded() ? 0 : selection.degree)});
  report(selection, goal, std::nullopt);
  if (defers_) {
    run_.defer_checks();
  }
  const RowSupports rows = run_.reduce(matrix);
  std::vector<std::uint32_t> chosen(rows.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  if (goal == kernels::Goal::ordered) {
    std::erase_if(chosen, [&](std::uint32_t row) { return rows[row].empty(); });
    std::ranges::sort(chosen, {}, [&](std::uint32_t row) { return rows[row][0]; });
  }
  report(selection, goal, chosen.size());

  if (chosen.size() >= kernels::none - pool_.size()) {
    throw LimitError("the basis passed the size limit of 2^32 elements");
  }
  std::vector<PolynomialId> found(rows.size(), kernels::none);
  for (PolynomialId id = pool_.size(); const std::uint32_t row : chosen) {
    found[row] = id++;
  }
  if (!chosen.empty()) {
    if (origins != nullptr) {
      *origins = run_.origins(matrix);
    }
    run_.keep(matrix, place(matrix, rows, chosen));
  }
  return {last_size_, work_of(matrix), std::move(found)};
}

kernels::RowSet Stepper::place(const kernels::Matrix& matrix, const RowSupports& rows,
                               std::span<const std::uint32_t> chosen) {
  PolynomialPool& pool = pool_;
  kernels::Buffer<Column> free_columns;
  for (Column column = 0; column < matrix.columns(); ++column) {
    if (matrix.result_column[column] != kernels::none) {
      free_columns.push_back(column);
    }
  }
  const std::size_t skipped = matrix.has_pivots() ? 1 : 0;
  std::vector<TailShape> shapes;
  for (const std::uint32_t i : chosen) {
    const Column lead =
        skipped == 1 ? free_columns[rows[i][0]] : matrix.rows[matrix.sources[i]].lead;
    pool.leads.push_back(builder_.monomial(lead));
    const Column first_below = matrix.goal == kernels::Goal::reduce ? lead : lead + 1;
    shapes.push_back({static_cast<Column>(std::ranges::lower_bound(free_columns, first_below) -
                                          free_columns.begin()),
                      rows[i].subspan(skipped)});
  }

  const PolynomialId first = pool.size();
  pool.tails.resize(first + chosen.size());
  kernels::RowSet outputs;
  std::size_t stored = run_.store().size();
  const kernels::Workers& workers = run_.context().workers;
  // Rows with signatures are reduced one by one, so padding would only add to their work.
  const std::vector<SharedSupport> supports =
      matrix.goal == kernels::Goal::ordered
          ? own_supports(shapes)
          : share_supports(shapes, matrix.result_columns, run_.store().most_padding(), workers);
  const std::size_t first_support = pool.supports.size();
  const std::size_t first_monomial = pool.monomials.size();
  std::size_t patterns = 0;
  for (const SharedSupport& sharing : supports) {
    const std::span<const Column> columns = sharing.columns(shapes);
    const auto length = static_cast<std::uint32_t>(columns.size());
    for (const std::uint32_t member : sharing.members) {
      const auto start = static_cast<std::uint32_t>(
          sharing.members.size() == 1
              ? 0
              : std::ranges::lower_bound(columns, shapes[member].boundary) - columns.begin());
      pool.tails[first + member] = {static_cast<SupportId>(pool.supports.size()), start, stored};
      outputs.rows.push_back({stored, patterns + start, chosen[member], length - start});
      stored += length - start;
    }
    pool.supports.push_back({first_monomial + patterns, length, sharing.members.size() > 1});
    patterns += length;
  }
  outputs.patterns.resize(patterns);
  pool.monomials.extend(patterns);
  workers.for_indices(
      supports.size(), 1 + 8192 * supports.size() / (patterns + 1), [&](std::size_t i) {
        const std::span<const Column> columns = supports[i].columns(shapes);
        const std::size_t begin = pool.supports[first_support + i].first;
        std::ranges::copy(columns, outputs.patterns.data() + (begin - first_monomial));
        with_word_count(pool.packing.words(), [&](auto words) {
          for (Word* out = pool.monomials[begin]; const Column column : columns) {
            out = std::copy_n(builder_.monomial(free_columns[column]), std::size_t{words}, out);
          }
        });
      });
  return outputs;
}

}  // namespace escalier::f4
