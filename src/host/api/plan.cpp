#include "escalier/plan.hpp"

#include <fmt/format.h>

#include "f4/orders/family_plan.hpp"
#include "runtime/failures.hpp"
#include "runtime/running.hpp"
#include "values/access.hpp"

namespace escalier {

struct api::PlanData {
  Ring ring;
  f4::FamilyPlan plan;
};

namespace {

/// Modulo one prime there is nothing for ranks to share or for a checkpoint to hold.
Options without_sharing(Options options) {
  options.cluster = nullptr;
  options.checkpoint.clear();

  return options;
}

}  // namespace

Plan::Plan(const Ideal& model, const Options& options) try {
  const io::Ring& ring = api::Access::inner(model.ring());
  const algebra::Fractions inner = api::Access::inner(model);
  const algebra::PackedFractions packed(inner);
  const runtime::Session session(options, runtime::identity_of("plan", ring, {&packed}));
  ideal::Solver solver(ring.coefficients, ideal::Solver::Algorithm::f4, session.context());
  algebra::Polynomials generators =
      solver.prepared(ring.order.order, solver.cleared(inner, ring.size()));
  if (!ring.coefficients.is_word_field() || generators.empty()) {
    throw InputError("a plan needs nonzero polynomials modulo a prime below 2^31");
  }
  data_ = std::make_shared<const api::PlanData>(
      api::PlanData{model.ring(), {ring.order.order, std::move(generators), session.context()}});
} catch (...) {
  runtime::rethrow_publicly();
}

std::size_t Plan::coefficient_count() const { return data_->plan.terms(); }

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

  const auto as_basis = [&](kernels::Buffer<kernels::Residue> image) {
    return Ideal(data_->ring,
                 api::Access::handles(
                     data_->plan.basis_size(),
                     {data_->ring, [data = data_, image = std::move(image)](std::size_t index) {
                        return algebra::Fraction{data->plan.element(image, index), {}};
                      }}));
  };
  std::vector<bool> departed;
  const auto find_bases = [&](ideal::Solver& solver) {
    // An answer that is to be proved cannot rest on the plan's random choices.
    std::vector<kernels::Image> images(residues.size() / terms);
    if (solver.uses_f4() && !options.prove) {
      images = data_->plan.apply(residues, static_cast<kernels::Residue>(prime), solver.context());
    }
    std::vector<Ideal> found;
    for (std::size_t i = 0; i < images.size(); ++i) {
      departed.push_back(!images[i]);
      found.push_back(
          images[i]
              ? as_basis(std::move(*images[i]))
              : api::Access::outer(
                    solver.basis(ring.order.order,
                                 data_->plan.system(std::span(residues).subspan(i * terms, terms))),
                    data_->ring));
    }
    return found;
  };
  const std::uint64_t identity = modular::checksum(
      {reinterpret_cast<const char*>(residues.data()), std::span(residues).size_bytes()});
  std::vector<Outcome> outcomes;
  for (Ideal& basis : runtime::run(ring, without_sharing(options), {identity}, find_bases).first) {
    outcomes.push_back({std::move(basis), departed[outcomes.size()]});
  }
  return outcomes;
}

}  // namespace escalier
