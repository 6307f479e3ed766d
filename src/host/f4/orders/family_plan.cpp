#include "f4/orders/family_plan.hpp"

#include "f4/orders/order_change.hpp"
#include "f4/trace/computation.hpp"

namespace escalier::f4 {

using algebra::PolynomialTable;
using kernels::Residue;

FamilyPlan::FamilyPlan(const algebra::MonomialOrder& order, algebra::Polynomials model,
                       const Context& context)
    : model_(std::move(model)) {
  for (const algebra::Polynomial& polynomial : model_) {
    terms_ += polynomial.size();
  }
  // The plan may be applied on any back end.
  Context learning = context;
  learning.signatures = false;
  modular::PrimeStream primes = context.primes();
  std::vector<Residue> coefficients(terms_);
  const auto random_instance = [&](Residue prime) {
    for (std::size_t i = 0; i < terms_; ++i) {
      coefficients[i] = 1 + kernels::random_below(prime - 1, context.seed + prime, i);
    }
    return instance_of(system(coefficients), prime).value();
  };
  const auto basis = [&](Run& run) {
    return tabulate(basis_in_any_order(run, PolynomialPool(order, model_)), run);
  };
  // Learn on one random instance, and accept the plan if it reproduces a full run on another.
  for (int tries = 0; tries < 10; ++tries) {
    planned_.learn(random_instance(primes.fresh()), learning,
                   [&](Run& run) { shape_ = basis(run); });
    const Residue fresh = primes.fresh();
    kernels::Image expected;
    PlannedComputation::check(random_instance(fresh), learning,
                              [&](Run& run) { expected = fit(basis(run), shape_); });
    if (expected && expected == apply(coefficients, fresh, context)[0]) {
      return;
    }
  }
  throw modular::Disagreement();
}

algebra::Polynomials FamilyPlan::system(std::span<const Residue> coefficients) const {
  algebra::Polynomials polynomials = model_;
  const Residue* next = coefficients.data();
  for (algebra::Polynomial& polynomial : polynomials) {
    for (algebra::Term& term : polynomial) {
      term.coefficient = *next++;
    }
  }
  return polynomials;
}

algebra::PolynomialList FamilyPlan::basis(kernels::Buffer<Residue> image) const {
  const auto owner = std::make_shared<const kernels::Buffer<Residue>>(std::move(image));
  const Residue* next = owner->data();
  algebra::PolynomialList elements;
  for (const PolynomialTable::Entry& entry : shape_.entries) {
    elements.push_back(PolynomialTable::Row{&shape_, &entry, next}, {}, owner);
    next += entry.length;
  }
  return elements;
}

std::vector<kernels::Image> FamilyPlan::apply(std::span<const Residue> coefficients, Residue prime,
                                              const Context& context) const {
  context.evidence->assume();  // The plan was learned and checked at random.
  const kernels::Modulus modulus(prime);
  std::vector<kernels::Image> bases(coefficients.size() / terms_);
  const auto instance_at = [&](std::size_t i) {
    std::span<const Residue> rest = coefficients.subspan(i * terms_, terms_);
    std::vector<std::span<const Residue>> polynomials;
    for (const algebra::Polynomial& polynomial : model_) {
      polynomials.push_back(
          std::exchange(rest, rest.subspan(polynomial.size())).first(polynomial.size()));
    }
    return instance_of(polynomials, modulus);  // Absent if a leading coefficient is zero.
  };
  replay_each(
      *planned_.replayer(context), bases.size(), context, instance_at,
      [&](std::size_t i, kernels::Buffer<Residue>& results) { bases[i] = std::move(results); });
  return bases;
}

}  // namespace escalier::f4
