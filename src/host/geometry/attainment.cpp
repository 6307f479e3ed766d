#include "geometry/attainment.hpp"

#include "geometry/minors.hpp"
#include "geometry/plain_bounds.hpp"

namespace escalier::geometry {
namespace {

using algebra::Box;
using algebra::Polynomial;
using algebra::Polynomials;
using algebra::Rational;
using algebra::Variable;

/// Nothing here is printed, and signs are exact at any precision.
constexpr long few_bits = 16;

bool is_empty(ideal::Solver& solver, const RealSet& set) {
  return !real_point(solver, set, few_bits);
}

/// Of a closed set. Each connected component has a sample, so one that is unbounded meets every
/// sphere around all the samples.
bool is_bounded(ideal::Solver& solver, RealSet set) {
  const Variable variables = set.equations.variables();
  const Exact exact = solver.arithmetic(set.equations.order);
  Polynomials nonnegative;
  for (const Polynomial& equation :
       solver.prepared(set.equations.order, set.equations.generators)) {
    nonnegative.insert(nonnegative.end(), {equation, exact.subtract({}, equation)});
  }
  for (const algebra::Inequality& wall : set.inequalities) {
    nonnegative.push_back(wall.polynomial);
  }
  if (is_plainly_bounded(nonnegative, variables)) {
    return true;
  }
  Rational most;
  for (const algebra::Solution& sample : real_samples(solver, set, few_bits)) {
    Rational square;
    for (const Box& box : std::span(sample.point).first(variables)) {
      square += (abs(box.re) + 1) * (abs(box.re) + 1);
    }
    most = std::max(most, square);
  }
  Polynomial sphere = exact.constant(-algebra::floor_of(most) - 1);
  for (Variable variable = 0; variable < variables; ++variable) {
    sphere.push_back({{{variable, 2}}, 1});
  }
  set.equations.generators.push_back({exact.collect(std::move(sphere)), {}});
  return is_empty(solver, set);
}

/// Adds that the objective times the sign is below the bound times the sign, or not above it.
RealSet where_below(const ideal::Solver& solver, RealSet set, const algebra::Fraction& objective,
                    int sign, const Polynomial& bound, bool is_strict) {
  const algebra::Extension field = solver.extension(set.equations.order);
  const Exact& exact = field.arithmetic();
  const Polynomial below = exact.collect(objective.divisor());
  const Polynomial gap =
      exact.subtract(exact.multiply(bound, below), exact.collect(objective.numerator));
  set.inequalities.push_back({exact.scale(field.product(gap, below), sign), is_strict});
  return set;
}

/// A number with few decimal places in (low, high].
Rational simple_between(const Rational& low, const Rational& high) {
  for (algebra::Integer scale = 1;; scale *= 10) {
    if (Rational next = Rational(algebra::floor_of(low * scale) + 1) / scale; next <= high) {
      return next;
    }
  }
}

/// An irreducible polynomial over Q, and where it has no other root between the value and
/// `past`, which is further in the direction of the sign. Without `past`, it has none there at all.
struct Algebraic {
  Polynomial polynomial;
  std::optional<Rational> past;
};

/// The least value at the points of the sets, times the sign. Absent if the boxes are too wide to
/// tell which root that is.
std::optional<Algebraic> least_root(ideal::Solver& solver, const std::vector<FiniteSet>& sets,
                                    int sign, long precision) {
  const auto low = [&](const Box& box) -> Rational { return sign * box.re - box.radius(); };
  const auto high = [&](const Box& box) -> Rational { return sign * box.re + box.radius(); };
  const std::vector<algebra::Solution> points = points_of(sets);
  const auto value_of = [](const algebra::Solution& point) { return point.point[0]; };
  std::vector<Box> values(points.size());
  std::ranges::transform(points, values.begin(), value_of);
  const Rational lowest = low(std::ranges::min(values, {}, low));
  const Rational highest = high(std::ranges::min(values, {}, high));

  ideal::Solver rational = solver.over({});
  Polynomials eliminants;
  for (const FiniteSet& set : sets) {
    if (std::ranges::none_of(set.points,
                             [&](const auto& own) { return low(own.point[0]) <= highest; })) {
      continue;
    }
    ideal::Ideal flat{solver.coefficients().descended(set.ideal.order), set.ideal.generators};
    flat.generators.append(
        algebra::as_fractions(solver.coefficients().relations_in(set.ideal.order)));
    std::vector<bool> eliminated(flat.variables(), true);
    eliminated[0] = false;
    eliminants.push_back(ideal::eliminate(rational, flat, eliminated).polynomial(0));
  }
  std::vector<Algebraic> matches;
  for (const Polynomial& factor : rational.factors(eliminants)) {
    const std::vector<algebra::Solution> roots =
        solving::solve(rational, {algebra::MonomialOrder::grevlex(1), Polynomials{factor}},
                       {algebra::Points::real, precision})
            .solutions.value();
    values.resize(roots.size());
    std::ranges::transform(roots, values.begin(), value_of);
    std::ranges::sort(values, {}, low);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (low(values[i]) <= highest && high(values[i]) >= lowest) {
        matches.push_back({factor, {}});
        if (i + 1 < values.size()) {
          matches.back().past = sign * simple_between(high(values[i]), low(values[i + 1]));
        }
      }
    }
  }
  return matches.size() == 1 ? std::optional(matches[0]) : std::nullopt;
}

/// The value becomes one more variable. Roots before it do no harm: where the objective is below
/// one of those, it is below the value too.
bool is_below_somewhere(ideal::Solver& solver, const RealSet& set,
                        const algebra::Fraction& objective, int sign, const Algebraic& value) {
  const auto moved = [](const algebra::Fraction& fraction) -> algebra::Fraction {
    return {algebra::shifted(fraction.numerator, 1), algebra::shifted(fraction.denominator, 1)};
  };
  RealSet larger{{algebra::MonomialOrder::grevlex(set.equations.variables() + 1),
                  Polynomials{value.polynomial}}};
  for (const algebra::Fraction& equation : set.equations.generators.expanded()) {
    larger.equations.generators.push_back(moved(equation));
  }
  for (const algebra::Fractions& list : set.nonzero) {
    std::ranges::transform(list, std::back_inserter(larger.nonzero.emplace_back()), moved);
  }
  for (const auto& [polynomial, is_strict] : set.inequalities) {
    larger.inequalities.push_back({algebra::shifted(polynomial, 1), is_strict});
  }
  const Polynomial root = algebra::variable_alone(0);
  if (value.past) {
    const Polynomial bound = solver.arithmetic(larger.equations.order).constant(*value.past);
    larger = where_below(solver, std::move(larger), {root, {}}, sign, bound, false);
  }
  return !is_empty(solver,
                   where_below(solver, std::move(larger), moved(objective), sign, root, true));
}

}  // namespace

bool is_compact(ideal::Solver& solver, const RealSet& set) {
  RealSet closed{set.equations, {}, set.inequalities};
  std::vector<algebra::Fractions> conditions = set.nonzero;
  for (algebra::Inequality& inequality : closed.inequalities) {
    if (std::exchange(inequality.is_strict, false)) {
      conditions.push_back({{inequality.polynomial, {}}});
    }
  }
  const auto never_fails = [&](const algebra::Fractions& list) {
    RealSet edge = closed;
    edge.equations.generators.append(list);
    return is_empty(solver, edge);
  };
  return std::ranges::all_of(conditions, never_fails) && is_bounded(solver, closed);
}

// Rational bounds near the value settle most cases at a fraction of the cost of the value itself.
bool is_extreme(ideal::Solver& solver, const RealSet& set, const algebra::Fraction& objective,
                int sign, const Box& least,
                const std::function<std::vector<FiniteSet>(long)>& candidates, long precision) {
  const auto below = [&](const Rational& bound, bool is_strict) {
    return where_below(solver, set, objective, sign,
                       solver.arithmetic(set.equations.order).constant(bound), is_strict);
  };
  const algebra::Integer above = algebra::floor_of(sign * least.re + least.radius()) + 1;
  if (is_compact(solver, below(sign * above, false))) {
    return true;
  }
  if (least.exact) {
    return is_empty(solver, below(*least.exact, true));
  }
  if (!is_empty(solver, below(sign * algebra::floor_of(sign * least.re - least.radius()), true))) {
    return false;
  }
  for (;; precision *= 2) {
    if (const auto value = least_root(solver, candidates(precision), sign, precision)) {
      return !is_below_somewhere(solver, set, objective, sign, *value);
    }
  }
}

}  // namespace escalier::geometry
