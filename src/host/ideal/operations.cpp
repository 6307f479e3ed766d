#include "ideal/operations.hpp"

#include "ideal/grid.hpp"
#include "ideal/local_rings.hpp"

namespace escalier::ideal {
namespace {

/// The generators and 1 - (t_1 p_1 + t_2 p_2 + ...) for each list, with the new variables t first.
/// Returns how many of them there are.
Variable with_inverses(Solver& solver, const Ideal& ideal, const std::vector<Fractions>& lists,
                       Polynomials& generators) {
  Variable count = 0;
  for (const Fractions& list : lists) {
    count += static_cast<Variable>(list.size());
  }
  for (Polynomial& generator : solver.cleared(ideal.generators, ideal.variables())) {
    generators.push_back(algebra::shifted(std::move(generator), count));
  }
  Variable next = 0;
  for (const Fractions& list : lists) {
    Polynomial& relation = generators.emplace_back(solver.arithmetic(ideal.order).constant(-1));
    for (Polynomial& member : solver.cleared(list, ideal.variables())) {
      algebra::append_multiple(relation, algebra::shifted(std::move(member), count), next++);
    }
  }
  return count;
}

/// What one basis tells: for each target whether it surely vanishes on those zeros, and last
/// whether there are none. Over a finite field, normal forms come almost free with that basis. Over
/// Q they would have to be lifted.
std::vector<bool> plainly_vanishing(Solver& solver, const Ideal& ideal,
                                    const std::vector<Fractions>& nonzero,
                                    const Fractions& targets) {
  if (!solver.coefficients().is_finite()) {
    std::vector<bool> found(targets.size(), false);
    found.push_back(is_inconsistent(solver, ideal, nonzero));
    return found;
  }
  Polynomials generators;
  const Variable count = with_inverses(solver, ideal, nonzero, generators);
  Fractions asked;
  for (const Fraction& target : targets) {
    asked.push_back({algebra::shifted(target.numerator, count), {}});
  }
  asked.push_back({solver.arithmetic(ideal.order).constant(1), {}});
  return members(solver, {MonomialOrder::grevlex(count + ideal.variables()), std::move(generators)},
                 asked);
}

void warn_of_no_points(Solver& solver, bool without_conditions) {
  solver.warn(std::string("the hypotheses ") +
              (without_conditions ? "are contradictory" : "contradict the nonzero conditions") +
              ", so every statement follows from them");
}

std::vector<bool> theorems_by_bases(Solver& solver, const Ideal& hypotheses,
                                    std::vector<Fractions> nonzero, const Fractions& targets) {
  std::vector<bool> found = plainly_vanishing(solver, hypotheses, nonzero, targets);
  const bool is_vacuous = found.back();
  found.pop_back();
  if (is_vacuous) {
    warn_of_no_points(solver, is_inconsistent(solver, hypotheses, {}));
  }
  nonzero.emplace_back();
  for (std::size_t i = 0; i < targets.size(); ++i) {
    nonzero.back() = {targets[i]};
    found[i] = found[i] || is_vacuous || is_inconsistent(solver, hypotheses, nonzero);
  }
  return found;
}

}  // namespace

bool is_inconsistent(Solver& solver, const Ideal& ideal, const std::vector<Fractions>& nonzero) {
  Polynomials generators;
  const Variable count = with_inverses(solver, ideal, nonzero, generators);
  const MonomialOrder order = MonomialOrder::grevlex(count + ideal.variables());
  const PolynomialTable basis = solver.basis(order, std::move(generators), {.leads_only = true});
  return basis.size() > 0 && basis.lead(0).empty() && basis.entries[0].leading_coefficient == 1;
}

PolynomialTable reduced_basis(Solver& solver, const Ideal& ideal) {
  return solver.basis(ideal.order, ideal.generators);
}

Fractions remainders(Solver& solver, const Ideal& ideal, const Fractions& targets) {
  return solver.normal_forms(ideal.order, ideal.generators, targets);
}

std::vector<bool> members(Solver& solver, const Ideal& ideal, const Fractions& targets) {
  if (ideal.order.is_local()) {
    return local_members(solver, ideal, targets);
  }
  // Where the generators are homogeneous, the basis is needed only up to the targets' degree.
  const algebra::Weights weights = ideal.order.grading();
  const MonomialOrder order = ideal.order.components() > 0 ? ideal.order
                              : algebra::first_inhomogeneous(weights, ideal.generators.numerators())
                                  ? ideal.grevlex()
                                  : MonomialOrder::weighted(weights);
  std::vector<bool> found;
  for (const Fraction& remainder : remainders(solver, {order, ideal.generators}, targets)) {
    found.push_back(remainder.numerator.empty());
  }
  return found;
}

std::vector<bool> theorems(Solver& solver, const Ideal& hypotheses, std::vector<Fractions> nonzero,
                           const Fractions& targets) {
  const auto by_bases = [&](Solver& own) {
    return theorems_by_bases(own, hypotheses, nonzero, targets);
  };
  const std::optional<Grid> grid = Grid::of(solver, hypotheses);
  if (!grid) {
    return by_bases(solver);
  }
  // The search seldom needs all of its bound, and F4's units are dearer in a large field.
  constexpr std::uint64_t least_budget = 1'000'000;
  if (std::optional<std::vector<bool>> found =
          solver.within(least_budget + grid->work() / 8, by_bases)) {
    return std::move(*found);
  }
  solver.context().evidence->cite("exact arithmetic");
  if (!grid->has_point(nonzero)) {
    warn_of_no_points(solver, !grid->has_point({}));
  }
  std::vector<bool> found;
  nonzero.emplace_back();
  for (const Fraction& target : targets) {
    nonzero.back() = {target};
    found.push_back(!grid->has_point(nonzero));
  }
  return found;
}

std::vector<bool> radical_members(Solver& solver, const Ideal& ideal, const Fractions& targets) {
  std::vector<bool> found;
  for (const Fraction& target : targets) {
    found.push_back(ideal.order.is_local() ? vanishes_near_origin(solver, ideal, target)
                                           : is_inconsistent(solver, ideal, {{target}}));
  }
  return found;
}

bool equal(Solver& solver, const Ideal& ideal, const PolynomialList& other) {
  if (ideal.order.is_local()) {
    return locally_equal(solver, ideal, other);
  }
  return reduced_basis(solver, {ideal.grevlex(), ideal.generators}) ==
         reduced_basis(solver, {ideal.grevlex(), other});
}

PolynomialTable eliminate_first(Solver& solver, Variable count, const MonomialOrder& rest,
                                const PolynomialList& generators) {
  const MonomialOrder order =
      count == 0 ? rest : MonomialOrder::blocks({MonomialOrder::grevlex(count), rest});
  PolynomialTable basis = solver.basis(order, generators, {count});
  basis.drop_variables(count);
  return basis;
}

PolynomialTable saturation(Solver& solver, const Ideal& ideal, const Fractions& other) {
  Polynomials generators;
  const Variable count = with_inverses(solver, ideal, {other}, generators);
  return eliminate_first(solver, count, ideal.order, std::move(generators));
}

Ideal where_nonzero(Solver& solver, const Ideal& ideal, const std::vector<Fractions>& nonzero) {
  if (nonzero.empty()) {
    return ideal;
  }
  Polynomials generators;
  const Variable count = with_inverses(solver, ideal, nonzero, generators);
  return {ideal.order, eliminate_first(solver, count, ideal.grevlex(), std::move(generators))};
}

Ideal with_inverses_last(const Solver& solver, const Ideal& ideal, const Polynomials& nonzero) {
  const Variable first = ideal.variables();
  const auto count = static_cast<Variable>(nonzero.size());
  const auto placed = [&](const Polynomial& polynomial) {
    return algebra::renamed(
        polynomial, [&](Variable variable) { return variable + (variable < first ? 0 : count); });
  };
  Ideal larger{MonomialOrder::grevlex(first + count), {}};
  for (const Fraction& generator : ideal.generators.expanded()) {
    larger.generators.push_back({placed(generator.numerator), placed(generator.denominator)});
  }
  for (Variable i = 0; i < count; ++i) {
    Polynomial inverse = solver.arithmetic(larger.order).constant(-1);
    algebra::append_multiple(inverse, placed(nonzero[i]), first + i);
    larger.generators.push_back({std::move(inverse), {}});
  }
  return larger;
}

PolynomialTable eliminate(Solver& solver, const Ideal& ideal, const std::vector<bool>& eliminated) {
  const auto count = static_cast<Variable>(std::count(eliminated.begin(), eliminated.end(), true));
  std::vector<Variable> places;
  for (Variable variable = 0, gone = 0, kept = count;
       variable < ideal.variables() + solver.coefficients().symbols(); ++variable) {
    places.push_back(variable < eliminated.size() && eliminated[variable] ? gone++ : kept++);
  }
  Polynomials generators = solver.cleared(ideal.generators, ideal.variables());
  for (Polynomial& generator : generators) {
    generator =
        algebra::renamed(std::move(generator), [&](Variable variable) { return places[variable]; });
  }
  return eliminate_first(solver, count, ideal.order.without(eliminated), std::move(generators));
}

// The first element in grevlex is the first linear dependence among normal forms of monomials.
std::optional<Polynomial> least_member(Solver& solver, const MonomialOrder& order,
                                       const PolynomialTable& basis) {
  const auto grevlex = MonomialOrder::grevlex(order.variables());
  if (basis.size() == 0) {
    return std::nullopt;
  }
  return solver.arithmetic(order).collect(
      order == grevlex ? basis.polynomial(0) : solver.basis(grevlex, basis).polynomial(0));
}

PolynomialTable projective_closure(Solver& solver, const Ideal& ideal) {
  const Variable last = ideal.variables();
  Polynomials basis = reduced_basis(solver, {ideal.grevlex(), ideal.generators}).polynomials();
  for (Polynomial& element : basis) {
    element = algebra::homogenized(
        algebra::renamed(
            std::move(element),
            [&](Variable variable) { return variable < last ? variable : variable + 1; }),
        last);
  }
  return PolynomialTable(basis);
}

algebra::Growth growth(Solver& solver, const Ideal& ideal) {
  std::vector<algebra::Monomial> leads = solver.leads(ideal.grevlex(), ideal.generators);
  return algebra::growth_of(algebra::hilbert_numerator(std::move(leads), solver.context().workers),
                            ideal.variables());
}

Description describe(Solver& solver, const Ideal& ideal) {
  constexpr std::size_t most_standard = 100'000;
  const kernels::Workers& workers = solver.context().workers;
  Description description;
  const MonomialOrder graded =
      ideal.order.is_local() ? MonomialOrder::negdegrevlex(ideal.variables()) : ideal.grevlex();
  description.leads = solver.leads(graded, ideal.generators);
  description.numerator = algebra::hilbert_numerator(description.leads, workers);
  description.growth = algebra::growth_of(description.numerator, ideal.variables());
  if (ideal.order != graded) {
    description.leads = solver.leads(ideal.order, ideal.generators);
  }
  if (description.growth.degree <= most_standard) {
    description.standard =
        algebra::standard_monomials(description.leads, ideal.variables(), most_standard, workers);
  }
  if (description.standard) {
    std::ranges::sort(*description.standard,
                      [&](const auto& a, const auto& b) { return ideal.order.less(a, b); });
  }
  return description;
}

}  // namespace escalier::ideal
