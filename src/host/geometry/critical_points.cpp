#include "geometry/critical_points.hpp"

#include <numeric>

#include "geometry/minors.hpp"
#include "ideal/modules.hpp"

namespace escalier::geometry {
namespace {

using algebra::Polynomial;
using algebra::Polynomials;
using algebra::Variable;

/// Steps through the subsets of one size, each as increasing numbers below `end`. False after the
/// last.
bool next_subset(std::vector<std::size_t>& subset, std::size_t end) {
  for (std::size_t place = subset.size(); place-- > 0;) {
    if (subset[place] + subset.size() - place < end) {
      std::iota(subset.begin() + static_cast<std::ptrdiff_t>(place), subset.end(),
                subset[place] + 1);
      return true;
    }
  }
  return false;
}

/// The points of the variety where the rank is at most the codimension, less the regular ones.
/// `next` are the minors that are larger by one.
ideal::Ideal irregular_points(ideal::Solver& solver, const ideal::Ideal& variety,
                              const Polynomials& equations, std::size_t codimension,
                              const algebra::Fractions& next) {
  const Exact exact = solver.arithmetic(variety.order);
  ideal::Ideal points = variety;
  points.generators.append(next);
  std::vector<std::size_t> subset(codimension);
  std::iota(subset.begin(), subset.end(), 0);
  do {
    Polynomials chosen(codimension);
    std::ranges::transform(subset, chosen.begin(), [&](std::size_t i) { return equations[i]; });
    const algebra::Fractions minors =
        minors_of(exact, jacobian(exact, chosen, variety.variables()), codimension);
    if (minors.empty()) {
      continue;
    }
    for (const Polynomial& link :
         ideal::quotient(solver, {variety.order, chosen}, variety.generators).polynomials()) {
      for (const algebra::Fraction& minor : minors) {
        points.generators.push_back({exact.multiply(link, minor.numerator), {}});
      }
    }
  } while (next_subset(subset, equations.size()));
  return points;
}

/// Where the derivatives of the equations, and the objective's if they are given, lose rank.
ideal::Ideal rank_drops(ideal::Solver& solver, const ideal::Ideal& variety,
                        const std::optional<Polynomials>& objective) {
  const Variable variables = variety.variables();
  const std::int64_t dimension = ideal::growth(solver, variety).dimension;
  if (dimension < 0) {
    return variety;
  }
  const auto codimension = static_cast<std::size_t>(variables - dimension);
  const Exact exact = solver.arithmetic(variety.order);
  const Polynomials equations =
      solver.prepared(variety.order, solver.cleared(variety.generators, variables));
  const std::vector<Polynomials> slopes = jacobian(exact, equations, variables);
  std::vector<Polynomials> functions = slopes;
  if (objective) {
    functions.push_back(*objective);
  }
  ideal::Ideal locus = variety;
  locus.generators.append(minors_of(exact, functions, codimension + (objective ? 1 : 0)));
  // With as few equations as the codimension, all components have that one (Macaulay).
  if (dimension == 0 || equations.size() == codimension) {
    return locus;
  }
  const auto join = [&](const ideal::Ideal& more) {
    locus.generators = ideal::intersection(solver, locus, more.generators);
  };
  const algebra::Fractions next = minors_of(exact, slopes, codimension + 1);
  const std::vector<bool> vanish = ideal::members(solver, variety, next);
  const bool rank_is_bounded = std::ranges::all_of(vanish, std::identity());
  if (!rank_is_bounded) {
    const ideal::Ideal smaller{variety.order, ideal::saturation(solver, variety, next)};
    if (ideal::growth(solver, smaller).dimension >= 0) {
      join(rank_drops(solver, smaller, objective));
    }
  }
  // If the next minors lie in the ideal, the differentials are free wherever the rank is the
  // codimension. In characteristic 0 such a point is regular; x^p shows that elsewhere it need not
  // be.
  if (!rank_is_bounded || solver.coefficients().characteristic() != 0) {
    // Only points that are still missing are added, so that the others keep their multiplicities.
    const ideal::Ideal missing = ideal::where_nonzero(
        solver, irregular_points(solver, variety, equations, codimension, next),
        {algebra::as_fractions(
            ideal::reduced_basis(solver, {locus.grevlex(), locus.generators}).polynomials())});
    if (ideal::growth(solver, missing).dimension >= 0) {
      join(missing);
    }
  }
  return locus;
}

}  // namespace

ideal::Ideal singular_locus(ideal::Solver& solver, const ideal::Ideal& variety) {
  return rank_drops(solver, variety, std::nullopt);
}

ideal::Ideal critical_locus(ideal::Solver& solver, const ideal::Ideal& variety,
                            const algebra::Fraction& objective) {
  return rank_drops(solver, variety,
                    slopes_of(solver.arithmetic(variety.order), objective, variety.variables()));
}

}  // namespace escalier::geometry
