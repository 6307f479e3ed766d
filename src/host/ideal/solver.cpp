// The solver's accounts, and its bases. solver_division.cpp has the rest.

#include "ideal/solver.hpp"

#include <deque>
#include "algebra/factoring.hpp"
#include "buchberger/buchberger.hpp"
#include "buchberger/over_integers.hpp"
#include "exact/field_basis.hpp"
#include "exact/residue_ring.hpp"
#include "exact/strong_basis.hpp"
#include "f4/proof/proof.hpp"
#include "f4/symbols/algebraic.hpp"
#include "ideal/parameters.hpp"

namespace escalier::ideal {

using Kind = algebra::CoefficientRing::Kind;

namespace {

/// Whether a basis is one computation of F4's, over a finite field or lifted.
bool follows_plans(Solver::Algorithm algorithm, const algebra::CoefficientRing& coefficients) {
  return algorithm == Solver::Algorithm::f4 && coefficients.parameters() == 0 &&
         !coefficients.is(Kind::integers);
}

}  // namespace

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
  } else if (coefficients_.is(Kind::extension_field) ||
             !algebra::fits_a_word(coefficients_.characteristic())) {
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

f4::Context Solver::metered(algebra::Meter& meter) const {
  f4::Context context = context_;
  context.meter = &meter;
  context.team = {};
  context.checkpoint = nullptr;
  context.signatures =
      false;  // Not every back end takes them, and the count must not depend on that.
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

Polynomials Solver::prepared(const MonomialOrder& order, Polynomials generators) const {
  const algebra::Extension field = extension(order);
  for (Polynomial& generator : generators) {
    generator = field.reduced(std::move(generator));
  }
  std::erase_if(generators, [](const Polynomial& generator) { return generator.empty(); });
  return generators;
}

Polynomials Solver::with_relations(const MonomialOrder& order, Polynomials generators) const {
  std::ranges::move(coefficients_.relations_in(order), std::back_inserter(generators));
  return generators;
}

std::optional<PolynomialTable> Solver::follow(const Question& question, const Polynomials& input,
                                              Variable variables) {
  if (coefficients_.is_prime_field()) {
    return f4::follow(question(input), input, coefficients_.characteristic(), context_);
  }
  const f4::SymbolicInput symbolic(input, variables, coefficients_.generators());
  const f4::Computation computation = question(symbolic.outline());
  return coefficients_.is_finite()
             ? f4::over_extension_field(computation, symbolic, coefficients_, context_)
             : f4::over_number_field(computation, symbolic, coefficients_, context_);
}

std::optional<PolynomialTable> Solver::basis_by_f4(const MonomialOrder& order,
                                                   const Polynomials& generators,
                                                   f4::Wanted wanted) {
  if (!follows_plans(algorithm_, coefficients_) || (must_certify() && !uses_f4())) {
    return std::nullopt;
  }
  if (!must_certify()) {
    return follow([&](const Polynomials& input) { return f4::basis_of(order, input, wanted); },
                  generators, order.variables());
  }
  f4::ProvedBasis basis = f4::proved_basis(order, generators, context_);
  ledger_->evidence.cite(basis.argument);
  return std::move(basis.elements);
}

// A leading coefficient can be made 1 modulo the relations. So the reduced basis of the descent
// is the one over the field, and those relations that it does not make needless.
PolynomialTable Solver::descended_basis(const MonomialOrder& order, Polynomials generators,
                                        f4::Wanted wanted) {
  PolynomialTable table = over(coefficients_.without_generators())
                              .basis(coefficients_.descended(order),
                                     with_relations(order, std::move(generators)), wanted);
  std::erase_if(table.entries, [&](const PolynomialTable::Entry& entry) {
    const algebra::MonomialView lead = table.monomials[entry.lead];
    return algebra::before(lead, order.variables()).size() <
           algebra::before(lead, order.variables() + coefficients_.generators()).size();
  });
  return table;
}

algebra::ExactBasis Solver::over_integers(const MonomialOrder& order, const Polynomials& generators,
                                          const exact::ResidueRing::Engine& engine) const {
  return coefficients_.modulus() == 0
             ? engine(generators)
             : exact::ResidueRing(coefficients_.modulus(), order, context_.workers)
                   .basis(generators, engine);
}

algebra::ExactBasis Solver::exact_basis(const MonomialOrder& order, const Polynomials& generators,
                                        f4::Wanted wanted) {
  const kernels::Workers& workers = context_.workers;
  if (coefficients_.is(Kind::integers)) {
    return over_integers(order, generators, [&](const Polynomials& input) {
      return algorithm_ == Algorithm::f4
                 ? exact::strong_basis(order, input, workers, context_.meter)
                 : buchberger::strong_basis(order, input, workers);
    });
  }
  if (algorithm_ == Algorithm::buchberger) {
    return buchberger::groebner_basis(order, coefficients_, generators, workers);
  }
  if (auto found = race(
          order, coefficients_, generators, generators,
          [&](const Polynomials& input) { return f4::basis_of(order, input, wanted); }, context_)) {
    if (const auto* interpolated = std::get_if<f4::Interpolated>(&*found)) {
      std::ranges::copy(interpolated->conditions, std::back_inserter(ledger_->conditions));
      return {cleared_elements(*interpolated), {}};
    }
    return std::get<algebra::ExactBasis>(std::move(*found));
  }
  // Once rational functions begin to swell, one or two parameters cost less as variables of F4. The
  // budget is an estimate of a few hundredths of a second.
  const bool few = coefficients_.parameters() <= 2 || context_.meter != nullptr;
  if (std::optional<algebra::ExactBasis> basis = exact::field_basis(
          order, coefficients_, generators, workers, few ? 3'000'000 : algebra::unlimited)) {
    return std::move(*basis);
  }
  return exact::extend_scalars(order, coefficients_,
                               over(coefficients_.without_symbols())
                                   .basis(coefficients_.flat(order), generators)
                                   .polynomials(),
                               workers);
}

PolynomialTable Solver::basis(const MonomialOrder& order, Polynomials generators,
                              f4::Wanted wanted) {
  context_.spend(10'000);
  generators = prepared(order, std::move(generators));
  if (!must_certify() || !follows_plans(algorithm_, coefficients_)) {
    cite_exactness();
  }
  PolynomialTable table;
  if (std::optional<PolynomialTable> found = basis_by_f4(order, generators, wanted)) {
    table = std::move(*found);
  } else if (coefficients_.generators() > 0) {
    table = descended_basis(order, std::move(generators), wanted);
  } else {
    const algebra::ExactBasis exact = exact_basis(order, generators, wanted);
    std::ranges::copy(exact.pivots, std::back_inserter(ledger_->pivots));
    table = PolynomialTable(exact.elements);
  }
  std::erase_if(table.entries, [&](const PolynomialTable::Entry& entry) {
    return algebra::has_variable_before(table.monomials[entry.lead], wanted.first_kept);
  });
  return table;
}

PolynomialTable Solver::basis(const MonomialOrder& order,
                              const algebra::PackedFractions& generators) {
  if (!uses_f4() || must_certify()) {
    return basis(order, cleared(generators.unpacked(), order.variables()));
  }
  context_.spend(10'000);
  cite_exactness();
  const algebra::Extension field = extension(order);
  std::deque<Polynomial> unpacked;
  algebra::PolynomialViews input;
  for (const algebra::PackedPolynomial& packed : generators.numerators) {
    const algebra::PolynomialView view =
        packed.is_collected() ? algebra::PolynomialView(packed)
                              : unpacked.emplace_back(field.reduced(packed.unpacked()));
    input.insert(input.end(), view.size() > 0 ? 1 : 0, view);
  }
  return f4::follow(f4::basis_of(order, input, {}), input, coefficients_.characteristic(),
                    context_);
}

std::vector<algebra::Monomial> Solver::leads(const MonomialOrder& order, Polynomials generators) {
  std::vector<algebra::Monomial> all =
      basis(order, std::move(generators), {.leads_only = true}).leads();
  for (algebra::Monomial& lead : all) {
    std::erase_if(lead, [&](algebra::Power power) { return power.variable >= order.variables(); });
  }
  return all;
}

std::optional<Polynomials> Solver::relations(const MonomialOrder& order, Polynomials generators) {
  if (!follows_plans(algorithm_, coefficients_)) {
    return std::nullopt;
  }
  cite_exactness();
  const std::optional<PolynomialTable> found =
      follow([&](const Polynomials& input) { return f4::relations_of(order, input); },
             prepared(order, std::move(generators)), order.variables());
  return found ? std::optional(found->polynomials()) : std::nullopt;
}

Polynomials Solver::cleared(Fractions fractions, Variable variables) {
  Polynomials numerators;
  for (Fraction& fraction : fractions) {
    numerators.push_back(std::move(fraction.numerator));
    if (!fraction.denominator.empty()) {
      ledger_->pivots.push_back(algebra::shifted(
          fraction.denominator, -std::int64_t{variables + coefficients_.generators()}));
    }
  }
  return numerators;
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
