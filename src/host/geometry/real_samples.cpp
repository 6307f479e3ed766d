#include "components/components.hpp"
#include "geometry/minors.hpp"
#include "geometry/samples.hpp"
#include "solve/points/complex_points.hpp"

#include "ideal/modules.hpp"
#include "solve/points/boxes.hpp"

namespace escalier::geometry {
namespace {

using algebra::Polynomial;
using algebra::Polynomials;
using algebra::Variable;

class RealSampler {
 public:
  RealSampler(ideal::Solver& solver, Variable variables, bool with_extremes)
      : solver_(solver),
        order_(algebra::MonomialOrder::grevlex(variables)),
        exact_(solver.arithmetic(order_)),
        with_extremes_(with_extremes) {}

  /// Ideals of dimension zero whose real points are enough.
  std::vector<Polynomials> finite_sets(const algebra::Fractions& generators) {
    std::vector<Polynomials> finite;
    std::vector<components::Piece> seen;
    for (std::vector<algebra::Fractions> open{generators}; !open.empty();) {
      const algebra::Fractions next = std::move(open.back());
      open.pop_back();
      for (components::Piece& piece :
           components::minimal_primes(solver_, {order_, next}, components::Depth::all_but_points)) {
        if (std::ranges::count(seen, piece) == 0) {
          piece.growth.dimension == 0 ? finite.push_back(piece.basis)
                                      : open.push_back(critical_points(piece));
          seen.push_back(std::move(piece));
        }
      }
    }
    return finite;
  }

 private:
  /// The gradient of the first variable, or of the distance from a centre that moves further out.
  [[nodiscard]] Polynomials direction(std::uint32_t attempt) const {
    Polynomials row(order_.variables());
    if (attempt == 0) {
      row[0] = exact_.constant(1);
    }
    for (Variable variable = 0; attempt > 0 && variable < row.size(); ++variable) {
      const algebra::Integer centre = kernels::random_below(2 * attempt - 1, attempt, variable);
      row[variable] = exact_.subtract(algebra::variable_alone(variable), exact_.constant(centre));
    }
    return row;
  }

  algebra::Fractions critical_points(const components::Piece& prime) {
    const Variable variables = order_.variables();
    const Polynomials equations = components::few_generators(solver_, variables, prime.basis);
    std::vector<Polynomials> rows = jacobian(exact_, equations, variables);
    for (std::uint32_t attempt = with_extremes_ ? 0 : 1;; ++attempt) {
      rows.insert(rows.begin(), direction(attempt));
      ideal::Ideal critical{order_, minors_of(exact_, rows, variables - prime.growth.dimension + 1,
                                              solver_.context().meter)};
      rows.erase(rows.begin());
      critical.generators.append(algebra::as_fractions(equations));
      if (ideal::growth(solver_, critical).dimension < prime.growth.dimension) {
        return critical.generators.expanded();
      }
    }
  }

  ideal::Solver& solver_;
  algebra::MonomialOrder order_;
  Exact exact_;
  bool with_extremes_;
};

/// Finitely many points, and the real ones among them in boxes that do not meet.
struct FiniteSet {
  ideal::Ideal ideal;
  std::vector<algebra::Solution> points;
};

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

}  // namespace

std::vector<algebra::Solution> real_samples(ideal::Solver& solver, const ideal::Ideal& ideal,
                                            std::vector<algebra::Fractions> nonzero, long precision,
                                            bool with_extremes) {
  if (const auto form = solving::RealForm::of(solver.coefficients(), ideal.variables())) {
    for (algebra::Fractions& list : nonzero) {
      list = form->parts(list);
    }
    ideal::Solver real = solver.over(form->field());
    const Polynomials reduced =
        solver.prepared(ideal.order, solver.cleared(ideal.generators, ideal.variables()));
    return real_samples(real, {ideal.order, form->parts(algebra::as_fractions(reduced))}, nonzero,
                        precision, with_extremes);
  }
  const Exact exact = solver.arithmetic(ideal.order);
  Polynomials conditions;
  for (const algebra::Fractions& list : nonzero) {
    const Polynomials members = solver.prepared(ideal.order, list);
    Polynomial& condition = conditions.emplace_back();
    for (const Polynomial& member : members) {
      condition = members.size() == 1
                      ? member
                      : exact.add(std::move(condition), exact.multiply(member, member));
    }
  }
  const ideal::Ideal closed = ideal::with_inverses_last(solver, ideal, conditions);
  solving::Request request{algebra::Points::real, precision};
  request.is_derived.resize(ideal.variables());
  request.is_derived.resize(closed.variables(), true);
  request.is_derived[0] = with_extremes;
  const auto solved = [&](ideal::Ideal finite) {
    std::vector<algebra::Solution> points =
        solving::solve(solver, finite, request).solutions.value();
    for (algebra::Solution& point : points) {
      point.multiplicity = 1;
      point.point.erase(point.point.begin() + ideal.variables(),
                        point.point.begin() + closed.variables());
    }
    return FiniteSet{std::move(finite), std::move(points)};
  };
  // Boxes cannot show that two points are equal. So sets whose boxes meet are solved as one.
  std::vector<FiniteSet> sets;
  for (Polynomials& basis : RealSampler(solver, closed.variables(), with_extremes)
                                .finite_sets(closed.generators.expanded())) {
    FiniteSet next = solved({closed.order, std::move(basis)});
    const auto is_rival = [&](const FiniteSet& other) {
      return could_overlap(other, next, with_extremes ? 1 : 0);
    };
    for (auto rival = sets.begin(); (rival = std::ranges::find_if(sets, is_rival)) != sets.end();
         sets.erase(rival)) {
      next =
          solved({closed.order, ideal::intersection(solver, next.ideal, rival->ideal.generators)});
    }
    sets.push_back(std::move(next));
  }
  std::vector<algebra::Solution> samples;
  for (FiniteSet& set : sets) {
    std::ranges::move(set.points, std::back_inserter(samples));
  }
  solving::sort_solutions(samples);
  samples.erase(std::unique(samples.begin(), samples.end(), is_same_rational_point), samples.end());
  return samples;
}

}  // namespace escalier::geometry
