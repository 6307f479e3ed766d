#include "geometry/critical_points.hpp"

#include <map>
#include <numeric>

#include "escalier/errors.hpp"
#include "ideal/modules.hpp"

namespace escalier::geometry {
namespace {

using algebra::Polynomial;
using algebra::Polynomials;
using algebra::Variable;
using Exact = algebra::Arithmetic<algebra::AnyField>;

/// The minors of a Jacobian matrix, each expanded along its last row from smaller ones.
class Minors {
 public:
  Minors(Exact exact, const Polynomials& functions, Variable variables, std::size_t size)
      : exact_(std::move(exact)), size_(size) {
    for (const Polynomial& function : functions) {
      Polynomials& row = rows_.emplace_back();
      for (Variable variable = 0; variable < variables; ++variable) {
        row.push_back(exact_.derivative(function, variable));
      }
    }
    extend({{{}, exact_.constant(1)}}, 0, 0);
  }

  /// Those that are not zero.
  algebra::Fractions take() { return std::move(found_); }

 private:
  /// Of one choice of rows, by their columns.
  using Layer = std::map<std::vector<Variable>, Polynomial>;

  void extend(const Layer& layer, std::size_t rows_taken, std::size_t next_row) {
    constexpr std::size_t most_minors = 1'000'000;
    if ((made_ += layer.size()) > most_minors) {
      throw LimitError("the Jacobian matrix passed the size limit of 1,000,000 minors");
    }
    if (rows_taken == size_) {
      for (const auto& minor : layer) {
        found_.push_back({minor.second, {}});
      }
      return;
    }
    for (std::size_t row = next_row; !layer.empty() && row + size_ - rows_taken <= rows_.size();
         ++row) {
      Layer larger;
      for (const auto& [columns, minor] : layer) {
        for (Variable column = 0; column < rows_[row].size(); ++column) {
          if (rows_[row][column].empty() || std::ranges::binary_search(columns, column)) {
            continue;
          }
          std::vector<Variable> more = columns;
          const auto place = more.insert(std::ranges::upper_bound(more, column), column);
          const auto sign = exact_.field().from_rational((more.end() - place) % 2 == 1 ? 1 : -1);
          larger[more] = exact_.add_multiple(larger[more], sign, {},
                                             exact_.multiply(minor, rows_[row][column]));
        }
      }
      std::erase_if(larger, [](const auto& minor) { return minor.second.empty(); });
      extend(larger, rows_taken + 1, row + 1);
    }
  }

  Exact exact_;
  std::size_t size_;
  std::vector<Polynomials> rows_;
  algebra::Fractions found_;
  std::size_t made_ = 0;
};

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
  points.generators.insert(points.generators.end(), next.begin(), next.end());
  std::vector<std::size_t> subset(codimension);
  std::iota(subset.begin(), subset.end(), 0);
  do {
    Polynomials chosen(codimension);
    std::ranges::transform(subset, chosen.begin(), [&](std::size_t i) { return equations[i]; });
    const algebra::Fractions minors =
        Minors(exact, chosen, variety.variables(), codimension).take();
    if (minors.empty()) {
      continue;
    }
    for (const Polynomial& link :
         ideal::quotient(solver, {variety.order, algebra::as_fractions(chosen)}, variety.generators)
             .polynomials()) {
      for (const algebra::Fraction& minor : minors) {
        points.generators.push_back({exact.multiply(link, minor.numerator), {}});
      }
    }
  } while (next_subset(subset, equations.size()));
  return points;
}

/// Where the derivatives of the equations, and of the objective if there is one, lose rank.
ideal::Ideal rank_drops(ideal::Solver& solver, const ideal::Ideal& variety,
                        const std::optional<Polynomial>& objective) {
  const Variable variables = variety.variables();
  const std::int64_t dimension = ideal::growth(solver, variety).dimension;
  if (dimension < 0) {
    return variety;
  }
  const auto codimension = static_cast<std::size_t>(variables - dimension);
  const Exact exact = solver.arithmetic(variety.order);
  const Polynomials equations =
      solver.prepared(variety.order, solver.cleared(variety.generators, variables));
  Polynomials functions = equations;
  if (objective) {
    functions.push_back(*objective);
  }
  ideal::Ideal locus = variety;
  std::ranges::move(Minors(exact, functions, variables, codimension + (objective ? 1 : 0)).take(),
                    std::back_inserter(locus.generators));
  // With as few equations as the codimension, all components have that one (Macaulay).
  if (dimension == 0 || equations.size() == codimension) {
    return locus;
  }
  const auto join = [&](const ideal::Ideal& more) {
    locus.generators =
        algebra::as_fractions(ideal::intersection(solver, locus, more.generators).polynomials());
  };
  const algebra::Fractions next = Minors(exact, equations, variables, codimension + 1).take();
  const std::vector<bool> vanish = ideal::members(solver, variety, next);
  const bool rank_is_bounded = std::ranges::all_of(vanish, std::identity());
  if (!rank_is_bounded) {
    const ideal::Ideal smaller{
        variety.order,
        algebra::as_fractions(ideal::saturation(solver, variety, next).polynomials())};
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

/// Of the values times `sign`. Where boxes meet, the one that is returned is widened to hold the
/// least whichever it is.
std::optional<algebra::Box> least_value(const std::vector<algebra::Solution>& solutions, int sign) {
  if (solutions.empty()) {
    return std::nullopt;
  }
  const auto centre = [&](const algebra::Solution& solution) -> algebra::Rational {
    return sign * solution.point[0].exact.value_or(solution.point[0].re);
  };
  const algebra::Solution& first = *std::ranges::min_element(solutions, {}, centre);
  algebra::Box least = first.point[0];
  for (const algebra::Solution& other : solutions) {
    const algebra::Box& box = other.point[0];
    const bool is_rival =
        least.exact ? !box.exact && centre(other) - box.radius() < centre(first)
                    : box.digits < least.digits && centre(other) - box.radius() < centre(first);
    if (is_rival) {
      least = box;
      least.exact.reset();
    }
  }
  return least;
}

}  // namespace

ideal::Ideal singular_locus(ideal::Solver& solver, const ideal::Ideal& variety) {
  return rank_drops(solver, variety, std::nullopt);
}

Extrema optimize(ideal::Solver& solver, const ideal::Ideal& constraints,
                 const Polynomial& objective, const std::vector<algebra::Fractions>& nonzero,
                 long precision) {
  ideal::Ideal graph{algebra::MonomialOrder::grevlex(constraints.variables() + 1), {}};
  for (algebra::Fraction& generator :
       ideal::where_nonzero(solver, rank_drops(solver, constraints, objective), nonzero)
           .generators) {
    graph.generators.push_back({algebra::shifted(std::move(generator.numerator), 1), {}});
  }
  graph.generators.push_back({algebra::shifted(objective, 1), {}});
  graph.generators.back().numerator.push_back({{{0, 1}}, -1});
  Extrema extrema{solving::solve(solver, graph, {algebra::Points::real, precision})};
  if (const auto& solutions = extrema.critical.solutions) {
    extrema.minimum = least_value(*solutions, 1);
    extrema.maximum = least_value(*solutions, -1);
  }
  return extrema;
}

}  // namespace escalier::geometry
