#include "f4/orders/order_change.hpp"

#include <numeric>

#include "algebra/monomial_ideal.hpp"
#include "f4/core/f4.hpp"
#include "f4/core/hilbert_bound.hpp"
#include "f4/core/stepper.hpp"
#include "f4/monomials/monomial_sort.hpp"
#include "f4/orders/fglm.hpp"
#include "f4/orders/homogeneity.hpp"

namespace escalier::f4 {
namespace {

using algebra::HilbertNumerator;
using algebra::Monomial;
using algebra::MonomialOrder;
using kernels::Position;

/// FGLM holds three dense squares of this size, 4 GB in all.
constexpr std::size_t most_fglm_dimension = 16'384;

/// Copies polynomials into another order, where they are monic again. If that order has one more
/// variable, they are homogenized with it.
PolynomialPool reorder(Run& run, const PolynomialPool& from, std::span<const PolynomialId> ids,
                       const MonomialOrder& order) {
  PolynomialPool to(order, 1);
  kernels::TransferStep step;
  for (const PolynomialId id : ids) {
    std::vector<Monomial> terms = from.terms(id);
    const std::uint64_t top = algebra::degree(terms[0]);
    const auto origin = [&](std::size_t term) {
      return term == 0 ? run.one() : from.tails[id].coefficients + term - 1;
    };
    const std::vector<bool> nonzero =
        run.store().nonzero({from.tails[id].coefficients, terms.size() - 1});
    std::vector<std::size_t> present;
    Exponent largest = 1;
    for (std::size_t term = 0; term < terms.size(); ++term) {
      if (const std::uint64_t degree = algebra::degree(terms[term]);
          order.variables() > from.order.variables() && degree < top) {
        terms[term].push_back({from.order.variables(), algebra::checked_exponent(top - degree)});
      }
      for (const algebra::Power& power : terms[term]) {
        largest = std::max(largest, power.exponent);
      }
      if (term == 0 || nonzero[term - 1]) {
        present.push_back(term);
      }
    }
    const Packing packing(order.variables(), largest, order.components());
    PackedMonomials packed(packing.words());
    for (const std::size_t term : present) {
      packing.pack(terms[term], packed.extend());
    }
    std::vector<std::size_t> ranking;
    for (const std::uint32_t index :
         sort_decreasing(packed[0], packed.size(), packing, order, run.context().workers)) {
      ranking.push_back(present[index]);
    }
    const Position start = run.store().size() + step.origins.size();
    std::vector<Monomial> sorted;
    for (const std::size_t term : ranking) {
      if (!sorted.empty()) {
        step.origins.push_back(origin(term));
      }
      sorted.push_back(std::move(terms[term]));
    }
    step.divide_by(origin(ranking[0]));
    to.add(sorted, start);
    run.context().workers.poll();
  }
  run.transfer(std::move(step));
  return to;
}

/// Sets the last variable to 1 in a homogeneous basis, which leaves a basis, and reduces the
/// result.
StoredBasis dehomogenize(Run& run, const StoredBasis& homogeneous, const MonomialOrder& order,
                         Variable first_kept) {
  PolynomialPool pool(order, 1);
  for (const PolynomialId id : homogeneous.ids) {
    if (algebra::has_variable_before(homogeneous.pool.lead(id), first_kept)) {
      continue;
    }
    std::vector<Monomial> terms = homogeneous.pool.terms(id);
    for (Monomial& term : terms) {
      std::erase_if(term,
                    [&](algebra::Power power) { return power.variable == order.variables(); });
    }
    pool.add(terms, homogeneous.pool.tails[id].coefficients);
    run.context().workers.poll();
  }
  std::vector<PolynomialId> candidates = pool.by_decreasing_lead(pool.all());
  std::ranges::reverse(candidates);
  std::vector<PolynomialId> minimal;
  for (const PolynomialId id : candidates) {
    if (std::ranges::none_of(minimal, [&](PolynomialId kept) {
          return pool.packing.divides(pool.leads[kept], pool.leads[id]);
        })) {
      minimal.push_back(id);
    }
  }
  std::vector<PolynomialId> reduced = Stepper(run, pool).step(
      {0, {}, {minimal.rbegin(), minimal.rend()}}, minimal, kernels::Goal::reduce_tails);
  std::ranges::reverse(reduced);
  return {std::move(pool), std::move(reduced)};
}

HilbertNumerator series_of(const StoredBasis& graded, const kernels::Workers& workers) {
  return algebra::hilbert_numerator(stretched_leads(graded.pool, graded.ids), workers);
}

/// F4 on homogeneous generators in a graded order, skipping each degree up to which the leads so
/// far give the `wanted` Hilbert series.
///
/// That may be a guess, if the true series is larger where they first differ: the leads' series is
/// never below the true one, so no degree is skipped wrongly. Once the guess is seen to be false,
/// `true_series` is asked.
StoredBasis steered_basis(Run& run, PolynomialPool pool, HilbertNumerator wanted,
                          std::function<HilbertNumerator()> true_series = {}) {
  PolynomialId counted = 0;
  algebra::GrowingSeries series;
  const HilbertNumerator& reached = series.numerator();
  Guidance guidance;
  guidance.is_complete = [&](Degree degree, std::span<const PolynomialId> basis) {
    std::vector<PolynomialId> added;
    std::ranges::copy_if(basis, std::back_inserter(added),
                         [&](PolynomialId id) { return id >= counted; });
    counted = pool.size();
    series.add(stretched_leads(pool, added), run.context().workers);

    if (true_series && algebra::first_difference(wanted, reached) < degree) {
      wanted = std::exchange(true_series, nullptr)();
    }
    return degree < algebra::first_difference(wanted, reached);
  };
  std::vector<PolynomialId> ids = reduced_basis(run, pool, pool.all(), guidance);
  return {std::move(pool), std::move(ids)};
}

StoredBasis basis_in(const MonomialOrder& order, Run& run, const PolynomialPool& generators) {
  StoredBasis found{reorder(run, generators, generators.all(), order), {}};
  found.ids = reduced_basis(run, found.pool, found.pool.all());
  return found;
}

/// The homogenized grevlex basis generates an ideal whose Hilbert series its leads give.
StoredBasis convert_by_hilbert_series(Run& run, const StoredBasis& graded,
                                      const MonomialOrder& order, Variable first_kept) {
  const StoredBasis homogeneous =
      steered_basis(run, reorder(run, graded.pool, graded.ids, order.homogenized()),
                    series_of(graded, run.context().workers));
  return dehomogenize(run, homogeneous, order, first_kept);
}

/// Grading the order by the weights changes no lead. With fewer generators than variables, the
/// series is guessed to be that of a complete intersection, which is the least possible (Fröberg's
/// inequality).
StoredBasis basis_of_homogeneous(Run& run, const PolynomialPool& generators,
                                 const std::vector<algebra::Weight>& weights) {
  const kernels::Workers& workers = run.context().workers;
  PolynomialPool graded =
      reorder(run, generators, generators.all(), generators.order.graded_by(weights));
  const auto true_series = [&] {
    return series_of(basis_in(MonomialOrder::weighted(weights), run, generators), workers);
  };
  const bool may_guess = generators.size() < generators.order.variables();
  std::vector<Monomial> powers;
  for (const Monomial& lead :
       may_guess ? stretched_leads(graded, graded.all()) : std::vector<Monomial>()) {
    powers.push_back(lead.empty() ? lead
                                  : Monomial{{static_cast<Variable>(powers.size()),
                                              algebra::checked_exponent(algebra::degree(lead))}});
  }
  StoredBasis basis =
      may_guess ? steered_basis(run, std::move(graded),
                                algebra::hilbert_numerator(std::move(powers), workers), true_series)
                : steered_basis(run, std::move(graded), true_series());
  basis.pool.order = generators.order;
  basis.ids = basis.pool.by_decreasing_lead(basis.ids);
  std::ranges::reverse(basis.ids);
  return basis;
}

/// Homogenizing keeps the degrees in each matrix down, even with no series to steer by.
StoredBasis by_a_graded_module(Run& run, const PolynomialPool& generators, Variable first_kept) {
  const MonomialOrder& order = generators.order;
  const StoredBasis graded =
      basis_in(MonomialOrder::module(std::vector<algebra::Weight>(order.components()), 0,
                                     order.variables() - order.components()),
               run, generators);
  StoredBasis homogeneous{reorder(run, graded.pool, graded.ids, order.homogenized()), {}};
  homogeneous.ids = reduced_basis(run, homogeneous.pool, homogeneous.pool.all());
  return dehomogenize(run, homogeneous, order, first_kept);
}

/// For an order that is not graded.
StoredBasis by_a_graded_order(Run& run, const PolynomialPool& generators, Variable first_kept) {
  const MonomialOrder& order = generators.order;
  if (order.components() > 0) {
    return by_a_graded_module(run, generators, first_kept);
  }
  if (const auto weights = homogenizing_weights(generators, run.context().workers)) {
    return basis_of_homogeneous(run, generators, *weights);
  }
  StoredBasis graded = basis_in(MonomialOrder::grevlex(order.variables()), run, generators);

  const std::vector<Monomial> leads = graded.pool.unpacked_leads(graded.ids);
  // A member without the first variables would have such a lead in any order.
  if (std::ranges::all_of(leads, [&](const Monomial& lead) {
        return algebra::has_variable_before(lead, first_kept);
      })) {
    return graded;
  }
  std::optional<std::vector<Monomial>> standard = algebra::standard_monomials(
      leads, order.variables(), most_fglm_dimension, run.context().workers);
  if (!standard || standard->empty()) {
    return convert_by_hilbert_series(run, graded, order, first_kept);
  }
  QuotientRing quotient(run, graded, std::move(*standard));
  return fglm(run, quotient, order, first_kept);
}

/// F4 in the order itself. If it passes the budget, the run is left as it was.
std::optional<StoredBasis> directly(Run& run, PolynomialPool pool, std::uint64_t budget) {
  const Run::Mark start = run.mark();
  std::optional<std::vector<PolynomialId>> ids = Meter::within(
      budget, nullptr,
      [&](Meter& entries) { return reduced_basis(run, pool, pool.all(), {&entries}); });
  if (!ids) {
    run.rewind(start);
    return std::nullopt;
  }
  return StoredBasis{std::move(pool), std::move(*ids)};
}

/// Once the leads cover every monomial of some degree, so does the ideal, and the cutoff drops.
StoredBasis below_the_cutoff(Run& run, PolynomialPool pool) {
  const Variable variables = pool.order.variables();
  std::size_t counted = 0;
  std::optional<Degree> corner;
  Guidance guidance{.signatures = Signatures::never};
  guidance.is_complete = [&](Degree degree, std::span<const PolynomialId> basis) {
    if (std::exchange(counted, basis.size()) < basis.size()) {
      corner = algebra::corner_degree(pool.unpacked_leads(basis), variables, run.context().workers);
    }
    if (corner && *corner < pool.order.cutoff()) {
      pool.order = MonomialOrder::cut_off(variables, *corner + 1);
    }
    return corner && degree >= *corner;
  };
  std::vector<PolynomialId> ids = reduced_basis(run, pool, pool.all(), guidance);
  return {std::move(pool), std::move(ids)};
}

/// The direct route has finished within this budget while the other was still at work.
struct Overtaken : std::exception {
  explicit Overtaken(std::uint64_t work) : budget(work) {}
  std::uint64_t budget;
};

/// Neither route always wins. The graded route usually does, so it goes on undisturbed. Each time
/// its work has grown fourfold, the direct route starts afresh with 1/`share` of that work as its
/// budget.
StoredBasis by_any_route(Run& run, PolynomialPool generators, Variable first_kept) {
  // If the order is graded but for eliminating components, a graded basis would not help.
  const MonomialOrder& order = generators.order;
  if (order.is_graded() ||
      (order.components() > 0 && order.stages().size() > 1 && !order.stages()[0].weights.empty() &&
       order.stages()[1].weights.size() == order.variables())) {
    return directly(run, std::move(generators), unlimited).value();
  }
  // These are estimates. The first try takes a few milliseconds, and has room to go over the input
  // some tens of times. The later ones add up to about a fifth of the time.
  const std::uint64_t first_budget = 20'000 + 50 * (generators.size() + run.store().size());
  constexpr std::uint64_t share = 24;
  if (std::optional<StoredBasis> basis = directly(run, generators, first_budget)) {
    return std::move(*basis);
  }
  const Run::Mark start = run.mark();
  Meter* const outer = run.meter();
  Meter turns(2 * share * first_budget, outer, [&](std::uint64_t spent) {
    Meter* const own = std::exchange(run.meter(), outer);
    if (directly(run, generators, spent / share)) {
      throw Overtaken(spent / share);
    }
    run.meter() = own;
  });
  run.meter() = &turns;
  try {
    StoredBasis basis = by_a_graded_order(run, generators, first_kept);
    run.meter() = outer;
    return basis;
  } catch (const Overtaken& winner) {
    run.rewind(start);  // The plan is to hold the winner alone.
    return directly(run, std::move(generators), winner.budget).value();
  } catch (...) {
    run.meter() = outer;
    throw;
  }
}

}  // namespace

StoredBasis basis_in_any_order(Run& run, PolynomialPool generators, Variable first_kept) {
  if (generators.order.cutoff() != 0) {
    return below_the_cutoff(run, std::move(generators));
  }
  const Variable kept = generators.order.variables() - first_kept;
  if (first_kept > 1 && kept > 0 &&
      generators.order == MonomialOrder::blocks(
                              {MonomialOrder::grevlex(first_kept), MonomialOrder::grevlex(kept)})) {
    generators =
        reorder(run, generators, generators.all(), MonomialOrder::eliminating(first_kept, kept));
  }
  StoredBasis basis = by_any_route(run, std::move(generators), first_kept);
  std::erase_if(basis.ids, [&](PolynomialId id) {
    return algebra::has_variable_before(basis.pool.lead(id), first_kept);
  });
  return basis;
}

}  // namespace escalier::f4
