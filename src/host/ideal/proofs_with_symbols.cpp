#include "ideal/proofs_with_symbols.hpp"

#include "algebra/division.hpp"
#include "algebra/monomial_ideal.hpp"
#include "algebra/rational_functions.hpp"
#include "exact/derived_lines.hpp"
#include "f4/core/f4.hpp"
#include "f4/proof/certified.hpp"
#include "f4/proof/derived_basis.hpp"
#include "f4/symbols/algebraic.hpp"

namespace escalier::ideal {
namespace {

std::optional<kernels::Instance> instance_at_random(const f4::SymbolicInput& input,
                                                    const algebra::Integer& characteristic,
                                                    const f4::Context& context) {
  if (!algebra::fits_a_word(characteristic)) {
    return std::nullopt;
  }
  f4::Place place{characteristic == 0 ? context.primes().fresh()
                                      : static_cast<kernels::Residue>(characteristic.get_ui())};
  while (place.point.size() < input.symbols()) {
    place.point.push_back(kernels::random_below(place.prime, context.seed, place.point.size()));
  }
  return input.instance_at(place);
}

/// With every row reduced.
std::vector<algebra::Monomial> certain_leads(f4::PolynomialPool pool,
                                             const kernels::Instance& instance,
                                             f4::Context context) {
  context.exact = true;
  context.journal = nullptr;
  f4::Run run(instance, context);
  const std::vector<f4::PolynomialId> basis = f4::reduced_basis(run, pool, pool.all());
  return pool.unpacked_leads(basis);
}

}  // namespace

std::optional<algebra::PolynomialTable> proved_over_number_field(
    const algebra::MonomialOrder& order, const algebra::CoefficientRing& field,
    const algebra::Polynomials& generators, const f4::Context& context) {
  const f4::SymbolicInput input(generators, order.variables(), field.generators());
  const auto guess = [&](const f4::Context& guessing) -> std::optional<f4::DerivedBasis> {
    const std::optional<kernels::Instance> instance =
        f4::instance_at_a_root(input, field, guessing);
    if (!instance) {
      return std::nullopt;
    }
    f4::Derivation derivation = f4::derive({order, input.outline()}, *instance, guessing);
    std::optional<algebra::PolynomialTable> lifted = f4::over_number_field(
        f4::polynomials_of(derivation, order, input.outline()), input, field, guessing);
    return lifted ? std::optional(f4::DerivedBasis{std::move(derivation), std::move(*lifted)})
                  : std::nullopt;
  };
  std::optional<std::string_view> argument;
  std::optional<f4::DerivedBasis> found =
      f4::certified(context, guess, [&](const auto& candidate, const f4::Context& checking) {
        return !candidate ||
               (argument = f4::prove_derived(order, field, generators, *candidate, checking));
      });
  if (!found || !argument) {
    return std::nullopt;
  }
  context.evidence->cite(*argument);
  return std::move(*found).take_basis();
}

std::optional<algebra::ExactBasis> proved_with_parameters(const algebra::MonomialOrder& order,
                                                          const algebra::CoefficientRing& field,
                                                          const algebra::Polynomials& generators,
                                                          const f4::Context& context) try {
  if (order.components() > 0 || generators.size() > order.variables()) {
    return std::nullopt;
  }
  const f4::SymbolicInput input(generators, order.variables(), field.parameters());
  const auto instance = instance_at_random(input, field.characteristic(), context);
  if (!instance) {
    return std::nullopt;
  }
  const std::vector<algebra::Monomial> leads =
      certain_leads({order, input.outline()}, *instance, context);
  if (algebra::growth_of(algebra::hilbert_numerator(leads, context.workers), order.variables())
          .dimension != static_cast<std::int64_t>(order.variables() - generators.size())) {
    return std::nullopt;
  }
  const f4::Derivation derivation =
      f4::derive({order, input.outline()}, *instance, context, {.pivots = true});
  using Field = algebra::RationalFunctions;
  const algebra::Arithmetic arithmetic(Field(field.parameters(), field.characteristic()), order,
                                       context.workers);
  algebra::PolynomialsIn<Field> imported;
  for (const algebra::Polynomial& generator : generators) {
    imported.push_back(arithmetic.import({generator, {}}));
  }
  exact::DerivedLines derived(arithmetic, derivation, std::move(imported), false);
  algebra::PolynomialsIn<Field> basis;
  for (const f4::PolynomialId id : derivation.basis) {
    const std::size_t line = derived.element(id);
    basis.push_back(derived.lines[line].polynomial);
  }
  if (!std::ranges::equal(basis, leads, {},
                          [](const auto& element) { return element[0].monomial; })) {
    return std::nullopt;
  }
  context.evidence->cite("complete intersection");
  algebra::Meter meter(context.meter);
  return export_basis(arithmetic, reduce_basis(arithmetic, std::move(basis), meter));
} catch (const exact::Departure&) {
  return std::nullopt;
}

}  // namespace escalier::ideal
