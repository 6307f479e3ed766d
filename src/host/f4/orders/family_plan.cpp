#include "f4/orders/family_plan.hpp"

#include "f4/orders/basis.hpp"
#include "f4/trace/pivoting.hpp"
#include "kernels/cpu/cpu_backend.hpp"

namespace escalier::f4 {
namespace {

using algebra::Integer;
using algebra::PolynomialTable;
using kernels::Residue;

/// Any coefficients at any large prime.
auto free_members(const algebra::Polynomials& model, const Context& context) {
  return [&model, primes = context.primes(), seed = context.seed]() mutable {
    const Residue prime = primes.fresh();
    FamilyPlan::Member member{prime, {}};
    for (const algebra::Polynomial& polynomial : model) {
      for (std::size_t term = 0; term < polynomial.size(); ++term) {
        member.coefficients.emplace_back(
            1 + kernels::random_below(prime - 1, seed + prime, member.coefficients.size()));
      }
    }
    return member;
  };
}

}  // namespace

FamilyPlan::FamilyPlan(const algebra::MonomialOrder& order, const algebra::Polynomials& model,
                       Residue prime, const Context& context)
    : FamilyPlan(
          model, [&](const algebra::PolynomialViews& input) { return basis_of(order, input, {}); },
          free_members(model, context), prime, context) {}

FamilyPlan::FamilyPlan(algebra::Polynomials model, const Question& question,
                       const std::function<Member()>& draw, const Integer& prime,
                       const Context& context)
    : model_(std::move(model)), pivots_(!suits_the_lanes(prime)) {
  for (const algebra::Polynomial& polynomial : model_) {
    terms_ += polynomial.size();
  }
  // The plan may be applied on any back end.
  Context learning = context;
  learning.signatures = false;
  learning.journal = nullptr;
  const auto processor = make_cpu_backend(context.simd);
  Context on_processor = learning;
  on_processor.backend = processor.get();
  on_processor.defers_checks = false;
  const Computation computation = question(model_);
  const auto work = [&](Run& run) { shape_ = tabulate(computation.find(run), run); };
  const auto system_of = [&](const Member& member) { return system<Integer>(member.coefficients); };
  // Learn on one member, and accept the plan if it reproduces a full run on another.
  for (int tries = 0; tries < 10; ++tries) {
    const Member first = draw();
    const Member second = draw();
    const auto word = [](const Member& member) {
      return static_cast<Residue>(member.field.characteristic.get_ui());
    };
    pivots_ = pivots_ || !first.field.minimal.empty();
    Results replayed;
    if (pivots_) {
      planned_.learn_for_pivoting(make_store(system_of(first), first.field, on_processor),
                                  on_processor, work);
      replayed = apply(second.coefficients, second.field, context);
    } else {
      planned_.learn(instance_of(system_of(first), word(first)).value(), learning, work);
      std::vector<Residue> residues(terms_);
      std::ranges::transform(second.coefficients, residues.begin(), &Integer::get_ui);
      replayed = apply(residues, word(second), context);
    }
    if (replayed[0] &&
        replayed[0]->numerators().expanded() ==
            follow(computation, system_of(second), second.field, on_processor).polynomials()) {
      return;
    }
  }
  throw modular::Disagreement();
}

algebra::PolynomialList FamilyPlan::result_of(kernels::Buffer<Residue> image) const {
  const auto owner = std::make_shared<const kernels::Buffer<Residue>>(std::move(image));
  const Residue* next = owner->data();
  algebra::PolynomialList elements;
  for (const PolynomialTable::Entry& entry : shape_.entries) {
    elements.push_back(PolynomialTable::Row{&shape_, &entry, next}, {}, owner);
    next += entry.length;
  }
  return elements;
}

auto FamilyPlan::apply_with_pivoting(std::size_t count, const StoreMaker& store_for,
                                     const Context& context) const -> Results {
  context.evidence->assume();  // The plan was learned and checked at random.
  Results results(count);
  std::vector<std::unique_ptr<kernels::MatrixBackend>> backends(context.workers.threads());
  context.times->measure(kernels::Phase::replay, [&] {
    context.workers.for_each(count, [&](std::size_t index, unsigned worker) {
      if (!backends[worker]) {
        backends[worker] = make_cpu_backend(context.simd);
      }
      kernels::PhaseTimes unrecorded;
      const Machine machine{context.workers.with_threads(1),
                            backends[worker].get(),
                            context.simd,
                            0,
                            true,
                            &unrecorded};
      const std::unique_ptr<CoefficientStore> store = store_for(index, machine);
      if (store && replay_with_pivoting(planned_.plan(), *store)) {
        PolynomialTable table = shape_;
        for (std::size_t i = 0; i < table.size(); ++i) {
          table.entries[i].tail = store->read(planned_.plan().results[i]);
        }
        results[index] = std::move(table);
      }
    });
  });
  return results;
}

auto FamilyPlan::apply(std::span<const Integer> coefficients, const algebra::FiniteField& field,
                       const Context& context) const -> Results {
  const auto store_for = [&](std::size_t index, const Machine& machine) {
    const algebra::Polynomials input = system(coefficients.subspan(index * terms_, terms_));
    const bool has_leads = std::ranges::all_of(
        input, [](const algebra::Polynomial& f) { return sgn(f[0].coefficient) != 0; });
    return has_leads ? make_store(input, field, machine) : nullptr;
  };
  return apply_with_pivoting(coefficients.size() / terms_, store_for, context);
}

auto FamilyPlan::apply(std::span<const Residue> coefficients, Residue prime,
                       const Context& context) const -> Results {
  const kernels::Modulus modulus(prime);
  const std::size_t count = coefficients.size() / terms_;
  const auto instance_at = [&](std::size_t i) {
    std::span<const Residue> rest = coefficients.subspan(i * terms_, terms_);
    std::vector<std::span<const Residue>> polynomials;
    for (const algebra::Polynomial& polynomial : model_) {
      polynomials.push_back(
          std::exchange(rest, rest.subspan(polynomial.size())).first(polynomial.size()));
    }
    return instance_of(polynomials, modulus);  // Absent if a leading coefficient is zero.
  };
  if (pivots_) {
    const auto store_for = [&](std::size_t index, const Machine& machine) {
      const std::optional<kernels::Instance> instance = instance_at(index);
      return instance ? make_word_store(*instance, machine) : nullptr;
    };
    return apply_with_pivoting(count, store_for, context);
  }
  context.evidence->assume();
  Results results(count);
  replay_each(*planned_.replayer(context), count, context, instance_at,
              [&](std::size_t i, kernels::Buffer<Residue>& image) {
                results[i] = result_of(std::move(image));
              });
  return results;
}

}  // namespace escalier::f4
