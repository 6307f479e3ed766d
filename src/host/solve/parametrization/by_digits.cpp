#include "solve/parametrization/by_digits.hpp"

#include "solve/newton/newton.hpp"
#include "solve/parametrization/by_primes.hpp"
#include "solve/univariate/ntl_scope.hpp"

namespace escalier::solving {
namespace {

std::size_t simple_count(const ModularPoints& points) {
  const auto& [factor, exponent] = points.visible_factors.front();
  return exponent == 1 ? NTL::deg(factor) : 0;
}

/// At NTL's modulus, if there are so many.
std::optional<SimplePoints> simple_points(const Coordinates& coordinates, std::size_t count,
                                          const f4::Context& context) {
  const std::optional<ModularPoints> points = points_at_modulus(coordinates, context);
  if (!points || simple_count(*points) != count) {
    return std::nullopt;
  }
  SimplePoints simple{points->visible_factors.front().first, points->coordinates(context)};
  simple.variables.pop_back();
  for (NTL::zz_pX& variable : simple.variables) {
    variable %= simple.eliminant;
  }
  return simple;
}

/// The polynomial and the numerators lose their common factor.
void make_primitive(Parametrization& parametrization) {
  Integer common;
  const auto for_each_coefficient = [&](const auto& visit) {
    std::ranges::for_each(parametrization.polynomial, visit);
    for (Coefficients& numerator : parametrization.numerators) {
      std::ranges::for_each(numerator, visit);
    }
  };
  for_each_coefficient([&](const Integer& value) { common = gcd(common, value); });
  if (common != 1) {
    for_each_coefficient([&](Integer& value) { value /= common; });
  }
}

Parametrization from_lifted(const Form& form, std::vector<Coefficients> lifted) {
  Parametrization result{form, std::move(lifted[0])};
  std::move(lifted.begin() + 1, lifted.end(), std::back_inserter(result.numerators));
  if (result.numerators.size() < form.size()) {  // T q' modulo q.
    const auto degree = static_cast<long>(result.polynomial.size()) - 1;
    Coefficients& last = result.numerators.emplace_back();
    for (long power = 0; power < degree; ++power) {
      last.emplace_back(result.polynomial[power] * (power - degree));
    }
  }
  result.factors.emplace_back(IntegerPolynomial(result.polynomial).primitive().coefficients(), 1);
  return result;
}

/// Adds other solutions, at which the form has other values.
void join(Parametrization& all, const Parametrization& more) {
  const IntegerPolynomial first(all.polynomial);
  const IntegerPolynomial second(more.polynomial);
  all.polynomial = (first * second).coefficients();
  for (std::size_t i = 0; i < all.numerators.size(); ++i) {
    all.numerators[i] = (IntegerPolynomial(all.numerators[i]) * second +
                         IntegerPolynomial(more.numerators[i]) * first)
                            .coefficients();
    all.numerators[i].resize(all.polynomial.size() - 1);
  }
  all.factors.insert(all.factors.end(), more.factors.begin(), more.factors.end());
}

bool matches(const Parametrization& parametrization, const ChosenCoordinates& chosen) {
  const NtlScope scope(chosen.prime);
  const NTL::zz_p lead = to_residue(parametrization.polynomial.back());
  const auto is_image = [&](const Coefficients& lifted, const NTL::zz_pX& image) {
    return (modulo_prime(IntegerPolynomial(lifted)) == image * lead) != 0;
  };
  return NTL::IsZero(lead) == 0 && is_image(parametrization.polynomial, chosen.points.roots) &&
         std::ranges::equal(
             parametrization.numerators,
             std::span(chosen.points.numerators).first(parametrization.numerators.size()),
             is_image);
}

/// Lets a test change the integers after their own check, as it can in the lifting loop.
void corrupt(Parametrization& parametrization, const modular::Faults& faults) {
  std::vector<Coefficients*> lists{&parametrization.polynomial};
  for (Coefficients& numerator : parametrization.numerators) {
    lists.push_back(&numerator);
  }
  std::vector<modular::FractionVector> vectors(lists.size());
  for (std::size_t i = 0; i < lists.size(); ++i) {
    const auto one = vectors[i].add_denominator(1);
    for (const Integer& value : *lists[i]) {
      vectors[i].push_back(value, one);
    }
  }
  faults.corrupt(vectors);
  for (std::size_t i = 0; i < lists.size(); ++i) {
    *lists[i] = vectors[i].times(1);
  }
}

std::optional<std::vector<Coefficients>> lift_simple(const ChosenCoordinates& chosen,
                                                     const f4::Context& context) {
  const Coordinates& coordinates = chosen.coordinates;
  const std::size_t count = simple_count(chosen.points);
  const std::optional<NewtonLifting> lifting = NewtonLifting::if_worthwhile(
      coordinates.generators, coordinates.order.variables(), count, context.workers);
  if (!lifting) {
    return std::nullopt;
  }
  modular::PrimeStream primes = context.primes();
  primes.exclude(chosen.prime);
  const NtlScope scope(primes.fresh_with_roots(SpectralRing::prime_step(count)));
  std::optional<SimplePoints> start = simple_points(coordinates, count, context);
  context.evidence->count_primes(2);
  return context.times->measure(kernels::Phase::lifting, [&] {
    return start ? lifting->lift(std::move(*start), context) : std::nullopt;
  });
}

}  // namespace

std::optional<Parametrization> parametrization_by_digits(const ChosenCoordinates& chosen,
                                                         const f4::Context& context) {
  if (context.checkpoint != nullptr || context.team.size > 1 || !context.first_primes.empty()) {
    return std::nullopt;
  }
  std::optional<std::vector<Coefficients>> lifted = lift_simple(chosen, context);
  if (!lifted) {
    return std::nullopt;
  }
  Parametrization result = from_lifted(chosen.coordinates.form, std::move(*lifted));
  if (simple_count(chosen.points) < chosen.points.count()) {
    join(result, parametrization_by_primes(chosen.coordinates, Part::multiple_solutions, context));
  }
  make_primitive(result);
  if (!matches(result, chosen)) {
    return std::nullopt;
  }
  if (context.faults != nullptr && context.faults->corrupt) {
    corrupt(result, *context.faults);
  }
  return result;
}

}  // namespace escalier::solving
