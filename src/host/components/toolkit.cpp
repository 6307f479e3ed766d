#include "components/toolkit.hpp"

#include "algebra/division.hpp"
#include "f4/trace/replayed_source.hpp"
#include "ideal/modules.hpp"

namespace escalier::components {
namespace {

/// The variable that the element is, if it is one.
std::optional<Variable> as_variable(const Polynomial& element) {
  return element.size() == 1 && total_degree(element) == 1 && element[0].coefficient == 1
             ? std::optional(element[0].monomial[0].variable)
             : std::nullopt;
}

Piece piece_of(const Toolkit& tools, const algebra::PolynomialTable& basis) {
  return {
      basis.polynomials(),
      algebra::growth_of(algebra::hilbert_numerator(basis.leads(), tools.solver.context().workers),
                         tools.variables)};
}

}  // namespace

Piece Toolkit::piece(Polynomials generators) const {
  return piece_of(*this, solver.basis(order, std::move(generators)));
}

Piece Toolkit::saturated(const Polynomials& generators, const Polynomial& nonzero) const {
  return piece_of(*this, ideal::saturation(solver, {order, generators}, {{nonzero, {}}}));
}

Polynomials Toolkit::quotient(const Polynomials& generators, const Polynomial& divisor) const {
  return ideal::quotient(solver, {order, generators}, Polynomials{divisor}).polynomials();
}

Polynomials Toolkit::intersection(std::vector<Polynomials> parts) const {
  for (std::size_t next = 0; next + 1 < parts.size(); next += 2) {
    parts.push_back(
        ideal::intersection(solver, {order, std::move(parts[next])}, std::move(parts[next + 1]))
            .polynomials());
  }
  return parts.empty() ? Polynomials{{{{}, 1}}} : std::move(parts.back());
}

Polynomial Toolkit::power(const Polynomial& base, std::uint64_t exponent) const {
  if (exponent == 1) {
    return base;
  }
  const auto exact = solver.arithmetic(order);
  const Polynomial half = power(base, exponent / 2);
  const Polynomial square = exact.multiply(half, half);
  return exponent % 2 == 0 ? square : exact.multiply(square, base);
}

bool Toolkit::contains(const Polynomials& basis, std::span<const Polynomial> polynomials) const {
  const auto is_reducible = [&](const Polynomial& polynomial) {
    return polynomial.empty() || std::ranges::any_of(basis, [&](const Polynomial& element) {
             return algebra::divides(element[0].monomial, polynomial[0].monomial);
           });
  };
  if (!std::ranges::all_of(polynomials, is_reducible)) {
    return false;
  }
  // A few short divisions cost less than one call of F4, and the first remainder settles it.
  const auto exact = solver.arithmetic(order);
  constexpr std::uint64_t budget = 200'000;
  algebra::Fractions open;
  std::size_t next = 0;
  const std::optional<bool> all_vanish =
      algebra::Meter::within(budget, solver.context().meter, [&](algebra::Meter& meter) {
        for (; next < polynomials.size(); ++next) {
          if (std::ranges::find(basis, polynomials[next]) == basis.end() &&
              !remainder(exact, polynomials[next], basis, meter).empty()) {
            return false;
          }
        }
        return true;
      });
  if (all_vanish) {
    return *all_vanish;
  }
  for (const Polynomial& polynomial : polynomials.subspan(next)) {
    open.insert(open.end(), std::ranges::count(basis, polynomial) == 0 ? 1 : 0, {polynomial, {}});
  }
  return std::ranges::all_of(solver.normal_forms(order, basis, open),
                             [](const algebra::Fraction& rest) { return rest.numerator.empty(); });
}

Factors Toolkit::factors(const Polynomial& polynomial) {
  const std::uint64_t degree = total_degree(polynomial);
  Polynomials& known = irreducible_[f4::fingerprint(polynomial, 0)];
  if (degree == 1 || std::ranges::count(known, polynomial) > 0) {
    return {{polynomial}};
  }
  Factors found{solver.factors({polynomial})};
  std::uint64_t sum = 0;
  for (const Polynomial& factor : found.distinct) {
    sum += total_degree(factor);
  }
  found.is_squarefree = sum == degree;
  if (found.is_irreducible()) {
    known.push_back(polynomial);
  }
  return found;
}

Polynomial Toolkit::eliminant(const Polynomials& generators, const Polynomial& element,
                              const std::vector<bool>& is_free) const {
  const std::optional<Variable> alone = as_variable(element);
  ideal::Ideal graph{algebra::MonomialOrder::grevlex(variables + (alone ? 0 : 1)),
                     algebra::as_fractions(generators)};
  if (!alone) {
    Polynomial relation = element;
    relation.push_back({{{variables, 1}}, solver.coefficients().numbers().from_rational(-1)});
    graph.generators.push_back({std::move(relation), {}});
  }
  std::vector<bool> eliminated(graph.variables());
  std::vector<Variable> kept;
  for (Variable variable = 0; variable < graph.variables(); ++variable) {
    const bool is_element = variable == alone.value_or(variables);
    eliminated[variable] = !is_element && !is_free[variable];
    kept.insert(kept.end(), eliminated[variable] ? 0 : 1, is_element ? variables : variable);
  }
  return solver.arithmetic(algebra::MonomialOrder::grevlex(variables + 1))
      .collect(algebra::renamed(ideal::eliminate(solver, graph, eliminated).polynomials().at(0),
                                [&](Variable place) { return kept[place]; }));
}

Polynomials Toolkit::with_factor(Polynomials generators, const Polynomial& element,
                                 const Polynomial& factor) const {
  if (const std::optional<Variable> alone = as_variable(element)) {
    generators.push_back(algebra::renamed(
        factor, [&](Variable variable) { return variable == variables ? *alone : variable; }));
    return generators;
  }
  // Multiplying the element's powers out would take far more terms than F4 does.
  generators.push_back(element);
  generators.back().push_back(
      {{{variables, 1}}, solver.coefficients().numbers().from_rational(-1)});
  generators.push_back(factor);
  std::vector<bool> eliminated(variables + 1);
  eliminated.back() = true;
  return ideal::eliminate(solver,
                          {algebra::MonomialOrder::grevlex(variables + 1),
                           algebra::as_fractions(std::move(generators))},
                          eliminated)
      .polynomials();
}

algebra::Rational Toolkit::small_number(std::uint32_t range) {
  return solver.coefficients().numbers().from_rational(
      algebra::Integer(kernels::random_below(2 * range + 1, 0, drawn_++)) - range);
}

Polynomial Toolkit::combination(const std::vector<algebra::Monomial>& monomials,
                                std::uint32_t range) {
  Polynomial terms;
  for (const algebra::Monomial& monomial : monomials) {
    terms.push_back({monomial, small_number(range)});
  }
  return solver.arithmetic(order).collect(std::move(terms));
}

}  // namespace escalier::components
