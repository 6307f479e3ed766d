#include "f4/proof/proof.hpp"

#include "algebra/monomial_ideal.hpp"
#include "f4/orders/basis.hpp"
#include "f4/proof/certificate.hpp"
#include "f4/proof/certified.hpp"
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

/// Monic, by increasing lead, with terms in order, and no lead divides any other term.
bool is_reduced(const MonomialOrder& order, const PolynomialTable& basis) {
  const std::vector<Monomial> leads = basis.leads();
  std::vector<bool> is_standard;
  for (std::size_t index = 0; index < basis.monomials.size(); ++index) {
    is_standard.push_back(count_divisors(leads, basis.monomials[index]) == 0);
  }
  const auto is_out_of_order = [&](algebra::MonomialIndex a, algebra::MonomialIndex b) {
    return !order.less(basis.monomials[b], basis.monomials[a]);
  };
  for (std::size_t index = 0; index < basis.size(); ++index) {
    const PolynomialTable::Entry& entry = basis.entries[index];
    const std::span<const algebra::MonomialIndex> tail = basis.support(entry);
    if (entry.leading_coefficient != 1 || count_divisors(leads, leads[index]) != 1 ||
        (index > 0 && !order.less(leads[index - 1], leads[index])) ||
        (!tail.empty() && is_out_of_order(entry.lead, tail[0])) ||
        std::ranges::adjacent_find(tail, is_out_of_order) != tail.end() ||
        !std::ranges::all_of(tail,
                             [&](algebra::MonomialIndex term) { return is_standard[term]; })) {
      return false;
    }
  }
  return true;
}

/// Leads that the generators' parts of highest degree reach modulo some prime. In each degree, the
/// ideal has at least as many leads over Q as these give.
std::vector<Monomial> leads_at_infinity(const MonomialOrder& order, Polynomials generators,
                                        modular::PrimeStream& primes, Context context) {
  // An unlucky prime or a missed row only loses leads, so the bound holds whatever chance does.
  modular::Evidence harmless;
  context.evidence = &harmless;
  context.exact = false;
  const auto degree = [&](const Monomial& monomial) {
    algebra::WeightSum sum = 0;
    for (const algebra::Power& power : monomial) {
      sum += algebra::WeightSum{power.exponent} *
             (order.is_graded() ? order.stages()[0].weights[power.variable] : 1);
    }
    return sum;
  };
  for (algebra::Polynomial& generator : generators) {
    const algebra::WeightSum top = degree(generator[0].monomial);
    std::erase_if(generator,
                  [&](const algebra::Term& term) { return degree(term.monomial) != top; });
  }

  kernels::Residue prime = primes.fresh();
  while (!instance_of(generators, prime)) {
    prime = primes.fresh();
  }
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
  modular::PrimeStream primes = context.primes();
  return colength(leads_at_infinity(grevlex, input, primes, context), variables, context) ==
             claimed ||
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
  if (!is_reduced(order, candidate)) {
    return std::nullopt;
  }
  const bool homogeneous =
      std::ranges::all_of(generators, [&](const algebra::Polynomial& generator) {
        return algebra::homogenized(generator, order.variables()) == generator;
      });
  // Where homogenizing would change nothing, this is the last argument, and only an unlucky prime
  // can make it fail on a right candidate. Elsewhere a failure usually means solutions at infinity.
  const bool is_last =
      homogeneous && order.is_graded() &&
      order.stages()[0].weights == std::vector<algebra::Weight>(order.variables(), 1);
  modular::PrimeStream primes = context.primes();
  for (int left = is_last ? 3 : 1; (homogeneous || order.is_graded()) && left > 0; --left) {
    if (covers(leads_at_infinity(order, generators, primes, context), candidate.leads())) {
      return named(is_basis_of_a_superset(), homogeneous ? "homogeneous" : "leading forms");
    }
  }
  if (is_last) {
    return std::nullopt;
  }
  if (!order.is_graded() && order.components() == 0) {
    if (const std::optional<algebra::Integer> count =
            colength(candidate.leads(), order.variables(), context)) {
      return named(
          is_basis_of_a_superset() && has_colength(*count, order.variables(), generators, context),
          "dimension count");
    }
  }
  return named(agrees_with_homogenized(order, generators, candidate, context), "homogenization");
}

ProvedBasis proved_basis(const MonomialOrder& order, const Polynomials& generators,
                         const Context& context) {
  std::optional<std::string_view> argument;
  PolynomialTable basis = certified(
      context,
      [&](const Context& guessing) { return groebner_basis(order, 0, generators, guessing); },
      [&](const PolynomialTable& candidate, const Context& checking) {
        argument = prove_basis(order, generators, candidate, checking);
        return argument.has_value();
      });
  return {std::move(basis), argument.value_or("")};
}

}  // namespace escalier::f4
