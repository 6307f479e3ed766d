#include "components/components.hpp"

namespace escalier::components {
namespace {

/// An ideal over Q or GF(p), in all its variables and symbols.
struct Flat {
  Flat(ideal::Solver& parent, const ideal::Ideal& ideal)
      : solver(parent.over(parent.coefficients().without_symbols())),
        tools(solver, ideal.variables() + parent.coefficients().symbols()),
        generators(parent.cleared(ideal.generators, ideal.variables())) {
    std::ranges::move(parent.coefficients().relations_in(ideal.order),
                      std::back_inserter(generators));
  }

  ideal::Solver solver;
  Toolkit tools;
  Polynomials generators;
};

/// Takes a piece of the flat ring to the ideal's own field and order.
void unflatten(ideal::Solver& solver, const ideal::Ideal& ideal, Piece& piece) {
  if (solver.coefficients().symbols() > 0) {
    piece.growth = ideal::growth(solver, {ideal.order, algebra::as_fractions(piece.basis)});
  }
  if (solver.coefficients().symbols() > 0 || ideal.order != ideal.grevlex()) {
    piece.basis = solver.basis(ideal.order, std::move(piece.basis)).polynomials();
  }
}

bool comes_first(const algebra::MonomialOrder& order, const Piece& a, const Piece& b) {
  if (a.growth != b.growth) {
    return a.growth.dimension != b.growth.dimension ? a.growth.dimension > b.growth.dimension
                                                    : a.growth.degree < b.growth.degree;
  }
  const auto is_less = [&](const algebra::Term& x, const algebra::Term& y) {
    return x.monomial != y.monomial ? order.less(y.monomial, x.monomial)
                                    : x.coefficient < y.coefficient;
  };
  return std::ranges::lexicographical_compare(
      a.basis, b.basis, [&](const Polynomial& x, const Polynomial& y) {
        return std::ranges::lexicographical_compare(x, y, is_less);
      });
}

/// Over a perfect field, the squarefree part of each variable's eliminant is enough (Seidenberg).
Polynomials radical_of_points(Toolkit& tools, Piece points) {
  for (Variable variable = tools.variables; variable-- > 0;) {
    const Polynomial element = algebra::variable_alone(variable);
    const Polynomial eliminant =
        tools.eliminant(points.basis, element, std::vector(tools.variables, false));
    const Factors factors = tools.factors(eliminant);
    const auto exact =
        tools.solver.arithmetic(algebra::MonomialOrder::grevlex(tools.variables + 1));
    Polynomial part = exact.constant(1);
    for (const Polynomial& factor : factors.distinct) {
      part = exact.multiply(part, factor);
    }
    if (!factors.is_squarefree) {
      points = tools.piece(tools.with_factor(std::move(points.basis), element, part));
    }
    if (points.growth.degree == total_degree(part)) {
      break;
    }
  }
  return std::move(points.basis);
}

}  // namespace

std::vector<Piece> minimal_primes(ideal::Solver& solver, const ideal::Ideal& ideal, Depth depth) {
  Flat flat(solver, ideal);
  std::vector<Piece> pieces =
      decompose(flat.tools, flat.generators, depth, solver.coefficients().parameters());
  for (Piece& piece : pieces) {
    unflatten(solver, ideal, piece);
  }
  std::erase_if(pieces, [](const Piece& piece) { return piece.growth.dimension < 0; });
  const algebra::MonomialOrder order = solver.coefficients().flat(ideal.order);
  std::ranges::sort(pieces,
                    [&](const Piece& a, const Piece& b) { return comes_first(order, a, b); });
  return pieces;
}

algebra::PolynomialTable radical(ideal::Solver& solver, const ideal::Ideal& ideal) {
  Flat flat(solver, ideal);
  Piece whole = flat.tools.piece(flat.generators);
  std::vector<Polynomials> parts;
  if (whole.growth.dimension <= 0) {
    parts.push_back(whole.growth.dimension < 0 ? whole.basis
                                               : radical_of_points(flat.tools, whole));
  } else {
    for (Piece& prime : decompose(flat.tools, flat.generators, Depth::primes,
                                  solver.coefficients().parameters())) {
      parts.push_back(std::move(prime.basis));
    }
  }
  Polynomials joint = flat.tools.intersection(std::move(parts));
  return solver.coefficients().symbols() == 0 && ideal.order == ideal.grevlex()
             ? algebra::PolynomialTable(joint)
             : solver.basis(ideal.order, std::move(joint));
}

std::vector<PrimaryPiece> primary_decomposition(ideal::Solver& solver, const ideal::Ideal& ideal) {
  Flat flat(solver, ideal);
  std::vector<PrimaryPiece> pieces =
      primary_pieces(flat.tools, flat.generators, solver.coefficients().parameters());
  for (PrimaryPiece& piece : pieces) {
    const bool is_prime = piece.primary == piece.prime;
    unflatten(solver, ideal, piece.prime);
    is_prime ? void(piece.primary = piece.prime) : unflatten(solver, ideal, piece.primary);
  }
  const algebra::MonomialOrder order = solver.coefficients().flat(ideal.order);
  std::ranges::sort(pieces, [&](const PrimaryPiece& a, const PrimaryPiece& b) {
    return comes_first(order, a.prime, b.prime);
  });
  return pieces;
}

ideal::Ideal isolated_part(ideal::Solver& solver, const ideal::Ideal& ideal) {
  ideal::Ideal rest{ideal.grevlex(), ideal.generators};
  const std::vector<Piece> pieces = minimal_primes(solver, rest, Depth::all_but_points);
  if (pieces.empty() || pieces.back().growth.dimension > 0) {
    return {rest.order, Polynomials{solver.arithmetic(rest.order).constant(1)}};
  }
  for (const Piece& piece : pieces) {
    if (piece.growth.dimension > 0) {
      rest = ideal::where_nonzero(
          solver, rest,
          {algebra::as_fractions(few_generators(solver, ideal.variables(), piece.basis))});
    }
  }
  return rest;
}

Polynomials few_generators(ideal::Solver& solver, Variable variables, const Polynomials& basis) {
  const auto order = algebra::MonomialOrder::grevlex(variables);
  Polynomials chosen;
  std::vector<algebra::Monomial> leads;
  for (const Polynomial& element : basis) {
    const algebra::MonomialView lead = algebra::before(element[0].monomial, variables);
    if (std::ranges::none_of(
            leads, [&](const algebra::Monomial& own) { return algebra::divides(own, lead); })) {
      chosen.push_back(element);
      if (&element != &basis.back()) {
        leads = solver.leads(order, chosen);
      }
    }
  }
  return chosen;
}

}  // namespace escalier::components
