// The solver's input, evidence, warnings and conditions.

#include "ideal/solver.hpp"

#include "algebra/factoring.hpp"

namespace escalier::ideal {

using Kind = algebra::CoefficientRing::Kind;

Solver::Solver(algebra::CoefficientRing coefficients, Algorithm algorithm, f4::Context context)
    : coefficients_(std::move(coefficients)),
      algorithm_(algorithm),
      ledger_(std::make_shared<Ledger>()),
      context_(std::move(context)) {
  context_.evidence = &ledger_->evidence;

  if (!context_.backend->has_device() || context_.meter != nullptr) {
    return;
  }
  if (coefficients_.is(Kind::integers)) {
    warn("Z and Z/n take exact arithmetic, which has no GPU kernels, so this ran on the CPU");
  } else if (coefficients_.is(Kind::extension_field) && coefficients_.characteristic() == 2) {
    warn("products in GF(2^k) are no sums of byte products, so this ran on the CPU");
  } else if (coefficients_.is(Kind::extension_field)) {
    warn(
        "in this field the GPU takes only the dense products; the reducers were applied on the "
        "CPU, since each pivot needs a whole element");
  }
}

Solver::Solver(const Solver& parent, algebra::CoefficientRing coefficients)
    : coefficients_(std::move(coefficients)),
      algorithm_(parent.algorithm_),
      ledger_(parent.ledger_),
      context_(parent.context_) {}

Solver Solver::for_guesses(algebra::CoefficientRing coefficients, algebra::Meter* meter) const {
  f4::Context context = context_;
  context.exact = false;
  context.team = {};
  context.checkpoint = nullptr;
  context.journal = nullptr;
  context.meter = meter != nullptr ? meter : context.meter;
  return {std::move(coefficients), Algorithm::f4, std::move(context)};
}

f4::Context Solver::metered(algebra::Meter& meter) const {
  f4::Context context = context_;
  context.meter = &meter;
  context.team = {};
  context.checkpoint = nullptr;
  context.signatures = false;  // The count must be the same on back ends that lack signatures.
  return context;
}

void Solver::adopt(const Solver& trial) {
  const Ledger& other = *trial.ledger_;
  if (!other.evidence.is_proof()) {
    ledger_->evidence.assume();
  }
  for (const std::string& argument : other.evidence.arguments()) {
    ledger_->evidence.cite(argument);
  }
  ledger_->evidence.count_primes(other.evidence.primes());
  std::ranges::copy(other.warnings, std::back_inserter(ledger_->warnings));
  std::ranges::copy(other.pivots, std::back_inserter(ledger_->pivots));
  std::ranges::copy(other.conditions, std::back_inserter(ledger_->conditions));
}

PolynomialList Solver::collected(const MonomialOrder& order,
                                 const PolynomialList& generators) const {
  const algebra::Extension field = extension(order);
  if (coefficients_.generators() == 0) {
    return generators.collected(field.arithmetic());
  }
  Polynomials all;
  for (const algebra::PolynomialView generator : generators.numerators()) {
    all.push_back(field.reduced(generator.expanded()));
  }
  std::erase_if(all, [](const Polynomial& generator) { return generator.empty(); });
  return all;
}

Polynomials Solver::with_relations(const MonomialOrder& order, Polynomials generators) const {
  std::ranges::move(coefficients_.relations_in(order), std::back_inserter(generators));
  return generators;
}

void Solver::note_denominators(const PolynomialList& fractions, Variable variables) {
  for (std::size_t i = 0; i < fractions.size(); ++i) {
    if (!fractions.denominator(i).empty()) {
      ledger_->pivots.push_back(algebra::shifted(
          fractions.denominator(i), -std::int64_t{variables + coefficients_.generators()}));
    }
  }
}

Polynomials Solver::cleared(const PolynomialList& fractions, Variable variables) {
  note_denominators(fractions, variables);
  return fractions.numerators().expanded();
}

Polynomials Solver::factors(const Polynomials& polynomials) const {
  return algebra::irreducible_factors(polynomials, coefficients_.characteristic(), context_.workers,
                                      context_.meter);
}

Polynomials Solver::conditions() const {
  Polynomials all = factors(ledger_->pivots);
  std::ranges::copy_if(
      ledger_->conditions, std::back_inserter(all),
      [&](const Polynomial& condition) { return std::ranges::find(all, condition) == all.end(); });
  std::ranges::stable_sort(all, {}, [](const Polynomial& condition) {
    return std::pair(total_degree(condition), condition.size());
  });
  return all;
}

}  // namespace escalier::ideal
