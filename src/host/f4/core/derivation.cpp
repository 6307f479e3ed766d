#include "f4/core/derivation.hpp"

#include "f4/core/f4.hpp"
#include "f4/core/tails.hpp"
#include "f4/core/useful_rows.hpp"
#include "f4/trace/replayed_source.hpp"

namespace escalier::f4 {
namespace {

using kernels::Origin;

Selection only(const Selection& rows, std::vector<Origin> origins) {
  std::ranges::sort(origins, {}, &Origin::source);
  Selection chosen{rows.degree};
  for (const Origin& origin : origins) {
    chosen.multiples.push_back(rows.multiples[origin.source]);
  }
  return chosen;
}

/// Takes F4's steps, and writes them down.
class Deriver {
 public:
  Deriver(Run& run, PolynomialPool& pool, DerivationGoal goal)
      : run_(run), pool_(pool), goal_(goal), scout_(run, pool) {
    derivation_.inputs = pool.size();
    derivation_.target_reducers.resize(goal.targets.value_or(0));
    open_targets_.resize(goal.targets.value_or(0));
    std::iota(open_targets_.begin(), open_targets_.end(), generators());
  }

  Derivation run() && {
    std::vector<PolynomialId> inputs = pool_.all();
    inputs.resize(generators());
    Guidance guidance{.signatures = Signatures::never,
                      .step = [&](Stepper& stepper, const Selection& selection, auto reducers) {
                        return step(stepper, selection, std::move(reducers));
                      }};
    if (goal_.targets) {
      guidance.is_complete = [&](Degree, std::span<const PolynomialId> basis) {
        try_targets(basis);
        return open_targets_.empty();
      };
    }
    const std::vector<PolynomialId> reduced = reduced_basis(run_, pool_, inputs, guidance);
    // No lead is found twice, and reducing the tails keeps the leads.
    std::vector<PolynomialId> found(found_end_ - derivation_.inputs);
    std::iota(found.begin(), found.end(), derivation_.inputs);
    found = pool_.by_decreasing_lead(found);
    auto next = found.rbegin();
    for (const PolynomialId id : reduced) {
      next = std::find_if(next, found.rend(), [&](PolynomialId other) {
        return std::equal(pool_.leads[id], pool_.leads[id] + pool_.packing.words(),
                          pool_.leads[other]);
      });
      derivation_.basis.push_back(*next);
    }
    try_targets(derivation_.basis);
    return std::move(derivation_);
  }

 private:
  [[nodiscard]] PolynomialId generators() const {
    return derivation_.inputs - goal_.targets.value_or(0);
  }

  std::vector<PolynomialId> step(Stepper& stepper, const Selection& selection,
                                 std::vector<PolynomialId> reducers) {
    if (selection.size() == 0) {
      return {};
    }
    Selection rows =
        as_multiples(selection, pool_, [&](PolynomialId id) { return pool_.tail_length(id); });
    std::vector<Origin> origins;
    std::vector<PolynomialId> found = stepper.step(rows, reducers, origins);
    if (found.empty()) {
      return found;
    }
    found_end_ = pool_.size();
    if (!origins.empty()) {
      rows = only(rows, origins);
    }
    std::vector<std::uint32_t> pivots;
    if (origins.empty() || goal_.pivots) {
      origins = origins_in_order(run_, scout_, rows, reducers);
      rows = only(rows, origins);
      pivots.resize(origins.size());
      std::iota(pivots.begin(), pivots.end(), 0);
      std::ranges::sort(pivots, {}, [&](std::uint32_t source) { return origins[source].pivot; });
    }
    derivation_.steps.push_back(
        {std::move(rows), std::move(reducers), pool_.unpacked_leads(found), std::move(pivots)});
    return found;
  }

  void try_targets(std::span<const PolynomialId> basis) {
    if (open_targets_.empty() || std::exchange(tried_at_, found_end_) == found_end_) {
      return;
    }
    const std::vector<PolynomialId> reducers = by_preference(pool_, {basis.begin(), basis.end()});
    const std::vector<PolynomialId> tried = std::exchange(open_targets_, {});
    const RowSupports rows =
        run_.reduce(scout_.build({0, {}, tried}, reducers, kernels::Goal::reduce));
    for (std::size_t i = 0; i < tried.size(); ++i) {
      if (rows[i].empty()) {
        derivation_.target_reducers[tried[i] - generators()] = reducers;
      } else {
        open_targets_.push_back(tried[i]);
      }
    }
  }

  Run& run_;
  PolynomialPool& pool_;
  DerivationGoal goal_;
  Stepper scout_;
  Derivation derivation_;
  PolynomialId found_end_ = pool_.size();
  PolynomialId tried_at_ = pool_.size();
  std::vector<PolynomialId> open_targets_;
};

/// The polynomials that are found depend on the reducers and the leads, and not on the sources.
std::uint64_t question_of(const Derivation& derivation, const algebra::MonomialOrder& order) {
  return modular::checksum(kernels::ByteWriter::collect([&](kernels::ByteWriter& writer) {
    writer.put(question_about("derivation", order));
    for (const Derivation::Step& step : derivation.steps) {
      writer.put(step.reducers);
      for (const algebra::Monomial& lead : step.leads) {
        writer.put(lead);
      }
    }
  }));
}

}  // namespace

Derivation derive(PolynomialPool pool,
                  const std::function<std::unique_ptr<CoefficientStore>(const Context&)>& store,
                  Context context, DerivationGoal goal) {
  modular::Evidence harmless;
  context.evidence = &harmless;
  context.exact = false;
  context.journal = nullptr;
  context.wants_origins = true;
  context.defers_checks = false;
  Run run(store(context), context);
  return Deriver(run, pool, goal).run();
}

kernels::Instance instance_at_some(const algebra::PolynomialViews& polynomials,
                                   modular::PrimeStream& primes) {
  for (;;) {
    if (std::optional<kernels::Instance> instance = instance_of(polynomials, primes.fresh())) {
      return std::move(*instance);
    }
  }
}

Derivation derive(PolynomialPool pool, const kernels::Instance& instance, const Context& context,
                  DerivationGoal goal) {
  return derive(
      std::move(pool), [&](const Context& own) { return make_word_store(instance, own); }, context,
      goal);
}

Computation polynomials_of(const Derivation& derivation, const algebra::MonomialOrder& order,
                           const algebra::PolynomialViews& generators) {
  const auto find = [&derivation, order, generators](Run& run) {
    StoredBasis all{PolynomialPool(order, generators), {}};
    Stepper stepper(run, all.pool);
    for (const Derivation::Step& step : derivation.steps) {
      if (all.pool.unpacked_leads(
              stepper.step(step.sources, step.reducers, kernels::Goal::echelon)) != step.leads) {
        return all;
      }
    }
    reduce_tails(stepper, all.pool, derivation.basis, derivation.basis, run.context().workers);
    all.ids.resize(all.pool.size() - derivation.inputs);
    std::iota(all.ids.begin(), all.ids.end(), derivation.inputs);
    return all;
  };
  return {find, order.variables(), question_of(derivation, order)};
}

}  // namespace escalier::f4
