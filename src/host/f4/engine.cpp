#include "f4/engine.hpp"

#include <numeric>

#include "escalier/errors.hpp"
#include "f4/support_sharing.hpp"
#include "kernels/cpu/step_compiler.hpp"
#include "kernels/random.hpp"

namespace escalier::f4 {

using kernels::Column;
using kernels::Phase;

Engine::Engine(ModularPolynomials& polynomials, kernels::Residue prime, const Context& context,
               kernels::Plan* plan)
    : polynomials_(polynomials),
      modulus_(prime),
      context_(context),
      plan_(plan),
      builder_(polynomials.repository, context.workers) {}

std::vector<PolynomialId> Engine::step(const Selection& selection,
                                       std::span<const PolynomialId> basis, kernels::Goal goal) {
  if (selection.pairs.empty() && selection.generators.empty()) {
    return {};
  }
  kernels::PhaseTimes& times = *context_.times;
  const kernels::Matrix& matrix =
      *times.measure(Phase::symbolic, [&] { return &builder_.build(selection, basis, goal); });
  const auto report = [&](const kernels::Reduction* found) {
    if (context_.on_matrix) {
      context_.on_matrix({selection.degree, selection.pairs.size(), &matrix, found});
    }
  };
  report(nullptr);
  const std::uint64_t seed = kernels::random_word(context_.seed + modulus_.prime, steps_++);
  const kernels::Reduction reduction = times.measure(Phase::reduction, [&] {
    return context_.reducer->reduce(matrix, polynomials_.store, modulus_, seed);
  });
  polynomials_.randomized = polynomials_.randomized || reduction.randomized;
  report(&reduction);

  std::vector<PolynomialId> found(reduction.rows.size());
  if (found.size() >= kernels::none - polynomials_.repository.size()) {
    throw LimitError("the basis passed the size limit of 2^32 elements");
  }
  std::iota(found.begin(), found.end(), polynomials_.repository.size());
  if (!found.empty()) {
    const kernels::RowSet outputs = keep(matrix, reduction.rows);
    if (plan_ != nullptr) {
      plan_->steps.push_back(times.measure(Phase::planning, [&] {
        return kernels::cpu::compile_step(
            {matrix, polynomials_.store, modulus_, reduction, outputs}, context_.simd,
            context_.workers);
      }));
    }
  }
  return found;
}

kernels::RowSet Engine::keep(const kernels::Matrix& matrix,
                             const std::vector<kernels::SparseRow>& rows) {
  Repository& repository = polynomials_.repository;
  kernels::Store& store = polynomials_.store;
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
    shapes.push_back(
        {static_cast<Column>(std::ranges::upper_bound(free_columns, lead) - free_columns.begin()),
         std::span(rows[i].columns).subspan(skipped)});
  }

  const PolynomialId first = repository.size();
  repository.tails.resize(first + rows.size());
  kernels::RowSet outputs;
  std::size_t stored = store.size();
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

  store.resize(stored);
  context_.workers.for_ranges(rows.size(), 16, [&](std::size_t begin, std::size_t end, unsigned) {
    for (const kernels::Row& output : std::span(outputs.rows).subspan(begin, end - begin)) {
      const kernels::SparseRow& row = rows[output.lead];
      kernels::Residue* out = store.data() + output.coefficients;
      std::size_t next = skipped;
      for (const Column column : outputs.columns_of(output)) {
        *out++ = next < row.columns.size() && row.columns[next] == column ? row.values[next++] : 0;
      }
    }
  });
  return outputs;
}

}  // namespace escalier::f4
