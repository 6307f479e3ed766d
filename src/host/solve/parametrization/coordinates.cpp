#include "solve/parametrization/coordinates.hpp"

#include "f4/trace/replayed_source.hpp"
#include "solve/univariate/ntl_scope.hpp"
#include "solve/univariate/spectral_ring.hpp"

namespace escalier::solving {

using algebra::Polynomials;
using algebra::Variable;
using kernels::Residue;

namespace {

/// At NTL's modulus. Absent unless they are solutions.
std::optional<ModularPoints> probe(const Coordinates& coordinates, std::size_t degree,
                                   const f4::Context& context) {
  std::optional<ModularPoints> points = points_at_modulus(coordinates, context);
  return are_solutions(points, coordinates, degree, context) ? points : std::nullopt;
}

/// Empty if solutions of different multiplicities share a visible factor, or the reverse.
std::vector<std::size_t> multiplicities_of(const ModularPoints& points, Coordinates coordinates,
                                           const f4::Context& context) {
  const auto& visible = points.visible_factors;
  if (visible.size() == 2 && visible[0].second == 1 && NTL::deg(visible[1].first) == 1) {
    return {1, points.dimension - NTL::deg(visible[0].first)};
  }
  coordinates.with_matrix = true;
  const std::optional<ModularPoints> full = points_at_modulus(coordinates, context);
  const auto is_same = [](const auto& a, const auto& b) { return (a.first == b.first) != 0; };
  std::vector<std::size_t> all;
  if (full && std::ranges::equal(full->factors, visible, is_same)) {
    for (const auto& factor : full->factors) {
      all.push_back(factor.second);
    }
  }
  return all;
}

/// A form with another value at each point, and with small coefficients, since each of their bits
/// lengthens the parametrization by as many bits as there are points. It takes a single variable if
/// one will do. Otherwise each variable gets the least coefficient that separates all it can.
Form small_separating_form(const ModularPoints& points, Variable variables, Variable carried,
                           const f4::Context& context) {
  const SpectralRing ring(points.roots, context.simd);
  const std::vector<NTL::zz_pX> values = points.coordinates(context);
  const auto distinct = [&](const NTL::zz_pX& value) {
    context.workers.poll();
    return static_cast<std::size_t>(NTL::deg(ring.minimal_polynomial(ring.spectrum_of(value))));
  };
  for (Variable variable = variables; variable-- > carried;) {
    if (distinct(values[variable]) == points.count()) {
      return single_variable(variables, variable);
    }
  }
  Form form(variables);
  NTL::zz_pX sum;
  for (std::size_t variable = variables, reached = 1;
       variable-- > carried && reached < points.count();) {
    const std::size_t before =
        std::exchange(reached, distinct(sum + NTL::random_zz_p() * values[variable]));
    long factor = reached > before ? 1 : 0;
    while (factor != 0 && distinct(sum + factor * values[variable]) < reached) {
      factor = factor > 0 ? -factor : 1 - factor - factor / 8;
    }
    sum += factor * values[variable];
    form[variable] = factor;
  }
  return form;
}

}  // namespace

Form single_variable(Variable variables, Variable chosen) {
  Form form(variables);
  form[chosen] = 1;
  return form;
}

Form random_form(Variable variables, std::uint32_t range, std::uint64_t seed, Variable first) {
  Form form(variables);
  for (Variable variable = first; variable < variables; ++variable) {
    form[variable] = Integer(kernels::random_below(2 * range + 1, seed, variable)) - range;
  }
  return form;
}

Coordinates::Coordinates(const ideal::Solver& solver, Polynomials polynomials, Form linear,
                         std::uint64_t seed)
    : form(std::move(linear)), generators(std::move(polynomials)) {
  const auto variables = static_cast<Variable>(form.size());
  const bool is_new = form != single_variable(variables, variables - 1);
  order = algebra::MonomialOrder::grevlex(variables + (is_new ? 1 : 0));
  if (is_new) {
    algebra::Polynomial& definition = generators.emplace_back();
    for (Variable variable = 0; variable <= variables; ++variable) {
      const Integer factor = variable < variables ? form[variable] : -1;
      definition.push_back(
          {{{variable, 1}}, solver.coefficients().numbers().from_rational(factor)});
    }
  }
  input = generators = solver.prepared(order, std::move(generators));
  input.push_back(random_choices(f4::fingerprint(generators, seed)));
}

std::optional<ChosenCoordinates> choose_coordinates(const ideal::Solver& solver,
                                                    const Polynomials& generators,
                                                    Variable variables, Variable carried,
                                                    std::size_t degree, Residue prime,
                                                    const f4::Context& context) {
  constexpr std::uint32_t range_bits = 27;
  const NtlScope scope(prime);
  const auto if_it_gives = [&](const Form& form,
                               std::size_t count) -> std::optional<ChosenCoordinates> {
    Coordinates coordinates(solver, generators, form, context.seed + prime);
    const std::optional<ModularPoints> points = probe(coordinates, degree, context);
    if (!points || points->count() != count) {
      return std::nullopt;
    }
    coordinates.needs_multiplicities =
        points->factors.empty() || (solver.context().exact && count < degree);
    if (coordinates.needs_multiplicities && !solver.context().exact) {
      coordinates.multiplicities = multiplicities_of(*points, coordinates, context);
    }
    coordinates.with_matrix =
        coordinates.needs_multiplicities && coordinates.multiplicities.empty();
    return ChosenCoordinates{std::move(coordinates), prime, *points};
  };
  std::optional<ChosenCoordinates> chosen =
      if_it_gives(single_variable(variables, variables - 1), degree);
  if (chosen) {
    return chosen;
  }
  const Coordinates general(solver, generators,
                            random_form(variables, 1U << range_bits, prime, carried), prime);
  std::optional<Form> small;
  std::optional<ModularPoints> points;
  {
    const NtlScope with_roots(SpectralRing::prime_below(std::max<Residue>(prime, 1 << 28), degree));
    points = probe(general, degree, context);
    small = points ? std::optional(small_separating_form(*points, variables, carried, context))
                   : std::nullopt;
  }
  // Primes with roots of unity are too few to be trusted where they show multiple solutions.
  if (!points || points->count() < degree) {
    points = probe(general, degree, context);
  }
  // At a multiple solution, a form may separate the points and still be too special.
  for (std::uint32_t bits = 0; small && points && !chosen && bits <= range_bits; ++bits) {
    chosen = if_it_gives(bits == 0 ? *small : random_form(variables, 1U << bits, bits, carried),
                         points->count());
  }
  return chosen;
}

}  // namespace escalier::solving
