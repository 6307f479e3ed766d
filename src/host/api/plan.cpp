#include "escalier/plan.hpp"

#include <fmt/format.h>

#include "api/kept_options.hpp"
#include "f4/orders/family_plan.hpp"
#include "runtime/failures.hpp"
#include "runtime/running.hpp"
#include "values/access.hpp"

namespace escalier {

struct api::PlanData {
  Ring ring;
  f4::FamilyPlan plan;
  Options options;
};

Plan::Plan(const Ideal& model, const Options& options) try {
  const io::Ring& ring = api::Access::inner(model.ring());
  ring.order.require_global("a plan");
  const algebra::PolynomialList inner = api::Access::inner(model);
  const runtime::Session session(options, runtime::identity_of("plan", ring, {&inner}));
  ideal::Solver solver(ring.coefficients, ideal::Solver::Algorithm::f4, session.context());
  algebra::Polynomials generators = solver.prepared(ring.order.order, inner);
  if (!ring.coefficients.is_word_field() || generators.empty()) {
    throw InputError("a plan needs nonzero polynomials modulo a prime below 2^31");
  }
  data_ = std::make_shared<const api::PlanData>(
      api::PlanData{model.ring(),
                    {ring.order.order, generators,
                     static_cast<kernels::Residue>(ring.coefficients.characteristic().get_ui()),
                     session.context()},
                    api::settings_alone(options)});
} catch (...) {
  runtime::rethrow_publicly();
}

std::size_t Plan::coefficient_count() const { return data_->plan.terms(); }

std::vector<Plan::Outcome> Plan::apply(std::span<const std::int64_t> coefficients) const {
  return apply(coefficients, data_->options);
}

std::vector<Plan::Outcome> Plan::apply(std::span<const std::int64_t> coefficients,
                                       const Options& options) const {
  const io::Ring& ring = api::Access::inner(data_->ring);
  const std::size_t terms = coefficient_count();
  if (coefficients.size() % terms != 0) {
    throw InputError(fmt::format("an instance has {} coefficients, and {} is no multiple of that",
                                 terms, coefficients.size()));
  }
  const std::int64_t prime = ring.coefficients.characteristic().get_si();
  std::vector<kernels::Residue> residues(coefficients.size());
  std::ranges::transform(coefficients, residues.begin(), [&](std::int64_t value) {
    return static_cast<kernels::Residue>((value % prime + prime) % prime);
  });

  std::vector<bool> departed;
  const auto find_bases = [&](ideal::Solver& solver) {
    // An answer that is to be proved cannot rest on the plan's random choices.
    f4::FamilyPlan::Results images(residues.size() / terms);
    if (solver.uses_f4() && !options.prove) {
      images = data_->plan.apply(residues, static_cast<kernels::Residue>(prime), solver.context());
    }
    std::vector<Ideal> found;
    for (std::size_t i = 0; i < images.size(); ++i) {
      departed.push_back(!images[i]);
      algebra::PolynomialList basis =
          images[i]
              ? std::move(*images[i])
              : solver.basis(ring.order.order, data_->plan.system<kernels::Residue>(
                                                   std::span(residues).subspan(i * terms, terms)));
      found.emplace_back(data_->ring, api::Access::handles({data_->ring, std::move(basis), data_}));
    }
    return found;
  };
  const std::uint64_t identity = modular::checksum(
      {reinterpret_cast<const char*>(residues.data()), std::span(residues).size_bytes()});
  std::vector<Outcome> outcomes;
  for (Ideal& basis :
       runtime::run(ring, api::without_sharing(options), {identity}, find_bases).first) {
    outcomes.push_back({std::move(basis), departed[outcomes.size()]});
  }
  return outcomes;
}

}  // namespace escalier
