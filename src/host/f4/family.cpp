#include "f4/family.hpp"

#include "f4/order_change.hpp"
#include "f4/recipe.hpp"
#include "f4/replayed_source.hpp"
#include "modular/primes.hpp"

namespace escalier::f4 {

using algebra::PolynomialTable;
using kernels::Residue;

FamilyPlan::FamilyPlan(const algebra::MonomialOrder& order, algebra::Polynomials model,
                       const Context& context)
    : model_(std::move(model)) {
  for (const algebra::Polynomial& polynomial : model_) {
    terms_ += polynomial.size();
  }
  modular::PrimeStream primes({}, fingerprint(model_, context.seed));
  std::vector<Residue> coefficients(terms_);
  const auto basis_at_random = [&](Residue prime, kernels::Plan* plan) {
    for (std::size_t i = 0; i < terms_; ++i) {
      coefficients[i] = 1 + kernels::random_below(prime - 1, prime, i);
    }
    Run run(instance_of(system(coefficients), prime).value(), context, plan);
    return tabulate(basis_in_any_order(run, Repository(order, model_)), run);
  };
  for (int tries = 0; tries < 10; ++tries) {
    shape_ = basis_at_random(primes.fresh(), &plan_);
    const Residue fresh = primes.fresh();
    const algebra::Polynomials expected = basis_at_random(fresh, nullptr).polynomials();
    if (const auto replayed = apply(coefficients, fresh, context)[0];
        replayed && replayed->polynomials() == expected) {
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

std::vector<std::optional<PolynomialTable>> FamilyPlan::apply(std::span<const Residue> coefficients,
                                                              Residue prime,
                                                              const Context& context) const {
  const kernels::Modulus modulus(prime);
  const std::unique_ptr<kernels::Replayer> replayer = context.reducer->load(plan_, context.workers);
  const std::size_t at_once = 16 * replayer->batch_size();
  std::vector<std::optional<PolynomialTable>> bases(coefficients.size() / terms_);
  for (std::size_t next = 0; next < bases.size();) {
    std::vector<std::size_t> places;
    std::vector<kernels::Instance> batch;
    for (; next < bases.size() && batch.size() < at_once; ++next) {
      std::span<const Residue> rest = coefficients.subspan(next * terms_, terms_);
      std::vector<std::span<const Residue>> polynomials;
      for (const algebra::Polynomial& polynomial : model_) {
        polynomials.push_back(
            std::exchange(rest, rest.subspan(polynomial.size())).first(polynomial.size()));
      }
      if (std::optional<kernels::Instance> instance = instance_of(polynomials, modulus)) {
        places.push_back(next);
        batch.push_back(std::move(*instance));
      }
    }
    const std::vector<kernels::Image> images = context.times->measure(kernels::Phase::replay, [&] {
      replayer->start(std::move(batch));
      return replayer->finish();
    });
    context.workers.for_each(images.size(), [&](std::size_t i, unsigned) {
      if (images[i]) {
        const Residue* value = images[i]->data();
        for (PolynomialTable::Entry& entry : bases[places[i]].emplace(shape_).entries) {
          std::copy_n(std::exchange(value, value + entry.length), entry.length,
                      std::get<PolynomialTable::Residues>(entry.tail).begin());
        }
      }
    });
  }
  return bases;
}

}  // namespace escalier::f4
