#include "geometry/real_sets.hpp"

#include <deque>

#include "components/components.hpp"
#include "geometry/minors.hpp"
#include "ideal/modules.hpp"
#include "solve/points/boxes.hpp"
#include "solve/points/complex_points.hpp"

namespace escalier::geometry {
namespace {

using algebra::Polynomial;
using algebra::Polynomials;
using algebra::Variable;

bool is_same_rational_point(const algebra::Solution& a, const algebra::Solution& b) {
  return std::ranges::equal(a.point, b.point, [](const algebra::Box& x, const algebra::Box& y) {
    return x.exact && x.exact == y.exact;
  });
}

/// Whether their boxes leave it open that two points are one. Only the coordinates that tell
/// points apart are looked at.
bool could_overlap(const FiniteSet& a, const FiniteSet& b, std::size_t first) {
  const auto own = [&](algebra::Solution solution) {
    solution.point.erase(solution.point.begin(), solution.point.begin() + first);
    return solution;
  };
  return std::ranges::any_of(a.points, [&](const algebra::Solution& x) {
    return std::ranges::any_of(b.points, [&, box = own(x)](const algebra::Solution& y) {
      return solving::boxes_meet(box, own(y)) && !is_same_rational_point(x, y);
    });
  });
}

/// Goes through the strata of a set whose field is real.
class Sampler {
 public:
  Sampler(ideal::Solver& solver, const RealSet& set, std::optional<algebra::Fraction> objective,
          long precision)
      : solver_(solver),
        variables_(set.equations.variables()),
        order_(algebra::MonomialOrder::grevlex(variables_)),
        exact_(solver.arithmetic(order_)),
        objective_(std::move(objective)),
        precision_(precision),
        open_{set.equations.generators} {
    Polynomials conditions;
    for (const algebra::Fractions& list : set.nonzero) {
      const Polynomials members = solver.prepared(order_, list);
      Polynomial& condition = conditions.emplace_back();
      for (const Polynomial& member : members) {
        condition = members.size() == 1
                        ? member
                        : exact_.add(std::move(condition), exact_.multiply(member, member));
      }
    }
    for (const auto& [polynomial, is_strict] : set.inequalities) {
      inequalities_.push_back({exact_.collect(polynomial), is_strict});
      (is_strict ? conditions : walls_).push_back(inequalities_.back().polynomial);
    }
    if (std::ranges::any_of(conditions, &Polynomial::empty)) {
      open_.clear();
      solver.context().evidence->cite("exact arithmetic");
    } else {
      factors_ = solver.factors(conditions);
    }
  }

  /// The next finite set that has a point in the set. Absent after the last.
  std::optional<FiniteSet> next() {
    while (!finite_.empty() || !open_.empty()) {
      if (finite_.empty()) {
        const algebra::PolynomialList generators = std::move(open_.front());
        open_.pop_front();
        split(generators);
        continue;
      }
      const ideal::Ideal ideal = std::move(finite_.back());
      finite_.pop_back();
      if (FiniteSet found = solved(objective_ ? graph(ideal) : ideal); !found.points.empty()) {
        return found;
      }
    }
    return std::nullopt;
  }

  /// Boxes cannot show that two points are equal. So sets whose boxes meet are solved as one.
  std::vector<FiniteSet> all() {
    std::vector<FiniteSet> sets;
    while (std::optional<FiniteSet> found = next()) {
      FiniteSet& own = *found;
      const auto is_rival = [&](const FiniteSet& other) {
        return could_overlap(other, own, first());
      };
      for (auto rival = sets.begin(); (rival = std::ranges::find_if(sets, is_rival)) != sets.end();
           sets.erase(rival)) {
        const ideal::Ideal plain = without_inverses(own.ideal, first());
        own = solved(
            {plain.order, ideal::intersection(solver_, plain,
                                              without_inverses(rival->ideal, first()).generators)});
      }
      sets.push_back(std::move(own));
    }
    return sets;
  }

 private:
  /// The place of the first of the set's variables in a finite set.
  [[nodiscard]] Variable first() const { return objective_ ? 1 : 0; }

  /// Moves the field's symbols past the further variables of a larger ring.
  [[nodiscard]] Polynomial within(Variable larger, Polynomial polynomial) const {
    return algebra::renamed(std::move(polynomial), [&](Variable variable) {
      return variable < variables_ ? variable : variable + larger - variables_;
    });
  }

  [[nodiscard]] ideal::Ideal graph(const ideal::Ideal& ideal) const {
    return graph_of(solver_, ideal,
                    {within(ideal.variables(), objective_.value().numerator),
                     within(ideal.variables(), objective_.value().denominator)});
  }

  ideal::Ideal without_inverses(const ideal::Ideal& ideal, Variable first) {
    std::vector<bool> is_inverse(first + variables_, false);
    is_inverse.resize(ideal.variables(), true);
    return {algebra::MonomialOrder::grevlex(first + variables_),
            is_inverse.back() ? ideal::eliminate(solver_, ideal, is_inverse) : ideal.generators};
  }

  void split(const algebra::PolynomialList& generators) {
    for (components::Piece& piece : components::minimal_primes(solver_, {order_, generators},
                                                               components::Depth::all_but_points)) {
      if (std::ranges::count(seen_, piece) > 0) {
        continue;
      }
      if (piece.growth.dimension == 0) {
        finite_.push_back(ideal::with_inverses_last(solver_, {order_, piece.basis}, factors_));
      } else {
        explore(piece);
      }
      seen_.push_back(std::move(piece));
    }
  }

  void explore(const components::Piece& prime) {
    const ideal::Ideal stratum{order_,
                               components::few_generators(solver_, variables_, prime.basis)};
    const auto vanishing = [&](const Polynomials& list) {
      return list.empty() ? std::vector<bool>()
                          : ideal::members(solver_, stratum, algebra::as_fractions(list));
    };
    if (std::ranges::any_of(vanishing(factors_), std::identity())) {
      return;
    }
    for (std::uint32_t attempt = objective_ ? 0 : 1;; ++attempt) {
      ideal::Ideal critical = critical_points(stratum, prime.growth.dimension, attempt);
      const std::int64_t dimension = ideal::growth(solver_, critical).dimension;
      if (dimension >= prime.growth.dimension) {
        continue;
      }
      if (dimension == 0) {
        finite_.push_back(std::move(critical));
      } else if (dimension > 0) {
        open_.push_back(without_inverses(critical, 0).generators);
      }
      break;
    }
    const std::vector<bool> is_active = vanishing(walls_);
    for (std::size_t wall = 0; wall < walls_.size(); ++wall) {
      if (!is_active[wall]) {
        open_.emplace_back(stratum.generators).push_back({walls_[wall], {}});
      }
    }
  }

  /// Of the objective, and in later attempts of Hong's function, whose centre moves further out.
  /// The inverses of the factors, and of 1 + |x - c|^2, are further variables.
  [[nodiscard]] ideal::Ideal critical_points(const ideal::Ideal& stratum, std::int64_t dimension,
                                             std::uint32_t attempt) const {
    Polynomials row =
        attempt == 0 ? slopes_of(exact_, objective_.value(), variables_) : Polynomials();
    Polynomial distance = exact_.constant(1);
    for (Variable variable = 0; attempt > 0 && variable < variables_; ++variable) {
      const algebra::Integer centre = kernels::random_below(2 * attempt - 1, attempt, variable);
      row.push_back(exact_.subtract(algebra::variable_alone(variable), exact_.constant(centre)));
      distance = exact_.add(std::move(distance), exact_.multiply(row.back(), row.back()));
    }
    const bool is_routed = attempt > 0 && !factors_.empty();
    Polynomials inverted = factors_;
    inverted.insert(inverted.end(), is_routed ? 1 : 0, distance);
    ideal::Ideal critical = ideal::with_inverses_last(solver_, stratum, inverted);
    const Variable larger = critical.variables();
    const Exact exact = solver_.arithmetic(critical.order);
    std::uint64_t degree = 0;
    for (const Polynomial& factor : factors_) {
      degree += total_degree(factor, variables_);
    }
    for (Variable variable = 0; variable < variables_; ++variable) {
      Polynomial& entry = row[variable];
      entry = within(larger, std::move(entry));
      if (is_routed) {  // The derivative of the logarithm.
        entry = exact.scale(entry, -algebra::Rational(degree / 2 * 2 + 2), {{{larger - 1, 1}}});
        for (Variable i = 0; i < factors_.size(); ++i) {
          algebra::append_multiple(entry, within(larger, exact_.derivative(factors_[i], variable)),
                                   variables_ + i);
        }
      }
      entry = exact.collect(std::move(entry));
    }
    Polynomials equations = stratum.generators.numerators().expanded();
    for (Polynomial& equation : equations) {
      equation = exact.collect(within(larger, std::move(equation)));
    }
    std::vector<Polynomials> rows = jacobian(exact, equations, variables_);
    rows.insert(rows.begin(), std::move(row));
    critical.generators.append(
        minors_of(exact, rows, variables_ - dimension + 1, solver_.context().meter));
    return critical;
  }

  FiniteSet solved(ideal::Ideal ideal) {
    const Variable kept = first() + variables_;
    solving::Request request{algebra::Points::real, precision_, inequalities_};
    for (algebra::Inequality& inequality : request.inequalities) {
      inequality.polynomial = algebra::shifted(
          within(ideal.variables() - first(), std::move(inequality.polynomial)), first());
    }
    request.is_derived.resize(first(), true);
    request.is_derived.resize(kept, false);
    request.is_derived.resize(ideal.variables(), true);
    std::vector<algebra::Solution> points =
        solving::solve(solver_, ideal, request).solutions.value();
    for (algebra::Solution& point : points) {
      point.multiplicity = 1;
      point.point.erase(point.point.begin() + kept, point.point.begin() + ideal.variables());
    }
    return {std::move(ideal), std::move(points)};
  }

  ideal::Solver& solver_;
  Variable variables_;
  algebra::MonomialOrder order_;
  Exact exact_;
  std::optional<algebra::Fraction> objective_;
  long precision_;
  std::vector<algebra::Inequality> inequalities_;
  Polynomials walls_;
  Polynomials factors_;  ///< Of G, each once.
  std::deque<algebra::PolynomialList> open_;
  std::vector<ideal::Ideal> finite_;
  std::vector<components::Piece> seen_;
};

/// Calls work(solver, set), where an imaginary unit has been split off the field.
template <class Work>
auto over_real_numbers(ideal::Solver& solver, RealSet set, const Work& work) {
  const ideal::Ideal& ideal = set.equations;
  const auto form = solving::RealForm::of(solver.coefficients(), ideal.variables());
  if (!form) {
    return work(solver, set);
  }
  for (algebra::Fractions& list : set.nonzero) {
    list = form->parts(list);
  }
  form->restrict(set.inequalities);
  set.equations.generators = form->parts(algebra::as_fractions(
      solver.prepared(ideal.order, solver.cleared(ideal.generators, ideal.variables()))));
  ideal::Solver real = solver.over(form->field());
  return work(real, set);
}

bool lies_in(const RealSet& set, const std::vector<algebra::Rational>& point) {
  const auto sign = [&](const Polynomial& polynomial) {
    return sgn(value_at(polynomial, point, {}));
  };
  const auto has_nonzero = [&](const algebra::Fractions& list) {
    return std::ranges::any_of(
        list, [&](const algebra::Fraction& member) { return sign(member.numerator) != 0; });
  };
  return std::ranges::all_of(set.inequalities,
                             [&](const algebra::Inequality& inequality) {
                               return sign(inequality.polynomial) >= (inequality.is_strict ? 1 : 0);
                             }) &&
         std::ranges::all_of(set.nonzero, has_nonzero) &&
         !has_nonzero(set.equations.generators.expanded());
}

/// To as few decimal places as keep it in the set, which must be over Q.
algebra::Solution rounded_within(const RealSet& set, algebra::Solution solution) {
  constexpr long most_places = 8;
  algebra::Integer scale = 1;
  for (long places = 0; places <= std::min(most_places, solution.point[0].digits);
       ++places, scale *= 10) {
    std::vector<algebra::Rational> point;
    for (const algebra::Box& box : solution.point) {
      point.emplace_back(
          algebra::Rational(algebra::floor_of(box.re * scale + algebra::Rational(1, 2))) / scale);
    }
    if (lies_in(set, point)) {
      for (std::size_t i = 0; i < point.size(); ++i) {
        solution.point[i] = {point[i], 0, solution.point[0].digits, point[i]};
      }
      break;
    }
  }
  return solution;
}

}  // namespace

std::vector<algebra::Solution> points_of(const std::vector<FiniteSet>& sets) {
  std::vector<algebra::Solution> points;
  for (const FiniteSet& set : sets) {
    points.insert(points.end(), set.points.begin(), set.points.end());
  }
  solving::sort_solutions(points);
  points.erase(std::unique(points.begin(), points.end(), is_same_rational_point), points.end());
  return points;
}

ideal::Ideal graph_of(const ideal::Solver& solver, const ideal::Ideal& ideal,
                      const algebra::Fraction& objective) {
  ideal::Ideal graph{algebra::MonomialOrder::grevlex(ideal.variables() + 1), {}};
  for (const algebra::PolynomialView generator : ideal.generators.numerators()) {
    graph.generators.push_back({algebra::shifted(generator.expanded(), 1), {}});
  }
  const Exact exact = solver.arithmetic(ideal.order);
  Polynomial value = algebra::shifted(exact.subtract({}, exact.collect(objective.numerator)), 1);
  algebra::append_multiple(value, algebra::shifted(objective.divisor(), 1), 0);
  graph.generators.push_back({std::move(value), {}});
  return graph;
}

std::vector<algebra::Solution> real_samples(ideal::Solver& solver, const RealSet& set,
                                            long precision) {
  return over_real_numbers(solver, set, [&](ideal::Solver& real, const RealSet& own) {
    return points_of(Sampler(real, own, std::nullopt, precision).all());
  });
}

std::optional<algebra::Solution> real_point(ideal::Solver& solver, const RealSet& set,
                                            long precision) {
  return over_real_numbers(
      solver, set,
      [&](ideal::Solver& real, const RealSet& own) -> std::optional<algebra::Solution> {
        // One basis may spare a decomposition.
        if (own.equations.generators.size() > 1 && !own.nonzero.empty() &&
            ideal::is_inconsistent(real, own.equations, own.nonzero)) {
          return std::nullopt;
        }
        const std::optional<FiniteSet> found = Sampler(real, own, std::nullopt, precision).next();
        if (!found) {
          return std::nullopt;
        }
        const algebra::Solution point = points_of({*found}).back();
        return real.coefficients().is_rationals() ? rounded_within(own, point) : point;
      });
}

std::vector<FiniteSet> extreme_candidates(ideal::Solver& solver, const RealSet& set,
                                          const algebra::Fraction& objective, long precision) {
  return Sampler(solver, set, objective, precision).all();
}

}  // namespace escalier::geometry
