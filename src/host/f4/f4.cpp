#include "f4/f4.hpp"

#include "f4/engine.hpp"

namespace escalier::f4 {
namespace {

using kernels::Goal;
using kernels::Phase;

/// Flags the elements of a minimal basis that have a tail term which a lead divides.
///
/// No lead of an earlier matrix can, nor a larger one. One of the same matrix can only through a
/// proper multiple, which in a graded order takes a lower degree.
std::vector<std::uint8_t> find_unreduced(const Repository& repository,
                                         std::span<const PolynomialId> basis,
                                         std::span<const PolynomialId> matrix_ends,
                                         const kernels::Workers& workers) {
  std::vector<std::uint8_t> unreduced(repository.size());
  std::vector<std::vector<PolynomialId>> suspects(repository.supports.size());
  const std::vector<PolynomialId> sorted = repository.by_decreasing_lead(basis);
  const Grading grading(repository.order);
  const auto degree = [&](PolynomialId id) {
    return grading.degree(repository.packing, repository.leads[id]);
  };
  const auto matrix_of = [&](PolynomialId id) { return std::ranges::upper_bound(matrix_ends, id); };
  PolynomialId youngest = sorted.empty() ? 0 : sorted.back();
  for (auto id = sorted.rbegin(); id != sorted.rend(); ++id) {
    youngest = std::max(youngest, *id);
    // Within a matrix, the youngest has the least lead.
    const bool is_level = repository.order.is_graded() && degree(youngest) == degree(*id) &&
                          degree(*id) < Grading::most;
    if (youngest != *id && (matrix_of(youngest) != matrix_of(*id) || !is_level)) {
      suspects[repository.tails[*id].support].push_back(*id);
    }
  }
  const DivisorIndex index(repository.packing, repository.leads_of(basis));
  workers.for_ranges(suspects.size(), 16, [&](std::size_t begin, std::size_t end, unsigned) {
    DivisorIndex::Query query;
    for (std::size_t id = begin; id < end; ++id) {
      const Support& support = repository.supports[id];
      std::uint32_t clean = support.length;
      for (const PolynomialId suspect : suspects[id]) {
        const std::uint32_t start = repository.tails[suspect].start;
        while (clean > start && index.find(repository.monomials[support.first + clean - 1],
                                           query) == kernels::none) {
          --clean;
        }
        unreduced[suspect] = clean > start ? 1 : 0;
      }
    }
  });
  return unreduced;
}

}  // namespace

std::vector<PolynomialId> reduced_basis(Run& run, Repository& repository,
                                        std::span<const PolynomialId> generators,
                                        const Guidance& guidance) {
  const Context& context = run.context();
  kernels::PhaseTimes& times = *context.times;
  Engine engine(run, repository, guidance.budget);
  PairSet pairs(repository, generators, context.workers);
  std::vector<PolynomialId> matrix_ends;

  while (!pairs.empty()) {
    const Selection selection =
        times.measure(Phase::pairs, [&] { return pairs.take_lowest_degree(); });
    const std::vector<PolynomialId> basis = pairs.minimal_basis();
    if (guidance.is_complete && guidance.is_complete(selection.degree, basis)) {
      continue;
    }
    const std::vector<PolynomialId> found = engine.step(selection, basis, Goal::echelon);
    times.measure(Phase::pairs, [&] { pairs.add(found, selection.degree); });
    matrix_ends.push_back(repository.size());
  }

  std::vector<PolynomialId> basis = pairs.minimal_basis();
  const std::vector<std::uint8_t> unreduced =
      find_unreduced(repository, basis, matrix_ends, context.workers);
  Selection stale;
  std::vector<PolynomialId> reduced;
  for (const PolynomialId id : repository.by_decreasing_lead(basis)) {
    (unreduced[id] != 0 ? stale.generators : reduced).push_back(id);
  }
  std::ranges::copy(engine.step(stale, basis, Goal::reduce_tails), std::back_inserter(reduced));
  reduced = repository.by_decreasing_lead(reduced);
  std::ranges::reverse(reduced);
  return reduced;
}

}  // namespace escalier::f4
