#include "ideal/parameters.hpp"

#include "algebra/multivariate.hpp"
#include "exact/field_basis.hpp"

namespace escalier::ideal {
namespace {

struct ExactWins : std::exception {};

}  // namespace

std::optional<std::variant<algebra::ExactBasis, f4::Interpolated>> race(
    const algebra::MonomialOrder& order, const algebra::CoefficientRing& field,
    const algebra::Polynomials& generators, const algebra::Polynomials& input,
    const std::function<f4::Computation(const algebra::Polynomials&)>& question,
    const f4::Context& context) {
  // The exact engine's first try is a few milliseconds, and its later ones add up to about a
  // quarter of the time.
  constexpr std::uint64_t first_budget = 200'000;
  constexpr std::uint64_t share = 6;
  const auto exactly = [&](std::uint64_t budget) {
    return exact::field_basis(order, field, generators, context.workers, budget);
  };
  std::optional<algebra::ExactBasis> basis = exactly(first_budget);
  if (basis || context.exact || !f4::can_interpolate(field)) {
    return basis;
  }
  algebra::Meter turns(4 * share * first_budget, context.meter, [&](std::uint64_t spent) {
    if ((basis = exactly(spent / share))) {
      throw ExactWins();
    }
  });
  modular::Evidence own;
  f4::Context metered = context;
  metered.meter = &turns;
  metered.evidence = &own;
  try {
    const f4::SymbolicInput symbolic(input, order.variables(), field.parameters());
    f4::Interpolated found =
        f4::over_rational_functions(question(symbolic.outline()), symbolic, field, metered);
    context.evidence->assume();
    context.evidence->count_primes(own.primes());
    return found;
  } catch (const ExactWins&) {
    return basis;
  }
}

algebra::Polynomials cleared_elements(const f4::Interpolated& found) {
  algebra::Polynomials elements;
  for (std::size_t i = 0; i < found.leads.size(); ++i) {
    const algebra::Fraction& tail = found.tails[i];
    const algebra::Integer scale = algebra::common_denominator(tail.numerator);
    algebra::Polynomial& element = elements.emplace_back();
    element.reserve(tail.denominator.size() + tail.numerator.size());
    for (const algebra::Term& term : tail.denominator) {
      element.push_back(
          {algebra::product(found.leads[i], term.monomial), term.coefficient * scale});
    }
    for (const algebra::Term& term : tail.numerator) {
      element.push_back({term.monomial, term.coefficient * scale});
    }
  }
  return elements;
}

}  // namespace escalier::ideal
