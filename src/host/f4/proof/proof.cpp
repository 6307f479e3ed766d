#include "f4/proof/proof.hpp"

#include "algebra/monomial_ideal.hpp"
#include "f4/orders/basis.hpp"
#include "f4/proof/certified.hpp"
#include "f4/proof/derived_basis.hpp"
#include "f4/proof/vanishing.hpp"
#include "modular/primes.hpp"

namespace escalier::f4 {
namespace {

using algebra::Monomial;
using algebra::MonomialOrder;
using algebra::Polynomials;
using algebra::PolynomialTable;

std::size_t count_divisors(const std::vector<Monomial>& leads, algebra::MonomialView monomial) {
  return std::ranges::count_if(
      leads, [&](const Monomial& lead) { return algebra::divides(lead, monomial); });
}

/// Leads that the generators reach modulo some prime. In each degree of a homogeneous ideal, and in
/// all below a cutoff, the ideal has at least as many leads over Q as these give.
std::vector<Monomial> modular_leads(const MonomialOrder& order, const Polynomials& generators,
                                    Context context) {
  // An unlucky prime or a missed row only loses leads, so the bound holds whatever chance does.
  modular::Evidence harmless;
  context.evidence = &harmless;
  context.exact = false;
  modular::PrimeStream primes = context.primes();
  const kernels::Residue prime = instance_at_some(generators, primes).prime;
  return groebner_basis(order, prime, generators, context, {.leads_only = true}).leads();
}

bool covers(const std::vector<Monomial>& leads, const std::vector<Monomial>& others) {
  return std::ranges::all_of(
      others, [&](const Monomial& other) { return count_divisors(leads, other) > 0; });
}

Polynomials sorted(const MonomialOrder& order, Polynomials polynomials) {
  const algebra::Arithmetic arithmetic(algebra::AnyField(), order);
  for (algebra::Polynomial& polynomial : polynomials) {
    polynomial = arithmetic.collect(std::move(polynomial));
  }
  return polynomials;
}

/// The number of standard monomials, if it is finite.
std::optional<algebra::Integer> colength(std::vector<Monomial> leads, Variable variables,
                                         const Context& context) {
  const algebra::Growth growth =
      algebra::growth_of(algebra::hilbert_numerator(std::move(leads), context.workers), variables);
  return growth.dimension <= 0 ? std::optional(growth.degree) : std::nullopt;
}

/// Whether the ideal is proved to have no more standard monomials than this.
bool has_colength(const algebra::Integer& claimed, Variable variables,
                  const Polynomials& generators, const Context& context) {
  const MonomialOrder grevlex = MonomialOrder::grevlex(variables);
  const Polynomials input = sorted(grevlex, generators);
  Polynomials highest = input;
  for (algebra::Polynomial& form : highest) {
    std::erase_if(form, [top = total_degree(form)](const algebra::Term& term) {
      return algebra::degree(term.monomial) != top;
    });
  }
  return colength(modular_leads(grevlex, highest, context), variables, context) == claimed ||
         colength(proved_basis(grevlex, input, context).elements.leads(), variables, context) ==
             claimed;
}

/// The proved basis of the homogenized generators, dehomogenized, is a basis of the ideal.
bool agrees_with_homogenized(const MonomialOrder& order, Polynomials generators,
                             const PolynomialTable& candidate, const Context& context) {
  for (algebra::Polynomial& generator : generators) {
    generator = algebra::homogenized(std::move(generator), order.variables());
  }
  const MonomialOrder graded = order.homogenized();
  generators = sorted(graded, std::move(generators));
  PolynomialTable basis = proved_basis(graded, generators, context).elements;
  algebra::MonomialList affine;
  for (std::size_t index = 0; index < basis.monomials.size(); ++index) {
    const algebra::MonomialView monomial = basis.monomials[index];
    affine.push_back(monomial.first(
        monomial.size() - (algebra::exponent_of(monomial, order.variables()) > 0 ? 1 : 0)));
  }
  basis.monomials = std::move(affine);
  return covers(candidate.leads(), basis.leads()) &&
         reduces_to_zero({order, basis, candidate.polynomials()}, 0, context);
}

}  // namespace

bool are_standard(const Polynomials& polynomials, const PolynomialTable& basis) {
  const std::vector<Monomial> leads = basis.leads();
  return std::ranges::all_of(polynomials, [&](const algebra::Polynomial& polynomial) {
    return std::ranges::all_of(polynomial, [&](const algebra::Term& term) {
      return count_divisors(leads, term.monomial) == 0;
    });
  });
}

bool is_reduced(const MonomialOrder& order, const PolynomialTable& table,
                std::span<const std::size_t> places) {
  std::vector<Monomial> leads;
  for (const std::size_t place : places) {
    leads.emplace_back(table.lead(place).begin(), table.lead(place).end());
  }
  enum class Seen : std::uint8_t { never, standard };
  std::vector<Seen> monomials(table.monomials.size());
  std::vector<Seen> supports(table.supports.size());
  for (std::size_t index = 0; index < places.size(); ++index) {
    const PolynomialTable::Entry& entry = table.entries[places[index]];
    if (entry.leading_coefficient != 1 || count_divisors(leads, leads[index]) != 1 ||
        (index > 0 && !order.less(leads[index - 1], leads[index])) ||
        (entry.length > 0 && !order.less(table.monomials[table.support(entry)[0]], leads[index]))) {
      return false;
    }
    for (std::size_t at = entry.support, end = at + entry.length; at < end; ++at) {
      const algebra::MonomialIndex term = table.supports[at];
      if ((std::exchange(monomials[term], Seen::standard) == Seen::never &&
           count_divisors(leads, table.monomials[term]) > 0) ||
          (at + 1 < end && std::exchange(supports[at], Seen::standard) == Seen::never &&
           !order.less(table.monomials[table.supports[at + 1]], table.monomials[term]))) {
        return false;
      }
    }
  }
  return true;
}

std::optional<std::string_view> prove_basis(const MonomialOrder& order,
                                            const Polynomials& generators,
                                            const PolynomialTable& candidate,
                                            const Context& context) {
  const auto named = [](bool holds, std::string_view name) {
    return holds ? std::optional(name) : std::nullopt;
  };
  const auto is_basis_of_a_superset = [&] {
    return reduces_to_zero({order, candidate, generators, true}, 0, context);
  };
  std::vector<std::size_t> all(candidate.size());
  std::iota(all.begin(), all.end(), 0);
  if (!is_reduced(order, candidate, all)) {
    return std::nullopt;
  }
  const auto is_reached = [&] {
    return covers(modular_leads(order, generators, context), candidate.leads());
  };
  if (order.cutoff() != 0) {
    return named(is_reached() && is_basis_of_a_superset(), "cutoff");
  }
  if (!algebra::first_inhomogeneous(algebra::Weights(order.variables(), 1), generators) &&
      is_reached()) {
    return named(is_basis_of_a_superset(), "homogeneous");
  }
  if (order.components() == 0) {
    if (const std::optional<algebra::Integer> count =
            colength(candidate.leads(), order.variables(), context)) {
      return named(
          is_basis_of_a_superset() && has_colength(*count, order.variables(), generators, context),
          "dimension count");
    }
  }
  return named(agrees_with_homogenized(order, generators, candidate, context), "homogenization");
}

DerivedBasis derived_basis(const MonomialOrder& order, const Polynomials& generators,
                           const Context& context) {
  modular::PrimeStream primes = context.primes();
  DerivedBasis guess{derive({order, generators}, instance_at_some(generators, primes), context)};
  guess.polynomials = follow(polynomials_of(guess.derivation, order, generators), generators,
                             algebra::Integer(0), context);
  return guess;
}

ProvedBasis proved_basis(const MonomialOrder& order, const Polynomials& generators,
                         const Context& context) {
  std::optional<std::string_view> argument;
  PolynomialTable basis =
      order.is_graded()
          ? certified(
                context,
                [&](const Context& guessing) { return derived_basis(order, generators, guessing); },
                [&](const DerivedBasis& guess, const Context& checking) {
                  argument = prove_derived(order, {}, generators, guess, checking);
                  return argument.has_value();
                })
                .take_basis()
          : certified(
                context,
                [&](const Context& guessing) {
                  return groebner_basis(order, 0, generators, guessing);
                },
                [&](const PolynomialTable& candidate, const Context& checking) {
                  argument = prove_basis(order, generators, candidate, checking);
                  return argument.has_value();
                });
  return {std::move(basis), argument.value_or("")};
}

}  // namespace escalier::f4
