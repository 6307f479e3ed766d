#include "f4/core/f4.hpp"

#include "f4/core/hilbert_bound.hpp"
#include "f4/core/stepper.hpp"

namespace escalier::f4 {
namespace {

using kernels::Goal;
using kernels::Phase;

/// The basis in the order in which its elements are tried as reducers: those with short supports by
/// length, and then the others by age.
///
/// A short reducer brings few new monomials into the matrix. But the shortest tail would take each
/// row from another of the polynomials that share a support, and break up their groups. Among long
/// supports the oldest make the largest groups: going by length there too takes a third more
/// memory.
std::vector<PolynomialId> by_preference(const PolynomialPool& pool,
                                        std::vector<PolynomialId> basis) {
  constexpr std::uint32_t long_support = 256;
  std::ranges::stable_sort(basis, {}, [&](PolynomialId id) {
    return std::min(pool.supports[pool.tails[id].support].length, long_support);
  });
  return basis;
}

/// Flags the elements of a minimal basis that have a tail term which a lead divides.
///
/// No lead of an earlier matrix can, nor a larger one. One of the same matrix can only through a
/// proper multiple, which in a graded order takes a lower degree.
std::vector<std::uint8_t> find_unreduced(const PolynomialPool& pool,
                                         std::span<const PolynomialId> basis,
                                         std::span<const PolynomialId> matrix_ends,
                                         const kernels::Workers& workers) {
  std::vector<std::uint8_t> unreduced(pool.size());
  std::vector<std::vector<PolynomialId>> suspects(pool.supports.size());
  const std::vector<PolynomialId> sorted = pool.by_decreasing_lead(basis);
  const Grading grading(pool.order);
  const auto degree = [&](PolynomialId id) { return grading.degree(pool.packing, pool.leads[id]); };
  const auto matrix_of = [&](PolynomialId id) { return std::ranges::upper_bound(matrix_ends, id); };
  PolynomialId youngest = sorted.empty() ? 0 : sorted.back();
  for (auto id = sorted.rbegin(); id != sorted.rend(); ++id) {
    youngest = std::max(youngest, *id);
    // Within a matrix, the youngest has the least lead.
    const bool is_level =
        pool.order.is_graded() && degree(youngest) == degree(*id) && degree(*id) < Grading::most;
    if (youngest != *id && (matrix_of(youngest) != matrix_of(*id) || !is_level)) {
      suspects[pool.tails[*id].support].push_back(*id);
    }
  }
  const DivisorIndex index(pool.packing, pool.leads_of(basis));
  workers.for_ranges(suspects.size(), 16, [&](std::size_t begin, std::size_t end, unsigned) {
    DivisorIndex::Query query;
    for (std::size_t id = begin; id < end; ++id) {
      const Support& support = pool.supports[id];
      std::uint32_t clean = support.length;
      for (const PolynomialId suspect : suspects[id]) {
        const std::uint32_t start = pool.tails[suspect].start;
        while (clean > start &&
               index.find(pool.monomials[support.first + clean - 1], query) == kernels::none) {
          --clean;
        }
        unreduced[suspect] = clean > start ? 1 : 0;
      }
    }
  });
  return unreduced;
}

}  // namespace

std::vector<PolynomialId> reduced_basis(Run& run, PolynomialPool& pool,
                                        std::span<const PolynomialId> generators,
                                        const Guidance& guidance) {
  const Context& context = run.context();
  kernels::PhaseTimes& times = *context.times;
  Stepper stepper(run, pool, guidance.budget);
  PairSet pairs(pool, generators, context.workers);
  HilbertBound bound(pool, generators, context.workers);
  std::vector<PolynomialId> matrix_ends;

  while (!pairs.empty()) {
    const Selection selection =
        times.measure(Phase::pairs, [&] { return pairs.take_lowest_degree(); });
    const std::vector<PolynomialId> basis = pairs.minimal_basis();
    const auto is_complete = [&] {
      return guidance.is_complete
                 ? guidance.is_complete(selection.degree, basis)
                 : stepper.last_entries() >=
                           guidance.series_cost * (2000 + basis.size() * basis.size()) &&
                       bound.is_complete(selection.degree, basis);
    };
    if (times.measure(Phase::pairs, is_complete)) {
      continue;
    }
    const std::vector<PolynomialId> found =
        stepper.step(selection, by_preference(pool, basis), Goal::echelon);
    bound.add(selection, found);
    times.measure(Phase::pairs, [&] { pairs.add(found, selection.degree); });
    matrix_ends.push_back(pool.size());
  }

  std::vector<PolynomialId> basis = pairs.minimal_basis();
  const std::vector<std::uint8_t> unreduced =
      find_unreduced(pool, basis, matrix_ends, context.workers);
  Selection stale;
  std::vector<PolynomialId> reduced;
  for (const PolynomialId id : pool.by_decreasing_lead(basis)) {
    (unreduced[id] != 0 ? stale.generators : reduced).push_back(id);
  }
  std::ranges::copy(stepper.step(stale, by_preference(pool, basis), Goal::reduce_tails),
                    std::back_inserter(reduced));
  reduced = pool.by_decreasing_lead(reduced);
  std::ranges::reverse(reduced);
  return reduced;
}

}  // namespace escalier::f4
