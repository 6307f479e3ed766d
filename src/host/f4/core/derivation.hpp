#pragma once

#include "f4/core/selection.hpp"
#include "f4/trace/computation.hpp"

namespace escalier::f4 {

/// How F4 got from the generators to a basis at one prime, without the rows that led nowhere and
/// without coefficients. Polynomials are numbered from the input on, in the order in which they
/// were found.
struct Derivation {
  /// Reducing the sources, and bringing them to reduced echelon form, gives a new polynomial for
  /// each source. A monomial is reduced by the first reducer whose lead divides it.
  struct Step {
    Selection sources;  ///< Only multiples.
    std::vector<PolynomialId> reducers;
    std::vector<algebra::Monomial> leads;  ///< Of the new polynomials, decreasing.
    /// If they were asked for: by lead, the source that has this lead once the sources before it
    /// have been eliminated from it.
    std::vector<std::uint32_t> pivots;
  };

  PolynomialId inputs = 0;
  std::vector<Step> steps;
  std::vector<PolynomialId> basis;  ///< Minimal, by increasing lead.
  /// For each target, the first reducers by which it vanished; none if it never did.
  std::vector<std::vector<PolynomialId>> target_reducers;
};

struct DerivationGoal {
  bool pivots = false;
  /// If it is set, so many of the last polynomials of the input are no generators, and the
  /// derivation ends once they all vanish, with or without a basis.
  std::optional<PolynomialId> targets;
};

/// The store starts with the pool's polynomials. Whatever was left to chance stays out of the
/// context's evidence: a derivation is only a guess at what to check.
Derivation derive(PolynomialPool pool,
                  const std::function<std::unique_ptr<CoefficientStore>(const Context&)>& store,
                  Context context, DerivationGoal goal = {});
Derivation derive(PolynomialPool pool, const kernels::Instance& instance, const Context& context,
                  DerivationGoal goal = {});

/// The polynomials over Q, at the first of the primes that divides no lead or denominator.
kernels::Instance instance_at_some(const algebra::PolynomialViews& polynomials,
                                   modular::PrimeStream& primes);

/// It finds the new polynomials of all steps. Then come those elements of the reduced basis that
/// differ from the minimal basis's. It finds nothing where the leads are not the derivation's. The
/// derivation and the generators must outlive the computation.
Computation polynomials_of(const Derivation& derivation, const algebra::MonomialOrder& order,
                           const algebra::PolynomialViews& generators);

}  // namespace escalier::f4
