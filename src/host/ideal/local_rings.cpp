#include "ideal/local_rings.hpp"

#include "f4/core/derivation.hpp"

namespace escalier::ideal {
namespace {

using algebra::Monomial;

std::uint64_t degree_of(const algebra::Term& term, Variable variables) {
  return algebra::degree(algebra::before(term.monomial, variables));
}

/// Nonzero generators, with their terms by increasing degree.
struct Germ {
  Germ(Solver& solver, const Ideal& ideal)
      : variables(ideal.variables()),
        order(MonomialOrder::negdegrevlex(variables)),
        generators(solver.prepared(order, solver.cleared(ideal.generators, variables))) {}

  /// Without the terms of this degree and more.
  [[nodiscard]] Polynomials below(std::uint64_t cutoff) const {
    Polynomials cut = generators;
    for (Polynomial& generator : cut) {
      std::erase_if(generator, [&](const algebra::Term& term) {
        return degree_of(term, variables) >= cutoff;
      });
    }
    return cut;
  }

  /// A first cutoff. It is the corner and one more, if the lowest forms of the generators, or else
  /// the lowest powers of the variables, are a complete intersection. Absent if the generators are
  /// too few for an isolated zero, or vanish on an axis.
  [[nodiscard]] std::optional<std::uint64_t> first_cutoff() const {
    std::vector<std::uint64_t> orders;
    std::vector<std::uint64_t> on_axes(variables, algebra::unlimited);
    for (const Polynomial& generator : generators) {
      if (orders.emplace_back(degree_of(generator[0], variables)) == 0) {
        return 1;
      }
      for (const algebra::Term& term : generator) {
        if (const auto powers = algebra::before(term.monomial, variables); powers.size() == 1) {
          std::uint64_t& least = on_axes[powers[0].variable];
          least = std::min<std::uint64_t>(least, powers[0].exponent);
        }
      }
    }
    if (orders.size() < variables || std::ranges::max(on_axes) == algebra::unlimited) {
      return std::nullopt;
    }
    std::ranges::sort(orders);
    return std::max(
        std::ranges::max(on_axes) + 1,
        std::accumulate(orders.begin(), orders.begin() + variables, std::uint64_t{2}) - variables);
  }

  Variable variables;
  MonomialOrder order;
  Polynomials generators;
};

std::vector<Monomial> plain_leads(const PolynomialTable& basis, Variable variables) {
  std::vector<Monomial> leads = basis.leads();
  for (Monomial& lead : leads) {
    lead.resize(algebra::before(lead, variables).size());
  }
  return leads;
}

std::optional<std::uint64_t> corner_of(const Solver& solver, const PolynomialTable& basis,
                                       Variable variables) {
  return algebra::corner_degree(plain_leads(basis, variables), variables, solver.context().workers);
}

PolynomialTable by_homogenizing(Solver& solver, const MonomialOrder& order, Polynomials generators,
                                bool leads_only) {
  const Variable last = order.variables();
  for (Polynomial& generator : generators) {
    generator = algebra::homogenized(
        algebra::renamed(std::move(generator),
                         [&](Variable variable) { return variable + (variable < last ? 0 : 1); }),
        last);
  }
  const PolynomialTable whole =
      solver.basis(order.homogenized(), std::move(generators), {.leads_only = leads_only});
  const std::vector<Monomial> leads = plain_leads(whole, last);
  Polynomials minimal;
  for (std::size_t i = 0; i < leads.size(); ++i) {
    solver.context().workers.poll();
    if (std::ranges::count_if(
            leads, [&](const Monomial& other) { return algebra::divides(other, leads[i]); }) > 1) {
      continue;
    }
    const Polynomial element =
        algebra::renamed(algebra::dehomogenized(whole.polynomial(i), last),
                         [&](Variable variable) { return variable - (variable < last ? 0 : 1); });
    const bool is_unit_multiple = std::ranges::all_of(element, [&](const algebra::Term& term) {
      return algebra::divides(leads[i], term.monomial);
    });
    minimal.push_back(is_unit_multiple ? Polynomial{{leads[i], 1}} : element);
  }
  std::ranges::sort(minimal, [&](const Polynomial& a, const Polynomial& b) {
    return order.less(a[0].monomial, b[0].monomial);
  });
  return PolynomialTable(minimal);
}

/// Division ends, because the monomials of the corner's degree are the first divisors.
PolynomialTable with_reduced_tails(Solver& solver, const MonomialOrder& order, Polynomials basis,
                                   std::uint64_t corner) {
  Fractions divisors{{{{{}, 1}}, {}}};
  for (std::uint64_t degree = 0; degree < corner; ++degree) {
    for (const Fraction& lower : std::exchange(divisors, {})) {
      const Monomial& monomial = lower.numerator[0].monomial;
      for (Variable variable = monomial.empty() ? 0 : monomial.back().variable;
           variable < order.variables(); ++variable) {
        divisors.push_back({{{algebra::product(monomial, Monomial{{variable, 1}}), 1}}, {}});
      }
      solver.context().workers.poll();
    }
  }
  Fractions tails;
  for (const Polynomial& element : basis) {
    divisors.push_back({element, {}});
    tails.push_back({{element.begin() + 1, element.end()}, {}});
  }
  std::vector<exact::Division> divisions = solver.divide(order, divisors, tails);
  for (std::size_t i = 0; i < basis.size(); ++i) {
    basis[i].resize(1);
    std::ranges::move(divisions[i].remainder.numerator, std::back_inserter(basis[i]));
  }
  return PolynomialTable(basis);
}

/// By saturating, which takes global bases alone.
bool is_isolated(Solver& solver, const Germ& germ) {
  const Ideal global{MonomialOrder::grevlex(germ.variables), germ.generators};
  if (growth(solver, global).dimension <= 0) {
    return true;
  }
  for (Variable variable = 0; variable < germ.variables; ++variable) {
    if (!vanishes_near_origin(solver, global, {algebra::variable_alone(variable), {}})) {
      return false;
    }
  }
  return true;
}

bool is_isolated_by_homogenizing(Solver& solver, const Germ& germ) {
  return corner_of(solver, by_homogenizing(solver, germ.order, germ.generators, true),
                   germ.variables)
      .has_value();
}

using IsolationTest = bool (*)(Solver&, const Germ&);

/// A guess, which leaves no trace in the evidence. No cutoff is ever enough unless the zero is
/// isolated, so `test` gets a turn each time that the work has grown fourfold.
std::optional<std::uint64_t> guess_corner(const Solver& solver, Germ germ, std::uint64_t cutoff,
                                          IsolationTest test) {
  struct NotIsolated : std::exception {};
  constexpr std::uint64_t first_turn = 1'000'000;
  constexpr std::uint64_t share = 4;
  const f4::Context& context = solver.context();
  algebra::CoefficientRing field = solver.coefficients();
  if (field.is_rationals()) {
    modular::PrimeStream primes = context.primes();
    field =
        algebra::CoefficientRing::prime_field(f4::instance_at_some(germ.generators, primes).prime);
    const algebra::Arithmetic residues(field.numbers(), germ.order, context.workers);
    for (Polynomial& generator : germ.generators) {
      generator = residues.import({generator, {}});
    }
  }
  Solver rival = solver.for_guesses(field);
  std::optional<bool> verdict;
  algebra::Meter turns(first_turn, context.meter, [&](std::uint64_t spent) {
    verdict = verdict ? verdict
                      : rival.within(spent / share, [&](Solver& own) { return test(own, germ); });
    if (verdict == false) {
      throw NotIsolated();
    }
  });
  Solver guessing = solver.for_guesses(field, &turns);
  try {
    while (cutoff <= algebra::most_exponent / 2) {
      const std::optional<PolynomialTable> basis = guessing.basis_below_cutoff(
          MonomialOrder::cut_off(germ.variables, cutoff), germ.below(cutoff), {.leads_only = true});
      if (!basis) {
        break;
      }
      const std::optional<std::uint64_t> corner = corner_of(solver, *basis, germ.variables);
      if (corner && *corner < cutoff) {
        return corner;
      }
      verdict = corner ? true : verdict;
      // The work grows about as the cutoff to twice the number of variables.
      cutoff = std::min(cutoff + 1 + cutoff / (1 + germ.variables),
                        corner.value_or(algebra::most_exponent) + 1);
    }
  } catch (const NotIsolated&) {
    return std::nullopt;
  }
  return std::nullopt;
}

/// The reduced basis in negdegrevlex. Absent if the zero is not isolated, or if F4 cannot take the
/// coefficients.
std::optional<PolynomialTable> by_cutting_off(Solver& solver, const Germ& germ, f4::Wanted wanted,
                                              IsolationTest test) {
  const std::optional<std::uint64_t> first = germ.first_cutoff();
  if (!first || solver.algorithm() != Solver::Algorithm::f4 ||
      solver.coefficients().parameters() > 0) {
    return std::nullopt;
  }
  // At an unlucky prime, the corner may be another. A larger cutoff serves as well.
  const std::optional<std::uint64_t> guess = guess_corner(solver, germ, *first, test);
  if (!guess) {
    return std::nullopt;
  }
  std::optional<PolynomialTable> basis = solver.basis_below_cutoff(
      MonomialOrder::cut_off(germ.variables, *guess + 1), germ.below(*guess + 1), wanted);
  const bool is_whole =
      basis && corner_of(solver, *basis, germ.variables).value_or(algebra::unlimited) <= *guess;
  return is_whole ? std::move(basis) : std::nullopt;
}

/// An ideal inside another is equal to it if the two have the same leads.
std::vector<Monomial> leads_with(Solver& solver, const Ideal& ideal, Fractions more) {
  PolynomialList all = ideal.generators;
  all.append(std::move(more));
  return solver.leads(MonomialOrder::negdegrevlex(ideal.variables()), all);
}

}  // namespace

PolynomialTable standard_basis(Solver& solver, const Ideal& ideal, f4::Wanted wanted) {
  Germ germ(solver, ideal);
  const bool is_graded = ideal.order == germ.order;
  std::optional<PolynomialTable> basis =
      by_cutting_off(solver, germ, is_graded ? wanted : f4::Wanted{.leads_only = true},
                     is_isolated_by_homogenizing);
  if (basis && is_graded) {
    return std::move(*basis);
  }
  if (!basis && !is_graded && germ.first_cutoff()) {
    basis = by_homogenizing(solver, germ.order, germ.generators, true);
  }
  if (const auto corner = basis ? corner_of(solver, *basis, germ.variables) : std::nullopt;
      corner > 0U) {
    // The same local ideal, with no zero but the origin.
    germ.generators = germ.below(corner.value_or(0) + 1);
    for (Variable variable = 0; variable < germ.variables; ++variable) {
      germ.generators.push_back({{{{variable, algebra::checked_exponent(corner.value_or(0))}}, 1}});
    }
  }
  PolynomialTable found = by_homogenizing(solver, ideal.order, germ.generators, wanted.leads_only);
  const std::optional<std::uint64_t> corner = corner_of(solver, found, germ.variables);
  return corner && is_graded && !wanted.leads_only && solver.coefficients().parameters() == 0
             ? with_reduced_tails(solver, germ.order, found.polynomials(), *corner)
             : std::move(found);
}

std::vector<bool> local_members(Solver& solver, const Ideal& ideal, const Fractions& targets) {
  const std::vector<Monomial> leads = leads_with(solver, ideal, {});
  std::vector<bool> found;
  for (const Fraction& target : targets) {
    const Polynomials own = Germ(solver, {ideal.order, Fractions{target}}).generators;
    found.push_back(own.empty() || (std::ranges::any_of(leads,
                                                        [&](const Monomial& lead) {
                                                          return divides(lead, own[0][0].monomial);
                                                        }) &&
                                    leads_with(solver, ideal, {target}) == leads));
  }
  return found;
}

bool locally_equal(Solver& solver, const Ideal& ideal, const PolynomialList& other) {
  const std::vector<Monomial> leads = leads_with(solver, ideal, {});
  return leads_with(solver, {ideal.order, other}, {}) == leads &&
         leads_with(solver, ideal, other.expanded()) == leads;
}

// The saturation has the other components, and holds a unit unless one of those meets the origin.
bool vanishes_near_origin(Solver& solver, const Ideal& ideal, const Fraction& target) {
  return std::ranges::any_of(
      saturation(solver, {ideal.grevlex(), ideal.generators}, {target}).polynomials(),
      [&](const Polynomial& element) { return degree_of(element.back(), ideal.variables()) == 0; });
}

std::optional<algebra::Integer> local_colength(Solver& solver, const Ideal& ideal) {
  const Germ germ(solver, ideal);
  std::optional<PolynomialTable> basis =
      by_cutting_off(solver, germ, {.leads_only = true}, is_isolated);
  if (!basis) {
    solver.context().evidence->cite("exact arithmetic");
    if (!germ.first_cutoff() || !is_isolated(solver, germ)) {
      return std::nullopt;
    }
    basis = by_homogenizing(solver, germ.order, germ.generators, true);
  }
  return algebra::growth_of(algebra::hilbert_numerator(plain_leads(*basis, germ.variables),
                                                       solver.context().workers),
                            germ.variables)
      .degree;
}

}  // namespace escalier::ideal
