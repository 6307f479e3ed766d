#include "components/generic_fibre.hpp"

#include "algebra/factoring.hpp"
#include "escalier/errors.hpp"

namespace escalier::components {
namespace {

using algebra::FactorDegrees;
using algebra::Monomial;
using algebra::MonomialOrder;

/// Ties at most so many more variables, so that each lead holds a tied one.
bool tie_leads(const Polynomials& basis, std::size_t more, std::vector<bool>& is_free,
               const f4::Context& context) {
  context.workers.poll();
  context.spend(basis.size());
  const Monomial* open = nullptr;
  for (const Polynomial& element : basis) {
    const Monomial& lead = element[0].monomial;
    if ((open == nullptr || lead.size() < open->size()) &&
        std::ranges::all_of(
            lead, [&](algebra::Power power) -> bool { return is_free[power.variable]; })) {
      open = &lead;
    }
  }
  for (std::size_t i = 0; open != nullptr && more > 0 && i < open->size(); ++i) {
    is_free[(*open)[i].variable] = false;
    if (tie_leads(basis, more - 1, is_free, context)) {
      return true;
    }
    is_free[(*open)[i].variable] = true;
  }
  return open == nullptr;
}

std::uint64_t degree_in(const Polynomial& polynomial, Variable variable) {
  std::uint64_t most = 0;
  for (const algebra::Term& term : polynomial) {
    most = std::max<std::uint64_t>(most, algebra::exponent_of(term.monomial, variable));
  }
  return most;
}

/// Over Q one slice is nearly always irreducible. Over a finite field it takes a few patterns.
int slices_to_try(const Toolkit& tools) { return tools.solver.coefficients().is_finite() ? 8 : 1; }

std::vector<Monomial> variables_where(const std::vector<bool>& flags, bool value) {
  std::vector<Monomial> all;
  for (Variable variable = 0; variable < flags.size(); ++variable) {
    all.insert(all.end(), flags[variable] == value ? 1 : 0, {{variable, 1}});
  }
  return all;
}

/// The fibre at a point off the poles; absent if the point that was drawn is on one.
std::optional<Polynomials> some_fibre(Toolkit& tools, const Piece& piece,
                                      const GenericFibre& fibre) {
  const algebra::AnyField field = tools.solver.coefficients().numbers();
  std::vector<algebra::Rational> point(tools.variables);
  Polynomials generators = piece.basis;
  for (const Monomial& variable : variables_where(fibre.is_free, true)) {
    point[variable[0].variable] = tools.small_number(field.characteristic == 0 ? 12 : 1 << 20);
    generators.push_back({{variable, 1}, {{}, field.negate(point[variable[0].variable])}});
  }
  const auto vanishes = [&](const Polynomial& pole) { return value_at(pole, point, field) == 0; };
  return std::ranges::any_of(fibre.poles, vanishes)
             ? std::nullopt
             : std::optional(tools.piece(std::move(generators)).basis);
}

Factors factors_on_points(Toolkit& tools, const Polynomials& points, const Polynomial& element) {
  return tools.factors(tools.eliminant(points, element, std::vector(tools.variables, false)));
}

/// Adds how one random slice splits.
void add_slice(Toolkit& tools, const Piece& piece, FactorDegrees& degrees) {
  const std::uint32_t range = tools.solver.coefficients().is_finite() ? 1 << 20 : 7;
  std::vector<Monomial> affine = variables_where(std::vector(tools.variables, true), true);
  affine.emplace_back();
  Polynomials generators = piece.basis;
  for (std::int64_t count = 0; count < piece.growth.dimension; ++count) {
    generators.push_back(tools.combination(affine, range));
  }
  if (const Piece slice = tools.piece(std::move(generators));
      slice.growth == algebra::Growth{0, piece.growth.degree}) {
    degrees.add(factors_on_points(tools, slice.basis, algebra::variable_alone(tools.variables - 1))
                    .degrees());
  }
}

/// Modulo a prime that divides no denominator, a reduced basis stays one, and each component over Q
/// keeps its degree. So a slice there bounds their degrees as well.
void add_slice_modulo(const algebra::Integer& prime, const Toolkit& tools, Piece piece,
                      FactorDegrees& degrees) {
  ideal::Solver solver = tools.solver.over(algebra::CoefficientRing::prime_field(prime));
  const auto exact = solver.arithmetic(tools.order);
  for (Polynomial& element : piece.basis) {
    if (std::ranges::any_of(element, [&](const algebra::Term& term) {
          return term.coefficient.get_den() % prime == 0;
        })) {
      return;
    }
    element = exact.import({element, {}});
  }
  Toolkit modular(solver, tools.variables);
  add_slice(modular, piece, degrees);
}

/// The tied variables from the last, then linear forms in them, then any elements.
Polynomial element_to_try(Toolkit& tools, const GenericFibre& fibre, std::size_t attempt) {
  const std::vector<Monomial> tied = variables_where(fibre.is_free, false);
  if (attempt < tied.size()) {
    return {{tied[tied.size() - 1 - attempt], 1}};
  }
  const auto later = static_cast<std::uint32_t>(attempt - tied.size());
  if (later < 4 || tools.solver.coefficients().is_rationals()) {
    return tools.combination(tied, 3U << std::min(later, 24U));
  }
  std::vector<Monomial> monomials = fibre.standard;
  for (const Monomial& variable : variables_where(fibre.is_free, true)) {
    for (const Monomial& own : tied) {
      monomials.push_back(algebra::product(own, Monomial{{variable[0].variable, later - 3}}));
    }
  }
  return tools.combination(monomials, 1 << 20);
}

/// The minimal leading terms over the field of the free variables.
struct GenericLeads {
  Variable tied;
  std::vector<Variable> original;  ///< The tied variables, and then the free ones.
  std::vector<Monomial> leads;     ///< In the tied variables, by their places there.
  Polynomials coefficients;        ///< None if all are constants.
};

GenericLeads generic_leads(Toolkit& tools, const Piece& piece, const std::vector<bool>& is_free) {
  const auto tied = static_cast<Variable>(std::count(is_free.begin(), is_free.end(), false));
  std::vector<Variable> original(tools.variables);
  std::vector<Variable> place(tools.variables);
  std::iota(original.begin(), original.end(), 0);
  std::stable_partition(original.begin(), original.end(),
                        [&](Variable variable) -> bool { return !is_free[variable]; });
  for (Variable i = 0; i < tools.variables; ++i) {
    place[original[i]] = i;
  }
  Polynomials basis;
  for (const Polynomial& element : piece.basis) {
    basis.push_back(algebra::renamed(element, [&](Variable variable) { return place[variable]; }));
  }
  // If no lead holds a free variable, the quotient is a free module over those, on the same
  // standard monomials.
  const bool is_finite = std::ranges::all_of(
      basis, [&](const Polynomial& element) { return element[0].monomial.back().variable < tied; });
  if (!is_finite) {
    basis = tools.solver
                .basis(MonomialOrder::blocks({MonomialOrder::grevlex(tied),
                                              MonomialOrder::grevlex(tools.variables - tied)}),
                       std::move(basis))
                .polynomials();
  }
  std::vector<Monomial> leads;
  Polynomials coefficients;
  for (const Polynomial& element : basis) {
    const algebra::MonomialView lead = algebra::before(element[0].monomial, tied);
    if (std::ranges::none_of(leads,
                             [&](const Monomial& kept) { return algebra::divides(kept, lead); })) {
      leads.emplace_back(lead.begin(), lead.end());
      if (!is_finite) {
        coefficients.push_back(algebra::renamed(algebra::grouped(element, tied)[0].coefficient,
                                                [&](Variable i) { return original[tied + i]; }));
      }
    }
  }
  return {tied, std::move(original), std::move(leads), std::move(coefficients)};
}

}  // namespace

std::vector<bool> free_variables(const Toolkit& tools, const Piece& piece) {
  std::vector<bool> is_free(tools.variables, true);
  tie_leads(piece.basis, tools.variables - piece.growth.dimension, is_free, tools.solver.context());
  return is_free;
}

std::optional<GenericFibre> generic_fibre(Toolkit& tools, const Piece& piece,
                                          std::vector<bool> is_free) {
  constexpr std::size_t most_degree = 100'000;
  const auto [tied, original, leads, coefficients] = generic_leads(tools, piece, is_free);
  const kernels::Workers& workers = tools.solver.context().workers;
  if (algebra::growth_of(algebra::hilbert_numerator(leads, workers), tied).dimension > 0) {
    return std::nullopt;
  }
  std::optional<std::vector<Monomial>> standard =
      algebra::standard_monomials(leads, tied, most_degree, workers);
  if (!standard) {
    throw LimitError("a decomposition passed the size limit of degree 100,000");
  }
  for (Monomial& monomial : *standard) {
    for (algebra::Power& power : monomial) {
      power.variable = original[power.variable];
    }
  }
  std::ranges::sort(*standard,
                    [&](const Monomial& a, const Monomial& b) { return tools.order.less(a, b); });
  return GenericFibre{std::move(is_free), std::move(*standard), tools.solver.factors(coefficients)};
}

// Most poles belong to no component, and the shortest tend to be those that do. So they are found
// anew whenever the ideal has grown.
Piece contraction(Toolkit& tools, Piece piece, const std::vector<bool>& is_free) {
  Polynomials done;
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    Polynomials poles = tools.solver.factors(generic_leads(tools, piece, is_free).coefficients);
    std::erase_if(poles,
                  [&](const Polynomial& pole) { return std::ranges::count(done, pole) > 0; });
    std::ranges::stable_sort(poles, {}, &Polynomial::size);
    for (std::size_t next = 0; next < poles.size() && !has_grown;) {
      Polynomial pole = done.emplace_back(poles[next++]);
      for (; next < poles.size() && poles[next].size() == 1; ++next) {
        pole[0].monomial =
            algebra::product(pole[0].monomial, done.emplace_back(poles[next])[0].monomial);
      }
      Piece larger = tools.saturated(piece.basis, pole);
      has_grown = next < poles.size() && larger != piece;
      piece = std::move(larger);
    }
  }
  return piece;
}

// Each component meets a slice in at most its degree. So if a slice has the whole degree in
// distinct points, each component is reduced and takes some of the slice's irreducible factors.
bool is_prime_by_slices(Toolkit& tools, const Piece& piece) {
  constexpr std::size_t most_degree = 2000;
  // A slice is dense, whereas binomials stay binomials in every order.
  const bool is_binomial = std::ranges::all_of(
      piece.basis, [](const Polynomial& element) { return element.size() <= 2; });
  if (piece.growth.degree > (is_binomial ? 4 : most_degree)) {
    return false;
  }
  // From about this degree on, lifting one slice costs more than a dozen modulo primes.
  const bool is_modular = tools.solver.coefficients().is_rationals() && piece.growth.degree > 24;
  FactorDegrees degrees(piece.growth.degree.get_ui());
  algebra::Integer prime = 1 << 30;
  for (int attempt = 0; attempt < (is_modular ? 12 : slices_to_try(tools)) && !degrees.leave_none();
       ++attempt) {
    mpz_nextprime(prime.get_mpz_t(), prime.get_mpz_t());
    is_modular ? add_slice_modulo(prime, tools, piece, degrees) : add_slice(tools, piece, degrees);
  }
  return degrees.leave_none();
}

Verdict split_fibre(Toolkit& tools, const Piece& piece, const GenericFibre& fibre) {
  const std::size_t degree = fibre.standard.size();
  const std::size_t tied = variables_where(fibre.is_free, false).size();
  const bool has_parameters = tied < tools.variables;
  // The characteristic polynomial of an element specialises with the fibre.
  std::optional<Polynomials> points;
  FactorDegrees degrees(degree);
  for (int attempt = 0;
       has_parameters && attempt < 2 * slices_to_try(tools) && !degrees.leave_none(); ++attempt) {
    if (std::optional<Polynomials> found = some_fibre(tools, piece, fibre)) {
      points = std::move(found);
      degrees.add(factors_on_points(tools, *points,
                                    element_to_try(tools, fibre, attempt == 0 ? 0 : tied + 3))
                      .degrees());
    }
  }
  const algebra::Integer& prime = tools.solver.coefficients().characteristic();
  const bool may_be_inseparable = has_parameters && prime != 0 && prime <= degree;
  for (std::size_t attempt = 0; !degrees.leave_none(); ++attempt) {
    if (may_be_inseparable && attempt > tied + 8) {
      return {};
    }
    const Polynomial element = element_to_try(tools, fibre, attempt);
    if (total_degree(element) == 0 ||
        (points && attempt < tied && factors_on_points(tools, *points, element).is_irreducible())) {
      continue;
    }
    const Polynomial eliminant = tools.eliminant(piece.basis, element, fibre.is_free);
    const Factors factors = tools.factors(eliminant);
    if (!factors.is_irreducible()) {
      Verdict verdict;
      for (const Polynomial& factor : factors.distinct) {
        verdict.parts.push_back(tools.with_factor(piece.basis, element, factor));
      }
      return verdict;
    }
    if (degree_in(eliminant, tools.variables) == degree) {
      break;
    }
  }
  return {true, {}};
}

}  // namespace escalier::components
