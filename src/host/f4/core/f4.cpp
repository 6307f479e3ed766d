#include "f4/core/f4.hpp"

#include "f4/core/hand_over.hpp"
#include "f4/core/hilbert_bound.hpp"
#include "f4/core/signature_set.hpp"
#include "f4/core/tails.hpp"

namespace escalier::f4 {
namespace {

using kernels::Goal;
using kernels::Phase;

std::vector<PolynomialId> with_plain_pairs(Run& run, PolynomialPool& pool,
                                           std::span<const PolynomialId> generators,
                                           const Guidance& guidance,
                                           const SignatureSet::Legacy* legacy = nullptr) {
  const Context& context = run.context();
  kernels::PhaseTimes& times = *context.times;
  Stepper stepper(run, pool, guidance.entries);
  PairSet pairs(pool, generators, context.workers);
  HilbertBound bound(pool, generators, context.workers);
  if (legacy != nullptr) {
    pairs.add(pool.by_decreasing_lead(legacy->basis), 0,
              [&](PolynomialId a, PolynomialId b, Degree degree) {
                return degree + std::max(legacy->gaps[a], legacy->gaps[b]) < legacy->complete_below;
              });
  }
  std::vector<PolynomialId> matrix_ends;
  bool is_drying_up = false;

  const auto step = [&] {
    if (pairs.empty() || pairs.lowest_degree() > guidance.most_degree) {
      return false;
    }
    Selection selection = times.measure(Phase::pairs, [&] { return pairs.take_lowest_degree(); });
    const std::vector<PolynomialId> basis = pairs.minimal_basis();
    const auto is_complete = [&] {
      return guidance.is_complete
                 ? guidance.is_complete(selection.degree, basis)
                 : legacy == nullptr &&
                       stepper.last_size().entries >=
                           guidance.series_cost * (2000 + basis.size() * basis.size()) &&
                       bound.is_complete(selection.degree, basis);
    };
    if (times.measure(Phase::pairs, is_complete)) {
      return true;
    }
    if (is_drying_up && !guidance.is_complete && guidance.most_degree == unlimited) {
      times.measure(Phase::pairs, [&] { pairs.take_stragglers(selection); });
    }
    std::vector<PolynomialId> found =
        guidance.step ? guidance.step(stepper, selection, by_preference(pool, basis))
                      : stepper.step(selection, by_preference(pool, basis), Goal::echelon);
    is_drying_up = selection.size() == 0 ? is_drying_up : 32 * found.size() < selection.size();
    bound.add(selection, found);
    if (pool.order.is_local()) {
      pairs.postpone_above(selection.degree, found);
    }
    times.measure(Phase::pairs, [&] { pairs.add(found, selection.degree); });
    matrix_ends.push_back(pool.size());
    return true;
  };
  stepper.with_late_checks([&] { context.workers.repeat(step); });

  const std::vector<PolynomialId> basis = pairs.minimal_basis();
  return reduce_tails(
      stepper, pool, basis,
      legacy != nullptr || pool.order.is_local() ? basis : find_suspects(pool, basis, matrix_ends),
      context.workers);
}

/// Absent if plain F4 is to start again.
std::optional<std::vector<PolynomialId>> with_signatures(Run& run, PolynomialPool& pool,
                                                         std::span<const PolynomialId> generators,
                                                         const Guidance& guidance) {
  const Context& context = run.context();
  kernels::PhaseTimes& times = *context.times;
  Stepper stepper(run, pool, guidance.entries);
  SignatureSet pairs(pool, generators, context.workers);
  HandOver hand_over(pool);
  using Verdict = HandOver::Verdict;
  Verdict verdict = Verdict::go_on;
  std::uint64_t steps = 0;
  context.workers.repeat([&] {
    if (pairs.empty() || verdict != Verdict::go_on) {
      return false;
    }
    const Selection selection =
        times.measure(Phase::pairs, [&] { return pairs.take_lowest_degree(); });
    const std::vector<PolynomialId> found =
        stepper.step(selection, pairs.reducers(), Goal::ordered);
    times.measure(Phase::pairs, [&] { pairs.add(found); });
    if (++steps == guidance.signature_steps && !pairs.empty()) {
      verdict = Verdict::keep_elements;
    } else if (guidance.signatures != Signatures::always && !pairs.empty()) {
      verdict = hand_over.judge(selection.degree, found, pairs.minimal_basis().size(),
                                stepper.last_size());
    }
    return true;
  });
  if (verdict == Verdict::start_again) {
    return std::nullopt;
  }
  if (verdict == Verdict::keep_elements) {
    const SignatureSet::Legacy legacy = pairs.legacy();
    return with_plain_pairs(run, pool, legacy.others, guidance, &legacy);
  }
  return reduce_tails(stepper, pool, pairs.minimal_basis(), pairs.minimal_basis(), context.workers);
}

}  // namespace

std::vector<PolynomialId> reduced_basis(Run& run, PolynomialPool& pool,
                                        std::span<const PolynomialId> generators,
                                        const Guidance& guidance) {
  // Signatures foresee only the trivial syzygies, and more generators than variables have many
  // others.
  const bool is_promising = guidance.signatures == Signatures::by_trial &&
                            run.context().signatures && !guidance.is_complete &&
                            guidance.most_degree == unlimited && generators.size() > 1 &&
                            generators.size() <= pool.order.variables();
  if ((is_promising || guidance.signatures == Signatures::always) &&
      SignatureSet::supports(pool.order)) {
    const Run::Mark start = run.mark();
    PolynomialPool trial = pool;
    if (auto basis = with_signatures(run, trial, generators, guidance)) {
      pool = std::move(trial);
      return std::move(*basis);
    }
    run.rewind(start);
  }
  return with_plain_pairs(run, pool, generators, guidance);
}

}  // namespace escalier::f4
