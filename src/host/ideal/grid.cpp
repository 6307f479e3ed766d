#include "ideal/grid.hpp"

#include "algebra/factoring.hpp"

namespace escalier::ideal {

std::optional<Grid> Grid::of(const Solver& solver, const Ideal& ideal) {
  constexpr std::uint64_t most_work = std::uint64_t{1} << 32;
  constexpr std::uint64_t most_degree = 64;
  if (!solver.uses_f4() || ideal.variables() > 4096 ||
      ideal.variables() > ideal.generators.size()) {
    return std::nullopt;
  }
  const algebra::AnyField field = solver.coefficients().numbers();
  Grid grid(solver);
  grid.equations_.resize(ideal.variables());
  std::vector<const Polynomial*> own(ideal.variables());
  const Fractions generators = ideal.generators.expanded();
  for (const Fraction& generator : generators) {
    Variable first = ideal.variables();
    Variable last = 0;
    for (const algebra::Term& term : generator.numerator) {
      first = term.monomial.empty() ? first : std::min(first, term.monomial[0].variable);
      last = term.monomial.empty() ? last : std::max(last, term.monomial.back().variable);
    }
    if (first == last && own[last] == nullptr && total_degree(generator.numerator) <= most_degree) {
      own[last] = &generator.numerator;
    } else {
      grid.equations_[last].push_back(generator.numerator);
      grid.work_ += 30 * generator.numerator.size();
    }
  }
  if (std::ranges::count(own, nullptr) > 0) {
    return std::nullopt;
  }
  for (Variable variable = 0; variable < ideal.variables(); ++variable) {
    std::vector<algebra::Rational>& roots = grid.values_.emplace_back();
    for (const Polynomial& factor :
         algebra::irreducible_factors({*own[variable]}, field.characteristic, kernels::Workers())) {
      if (total_degree(factor) > 1) {
        return std::nullopt;
      }
      roots.push_back(factor.size() == 1
                          ? 0
                          : field.from_rational(-factor[1].coefficient / factor[0].coefficient));
    }
    if ((grid.work_ *= roots.size()) > most_work) {
      return std::nullopt;
    }
  }
  return grid;
}

bool Grid::extends(std::vector<algebra::Rational>& point,
                   const std::vector<Fractions>& nonzero) const {
  const algebra::AnyField field = solver_->coefficients().numbers();
  const auto vanishes = [&](const Polynomial& polynomial) {
    return value_at(polynomial, point, field) == 0;
  };
  const std::size_t variable = point.size();
  if (variable == values_.size()) {
    return std::ranges::none_of(nonzero, [&](const Fractions& list) {
      return std::ranges::all_of(list, vanishes, &Fraction::numerator);
    });
  }
  solver_->context().workers.poll();
  point.emplace_back();
  const bool found = std::ranges::any_of(values_[variable], [&](const algebra::Rational& value) {
    point[variable] = value;
    return std::ranges::all_of(equations_[variable], vanishes) && extends(point, nonzero);
  });
  point.pop_back();
  return found;
}

bool Grid::has_point(const std::vector<Fractions>& nonzero) const {
  std::vector<algebra::Rational> point;
  return extends(point, nonzero);
}

}  // namespace escalier::ideal
