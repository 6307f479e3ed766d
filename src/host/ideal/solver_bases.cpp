// The solver's choice of an engine for a basis.

#include "buchberger/buchberger.hpp"
#include "buchberger/over_integers.hpp"
#include "exact/field_basis.hpp"
#include "exact/residue_ring.hpp"
#include "exact/strong_basis.hpp"
#include "f4/binomials/binomial_basis.hpp"
#include "f4/proof/proof.hpp"
#include "f4/symbols/algebraic.hpp"
#include "ideal/local_rings.hpp"
#include "ideal/parameters.hpp"
#include "ideal/presolve.hpp"
#include "ideal/proofs_with_symbols.hpp"
#include "ideal/solver.hpp"

namespace escalier::ideal {

using Kind = algebra::CoefficientRing::Kind;

namespace {

/// Whether a basis is one computation of F4's, over a finite field or lifted.
bool follows_plans(Solver::Algorithm algorithm, const algebra::CoefficientRing& coefficients) {
  return algorithm == Solver::Algorithm::f4 && coefficients.parameters() == 0 &&
         !coefficients.is(Kind::integers);
}

}  // namespace

std::optional<PolynomialTable> Solver::follow(const Question& question,
                                              const algebra::PolynomialViews& input,
                                              Variable variables) {
  if (coefficients_.is_prime_field()) {
    return f4::follow(question(input), input, coefficients_.characteristic(), context_);
  }
  const f4::SymbolicInput symbolic(input.expanded(), variables, coefficients_.generators());
  const f4::Computation computation = question(symbolic.outline());
  return coefficients_.is_finite()
             ? f4::over_extension_field(computation, symbolic, coefficients_, context_)
             : f4::over_number_field(computation, symbolic, coefficients_, context_);
}

std::optional<PolynomialTable> Solver::basis_by_shortcut(const MonomialOrder& order,
                                                         const algebra::PolynomialViews& generators,
                                                         f4::Wanted wanted) {
  if (wanted.first_kept == 0) {
    if (auto basis = basis_after_presolving(
            arithmetic(order), generators, [&](const MonomialOrder& own, const Polynomials& rest) {
              return basis_by_f4(own, rest, {.may_be_primitive = wanted.may_be_primitive}).value();
            })) {
      return basis;
    }
  }
  const algebra::AnyField field = coefficients_.numbers();
  const auto binomials = order.is_graded() ? f4::as_binomials(generators, field) : std::nullopt;
  // Smaller ones have nothing to gain.
  const auto is_large = [&](const f4::Binomial& binomial) {
    return static_cast<double>(algebra::degree(binomial.first)) * order.variables() > 20;
  };
  if (!binomials || std::ranges::none_of(*binomials, is_large)) {
    return std::nullopt;
  }
  return PolynomialTable(
      f4::as_polynomials(f4::binomial_basis(order, *binomials, context_), field));
}

std::optional<PolynomialTable> Solver::basis_by_f4(const MonomialOrder& order,
                                                   const algebra::PolynomialViews& generators,
                                                   f4::Wanted wanted) {
  if (!follows_plans(algorithm_, coefficients_)) {
    return std::nullopt;
  }
  if (must_certify() && !uses_f4()) {
    return order.is_graded()
               ? proved_over_number_field(order, coefficients_, generators.expanded(), context_)
               : std::nullopt;
  }
  // A checkpoint belongs to the generators as they were given.
  const bool has_shortcuts = uses_f4() && !order.is_local();
  if (has_shortcuts && order.components() == 0 && context_.checkpoint == nullptr &&
      wanted.most_degree == algebra::no_bound) {
    if (std::optional<PolynomialTable> basis = basis_by_shortcut(order, generators, wanted)) {
      cite_exactness();
      return basis;
    }
  }
  if (has_shortcuts && coefficients_.characteristic() == 0) {
    if (const std::optional<Polynomials> basis =
            exact::basis_of_long_rationals(order, generators, context_.workers, context_.meter)) {
      cite_exactness();
      return PolynomialTable(*basis);
    }
  }
  if (!must_certify()) {
    return follow([&](const auto& input) { return f4::basis_of(order, input, wanted); }, generators,
                  order.variables());
  }
  f4::ProvedBasis basis = f4::proved_basis(order, generators.expanded(), context_);
  ledger_->evidence.cite(basis.argument);
  return std::move(basis.elements);
}

// A leading coefficient can be made 1 modulo the relations. So the reduced basis of the descent
// is the one over the field, and those relations that it does not make needless.
PolynomialTable Solver::descended_basis(const MonomialOrder& order, Polynomials generators,
                                        f4::Wanted wanted) {
  wanted.most_degree = algebra::no_bound;  // The relations are not homogeneous.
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
  if (auto basis = !few && order.is_graded()
                       ? proved_with_parameters(order, coefficients_, generators, context_)
                       : std::nullopt) {
    return std::move(*basis);
  }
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

std::optional<PolynomialTable> Solver::basis_below_cutoff(const MonomialOrder& order,
                                                          const PolynomialList& generators,
                                                          f4::Wanted wanted) {
  context_.spend(10'000);
  if (!must_certify()) {
    cite_exactness();
  }
  return basis_by_f4(order, as_input(order, generators).numerators(), wanted);
}

PolynomialTable Solver::basis(const MonomialOrder& order, const PolynomialList& generators,
                              f4::Wanted wanted) {
  if (order.is_local()) {
    return standard_basis(*this, {order, generators}, wanted);
  }
  context_.spend(10'000);
  const PolynomialList held = as_input(order, generators);
  const algebra::PolynomialViews& input = held.numerators();
  if (!must_certify() || !follows_plans(algorithm_, coefficients_)) {
    cite_exactness();
  }
  PolynomialTable table;
  if (std::optional<PolynomialTable> found = basis_by_f4(order, input, wanted)) {
    table = std::move(*found);
  } else if (coefficients_.generators() > 0) {
    table = descended_basis(order, input.expanded(), wanted);
  } else {
    const algebra::ExactBasis exact = exact_basis(order, input.expanded(), wanted);
    std::ranges::copy(exact.pivots, std::back_inserter(ledger_->pivots));
    table = PolynomialTable(exact.elements);
  }
  std::erase_if(table.entries, [&](const PolynomialTable::Entry& entry) {
    const algebra::MonomialView lead = table.monomials[entry.lead];
    return algebra::has_variable_before(lead, wanted.first_kept) ||
           (wanted.most_degree != algebra::no_bound &&
            algebra::degree_under(order.stages()[0].weights, lead) > wanted.most_degree);
  });
  return table;
}

std::vector<algebra::Monomial> Solver::leads(const MonomialOrder& order,
                                             const PolynomialList& generators) {
  std::vector<algebra::Monomial> all = basis(order, generators, {.leads_only = true}).leads();
  for (algebra::Monomial& lead : all) {
    std::erase_if(lead, [&](algebra::Power power) { return power.variable >= order.variables(); });
  }
  return all;
}

std::optional<Polynomials> Solver::relations(const MonomialOrder& order,
                                             const PolynomialList& generators) {
  if (!follows_plans(algorithm_, coefficients_)) {
    return std::nullopt;
  }
  cite_exactness();
  const std::optional<PolynomialTable> found =
      follow([&](const auto& input) { return f4::relations_of(order, input); },
             as_input(order, generators).numerators(), order.variables());
  return found ? std::optional(found->polynomials()) : std::nullopt;
}

}  // namespace escalier::ideal
