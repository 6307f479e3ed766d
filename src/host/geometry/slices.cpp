// Points that are found by giving values to free variables.

#include "algebra/finite_field.hpp"
#include "components/components.hpp"
#include "geometry/critical_points.hpp"
#include "geometry/samples.hpp"
#include "solve/points/finite_field.hpp"

namespace escalier::geometry {
namespace {

using algebra::Integer;
using algebra::Polynomial;
using algebra::Polynomials;
using algebra::Solution;
using algebra::Variable;

struct Slice : components::Piece {
  /// The last variable of which no lead is a power, or else no lead is the first power.
  Variable loose = 0;
};

Slice slice_of(ideal::Solver& solver, Variable variables, Polynomials generators) {
  Slice slice{components::Toolkit(solver, variables).piece(std::move(generators))};
  for (Variable variable = 0; variable < variables; ++variable) {
    const auto ties = [&](const Polynomial& element) {
      const algebra::MonomialView lead = algebra::before(element[0].monomial, variables);
      return lead.size() == 1 && lead[0].variable == variable &&
             (slice.growth.dimension > 0 || lead[0].exponent == 1);
    };
    slice.loose = std::ranges::any_of(slice.basis, ties) ? slice.loose : variable;
  }
  return slice;
}

Slice with_value(ideal::Solver& solver, Variable variables, const Slice& slice,
                 const Polynomial& value) {
  Polynomials generators = slice.basis;
  generators.push_back(solver.arithmetic(algebra::MonomialOrder::grevlex(variables))
                           .subtract(algebra::variable_alone(slice.loose), value));
  return slice_of(solver, variables, std::move(generators));
}

/// Goes through the values of one variable after another.
class FieldSearch {
 public:
  static constexpr std::size_t most_points = 1000;

  FieldSearch(ideal::Solver& solver, const ideal::Ideal& ideal,
              const std::vector<algebra::Fractions>& nonzero, std::size_t enough)
      : solver_(solver),
        field_(algebra::FiniteField::of(solver.coefficients())),
        elements_(field_.place_value(field_.degree())),
        variables_(ideal.variables()),
        nonzero_(nonzero),
        enough_(enough) {}

  FieldPoints run(Polynomials generators) {
    // In a tiny field, x^q - x leaves just the points that are wanted, each once.
    constexpr unsigned tiny = 4;
    constexpr unsigned most_slices = 20'000;
    for (Variable variable = 0; elements_ <= tiny && variable < variables_; ++variable) {
      generators.push_back({{{{variable, static_cast<algebra::Exponent>(elements_.get_ui())}}, 1},
                            {{{variable, 1}}, field_.characteristic - 1}});
    }
    const Slice whole = slice_of(solver_, variables_, std::move(generators));
    Integer slices;
    mpz_pow_ui(slices.get_mpz_t(), elements_.get_mpz_t(),
               std::max<std::int64_t>(0, whole.growth.dimension));
    slices_left_ = slices <= most_slices ? 4 * most_slices : 200;
    enough_ = slices <= most_slices ? enough_ : std::min<std::size_t>(enough_, 8);
    search(whole);
    if (found_.points.empty() && !found_.is_complete) {
      search_special_parts(whole);
    }
    solving::sort_solutions(found_.points);
    found_.points.erase(std::unique(found_.points.begin(), found_.points.end()),
                        found_.points.end());
    if (found_.points.size() > most_points) {
      found_.points.resize(most_points);
      found_.is_complete = false;
    }
    return std::move(found_);
  }

 private:
  [[nodiscard]] bool is_allowed(const Solution& solution) const {
    const algebra::Extension exact = solver_.extension(algebra::MonomialOrder::grevlex(variables_));
    algebra::Polynomials point;
    for (Variable variable = 0; variable < variables_; ++variable) {
      point.push_back(exact.arithmetic().subtract(
          algebra::variable_alone(variable),
          field_.decoded(solution.point[variable].re.get_num(), variables_)));
    }
    return std::ranges::all_of(nonzero_, [&](const algebra::Fractions& list) {
      return std::ranges::count(ideal::members(solver_,
                                               {algebra::MonomialOrder::grevlex(variables_),
                                                algebra::as_fractions(point)},
                                               list),
                                false) > 0;
    });
  }

  void search(const Slice& slice) {
    if (slice.growth.dimension < 0) {
      return;
    }
    if (slice.growth.dimension == 0 && (slice.growth.degree <= most_points || elements_ > 100)) {
      solver_.context().spend(slice.growth.degree.get_ui() *
                              (200 * variables_ + slice.growth.degree.get_ui()));
      std::ranges::copy_if(
          solving::distinct_points(solver_, {algebra::MonomialOrder::grevlex(variables_),
                                             algebra::as_fractions(slice.basis)}),
          std::back_inserter(found_.points),
          [&](const Solution& point) { return nonzero_.empty() || is_allowed(point); });
      return;
    }
    // Small values are special, so in a field that cannot be gone through each gets only a few
    // tries.
    const std::size_t tries = slices_left_ <= 200 && elements_ > 24 ? 24 : slices_left_;
    for (Integer value = 0; value < elements_; ++value) {
      if (found_.points.size() > enough_ || slices_left_ == 0 || value >= tries) {
        found_.is_complete = false;
        return;
      }
      --slices_left_;
      const Integer spread =
          tries == 24 && field_.degree() > 1 ? Integer(value * (elements_ / 25 + 1)) : value;
      search(
          with_value(solver_, variables_, slice, field_.decoded(spread % elements_, variables_)));
    }
  }

  /// A component that splits over a larger field has points only where its parts meet.
  void search_special_parts(const Slice& whole) {
    const auto order = algebra::MonomialOrder::grevlex(variables_);
    for (const components::Piece& piece :
         components::minimal_primes(solver_, {order, algebra::as_fractions(whole.basis)},
                                    components::Depth::all_but_points)) {
      slices_left_ = 50;
      search(slice_of(solver_, variables_, piece.basis));
      if (found_.points.empty() && piece.growth.dimension > 0) {
        const ideal::Ideal few{order, algebra::as_fractions(components::few_generators(
                                          solver_, variables_, piece.basis))};
        search_special_parts(
            slice_of(solver_, variables_,
                     solver_.cleared(singular_locus(solver_, few).generators, variables_)));
      }
    }
  }

  ideal::Solver& solver_;
  algebra::FiniteField field_;
  Integer elements_;
  Variable variables_;
  const std::vector<algebra::Fractions>& nonzero_;
  std::size_t enough_;
  std::size_t slices_left_ = 0;
  FieldPoints found_;
};

/// With the inverse of one member of each list, such that some point is left.
std::optional<ideal::Ideal> with_some_inverses(ideal::Solver& solver, const ideal::Ideal& ideal,
                                               const std::vector<algebra::Fractions>& nonzero,
                                               Polynomials chosen = {}) {
  if (chosen.size() == nonzero.size()) {
    ideal::Ideal larger = ideal::with_inverses_last(solver, ideal, chosen);
    return ideal::growth(solver, larger).dimension >= 0 ? std::optional(std::move(larger))
                                                        : std::nullopt;
  }
  chosen.emplace_back();
  for (const algebra::Fraction& member : nonzero[chosen.size() - 1]) {
    chosen.back() = member.numerator;
    if (std::optional<ideal::Ideal> larger = with_some_inverses(solver, ideal, nonzero, chosen)) {
      return larger;
    }
  }
  return std::nullopt;
}

}  // namespace

FieldPoints field_points(ideal::Solver& solver, const ideal::Ideal& ideal,
                         const std::vector<algebra::Fractions>& nonzero) {
  return FieldSearch(solver, ideal, nonzero, FieldSearch::most_points)
      .run(solver.cleared(ideal.generators, ideal.variables()));
}

std::optional<Solution> some_point(ideal::Solver& solver, const ideal::Ideal& ideal,
                                   const std::vector<algebra::Fractions>& nonzero, long precision) {
  const std::optional<ideal::Ideal> larger = with_some_inverses(solver, ideal, nonzero);
  if (!larger) {
    return std::nullopt;
  }
  const Variable variables = larger->variables();
  const Polynomials generators = solver.cleared(larger->generators, variables);
  std::vector<Solution> points;
  if (solver.coefficients().is_finite()) {
    points = FieldSearch(solver, *larger, {}, 0).run(generators).points;
  } else {
    const Slice whole = slice_of(solver, variables, generators);
    for (int start = 0;
         start < (whole.growth.dimension > 0 ? 4 : 1) && (points.empty() || !points[0].real);
         ++start) {
      Slice slice = whole;
      for (int value = start; slice.growth.dimension > 0; ++value) {
        // The values are 0, 1, -1, 2, -2, ... and only finitely many leave nothing.
        Slice smaller = with_value(solver, variables, slice,
                                   solver.arithmetic(larger->order)
                                       .constant(value % 2 == 1 ? (value + 1) / 2 : -value / 2));
        if (smaller.growth.dimension >= 0) {
          slice = std::move(smaller);
          value = start - 1;
        }
      }
      std::vector<Solution> found =
          solving::solve(solver, {larger->order, algebra::as_fractions(slice.basis)},
                         {algebra::Points::complex, precision})
              .solutions.value();
      points = points.empty() || (!found.empty() && found[0].real) ? std::move(found)
                                                                   : std::move(points);
    }
  }
  if (points.empty()) {
    return std::nullopt;
  }
  points[0].multiplicity = 1;
  points[0].point.erase(points[0].point.begin() + ideal.variables(),
                        points[0].point.begin() + variables);
  return points[0];
}

}  // namespace escalier::geometry
