#include "f4/f4.hpp"

#include "f4/engine.hpp"

namespace escalier::f4 {
namespace {

using kernels::Goal;
using kernels::Phase;

/// Flags the elements of a minimal basis, given oldest first, that have a tail term which a lead
/// divides. Each was fully reduced when it was found, so only a younger, smaller lead can do that.
std::vector<std::uint8_t> find_unreduced(const Repository& repository,
                                         std::span<const PolynomialId> basis,
                                         std::span<const PolynomialId> matrix_ends,
                                         const kernels::Workers& workers) {
  std::vector<std::uint8_t> unreduced(repository.size());
  std::vector<std::vector<PolynomialId>> suspects(repository.supports.size());
  const std::vector<PolynomialId> sorted = repository.by_decreasing_lead(basis);
  PolynomialId youngest = 0;
  for (auto id = sorted.rbegin(); id != sorted.rend(); ++id) {
    if (youngest >= *std::ranges::upper_bound(matrix_ends, *id)) {
      suspects[repository.tails[*id].support].push_back(*id);
    }
    youngest = std::max(youngest, *id);
  }
  const DivisorIndex index(repository.packing, repository.leads_of(basis));
  workers.for_ranges(suspects.size(), 16, [&](std::size_t begin, std::size_t end, unsigned) {
    DivisorIndex::Query query;
    for (std::size_t id = begin; id < end; ++id) {
      const Support& support = repository.supports[id];
      std::uint32_t clean = support.length;
      for (const PolynomialId suspect : suspects[id]) {
        const std::uint32_t start = repository.tails[suspect].start;
        while (clean > start && index.find(repository.monomials[support.first + clean - 1], query) ==
                                    kernels::none) {
          --clean;
        }
        unreduced[suspect] = clean > start ? 1 : 0;
      }
    }
  });
  return unreduced;
}

}  // namespace

std::optional<kernels::Instance> instance_of(const algebra::Polynomials& generators,
                                             kernels::Residue prime) {
  const algebra::PrimeField field(prime);
  kernels::Instance instance{prime, {}};
  for (const algebra::Polynomial& generator : generators) {
    const auto is_undefined = [&](const algebra::Term& term) {
      return field.from_integer(term.coefficient.get_den()) == 0;
    };
    if (std::ranges::any_of(generator, is_undefined)) {
      return std::nullopt;
    }
    const kernels::Residue scale = field.inverse(field.from_rational(generator[0].coefficient));
    if (scale == 0) {
      return std::nullopt;
    }
    for (const algebra::Term& term : std::span(generator).subspan(1)) {
      instance.input.push_back(field.multiply(scale, field.from_rational(term.coefficient)));
    }
  }
  return instance;
}

ModularPolynomials reduced_basis(const algebra::MonomialOrder& order,
                                 const algebra::Polynomials& generators,
                                 const kernels::Instance& instance, const Context& context,
                                 kernels::Plan* plan) {
  ModularPolynomials result{Repository(order, generators), {}, {}};
  result.store.append(instance.input);
  Engine engine(result, instance.prime, context, plan);
  PairSet pairs(result.repository, context.workers);
  std::vector<PolynomialId> matrix_ends;
  kernels::PhaseTimes& times = *context.times;

  while (!pairs.empty()) {
    const Selection selection = times.measure(Phase::pairs, [&] { return pairs.take_lowest_degree(); });
    const std::vector<PolynomialId> found =
        engine.step(selection, pairs.minimal_basis(), Goal::echelon);
    times.measure(Phase::pairs, [&] { pairs.add(found, selection.degree); });
    matrix_ends.push_back(result.repository.size());
  }

  const std::vector<PolynomialId> basis = pairs.minimal_basis();
  const std::vector<std::uint8_t> unreduced =
      find_unreduced(result.repository, basis, matrix_ends, context.workers);
  Selection stale;
  for (const PolynomialId id : result.repository.by_decreasing_lead(basis)) {
    (unreduced[id] != 0 ? stale.generators : result.ids).push_back(id);
  }
  std::ranges::copy(engine.step(stale, basis, Goal::reduce_tails), std::back_inserter(result.ids));
  result.ids = result.repository.by_decreasing_lead(result.ids);
  std::ranges::reverse(result.ids);

  if (plan != nullptr) {
    plan->input_size = instance.input.size();
    plan->store_size = result.store.size();
    for (const PolynomialId id : result.ids) {
      plan->results.push_back(
          {result.repository.tails[id].coefficients, result.repository.tail_length(id)});
    }
  }
  return result;
}

}  // namespace escalier::f4
