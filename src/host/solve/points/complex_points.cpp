#include "solve/points/complex_points.hpp"

#include "escalier/errors.hpp"
#include "solve/points/boxes.hpp"

namespace escalier::solving {
namespace {

using algebra::Box;
using algebra::Variable;

/// A coordinate that is not zero has a box that leaves zero out, and one that is, is exact.
int sign_of(const Box& box) { return sgn(box.exact.value_or(box.re)); }

/// Each inequality's polynomial becomes one more coordinate, so that its sign is decided exactly.
std::optional<std::vector<Solution>> flat_points(ideal::Solver& solver, const ideal::Ideal& ideal,
                                                 std::size_t degree, Request request,
                                                 std::optional<Parametrization>& parametrization) {
  const algebra::CoefficientRing& field = solver.coefficients();
  const auto carried = static_cast<Variable>(request.inequalities.size());
  algebra::Polynomials generators = solver.cleared(ideal.generators, ideal.variables());
  std::ranges::move(field.relations_in(ideal.order), std::back_inserter(generators));
  ideal::Ideal flat{
      algebra::MonomialOrder::grevlex(carried + ideal.variables() + field.generators()), {}};
  for (algebra::Polynomial& generator : generators) {
    flat.generators.push_back({algebra::shifted(std::move(generator), carried), {}});
  }
  for (Variable i = 0; i < carried; ++i) {
    algebra::Polynomial value = algebra::shifted(request.inequalities[i].polynomial, carried);
    value.push_back({{{i, 1}}, -1});
    flat.generators.push_back({std::move(value), {}});
  }
  request.is_derived.insert(request.is_derived.begin(), carried, true);
  ideal::Solver rational = solver.over({});
  Parametrization& found = parametrization.emplace(
      rational_parametrization(rational, flat, degree * field.degree(), carried));
  std::optional<std::vector<Solution>> solutions;
  if (request.points != Points::none) {
    solutions = solver.context().times->measure(
        kernels::Phase::roots, [&] { return enclose_solutions(found, request, solver.context()); });
    const std::size_t roots = field.radicands().size();
    std::erase_if(*solutions, [&](const Solution& solution) {
      for (std::size_t i = 0; i < roots; ++i) {
        const Box& root = solution.point[carried + ideal.variables() + i];
        if ((field.radicands()[i] < 0 ? root.im : root.re) < 0) {
          return true;
        }
      }
      return !std::ranges::equal(request.inequalities, std::span(solution.point).first(carried),
                                 [](const algebra::Inequality& inequality, const Box& value) {
                                   return sign_of(value) >= (inequality.is_strict ? 1 : 0);
                                 });
    });
    for (Solution& solution : *solutions) {
      solution.point = {solution.point.begin() + carried,
                        solution.point.end() - static_cast<std::ptrdiff_t>(roots)};
    }
  }
  found.form.erase(found.form.begin(), found.form.begin() + carried);
  found.numerators.erase(found.numerators.begin(), found.numerators.begin() + carried);
  return solutions;
}

/// No flat point is real, since the root is not. So the real points are found from the real and
/// imaginary parts of the equations. Each of those lies in one of the boxes, which do not meet.
void mark_real_points(ideal::Solver& solver, const ideal::Ideal& ideal, const RealForm& form,
                      Request request, std::vector<Solution>& solutions) {
  form.restrict(request.inequalities);
  ideal::Solver real = solver.over(form.field());
  request.points = Points::real;
  for (std::vector<Solution> marked;; request.precision *= 2) {
    marked = solutions;
    const std::vector<Solution> found =
        solve(real, {ideal.order, form.parts(ideal.generators.expanded())}, request)
            .solutions.value();
    if (std::ranges::all_of(found, [&](const Solution& point) {
          const auto meets = [&](const Solution& other) { return boxes_meet(point, other); };
          const auto place = std::ranges::find_if(solutions, meets);
          marked.at(place - solutions.begin()).real = true;
          return std::ranges::count_if(solutions, meets) == 1;
        })) {
      solutions = std::move(marked);
      return;
    }
  }
}

}  // namespace

std::optional<RealForm> RealForm::of(const algebra::CoefficientRing& field, Variable variables) {
  const std::vector<Integer>& radicands = field.radicands();
  if (radicands.empty() || radicands[0] > 0) {
    return std::nullopt;
  }
  RealForm form;
  form.field_ =
      field.without_generators().with_square_roots({radicands.begin() + 1, radicands.end()});
  form.root_ = variables;
  return form;
}

algebra::Fractions RealForm::parts(const algebra::Fractions& polynomials) const {
  algebra::Fractions all(2 * polynomials.size());
  for (std::size_t i = 0; i < polynomials.size(); ++i) {
    for (algebra::Term term : polynomials[i].numerator) {
      const algebra::Exponent exponent = algebra::exponent_of(term.monomial, root_);
      std::erase_if(term.monomial, [&](algebra::Power power) { return power.variable == root_; });
      std::ranges::for_each(term.monomial, [&](algebra::Power& power) {
        power.variable -= power.variable > root_ ? 1 : 0;
      });
      all.at(2 * i + exponent).numerator.push_back(std::move(term));
    }
  }
  return all;
}

void RealForm::restrict(std::vector<algebra::Inequality>& inequalities) const {
  for (algebra::Inequality& inequality : inequalities) {
    const algebra::Fractions both = parts({{inequality.polynomial, {}}});
    if (!both[1].numerator.empty()) {
      throw InputError("an inequality needs real coefficients");
    }
    inequality.polynomial = both[0].numerator;
  }
}

void find_complex_points(ideal::Solver& solver, const ideal::Ideal& ideal, const Request& request,
                         Solved& solved) {
  const std::optional<RealForm> form = RealForm::of(solver.coefficients(), ideal.variables());
  const bool wants_rational =
      request.points == Points::rational || request.points == Points::integer;
  const bool wants_real = request.points == Points::real || !request.inequalities.empty();
  Request inner = request;
  if (request.points != Points::none) {
    const bool is_plain = solver.coefficients().is_rationals();
    inner.points = form || (wants_rational && !is_plain && !wants_real) ? Points::complex
                   : wants_real                                         ? Points::real
                                                                        : request.points;
  }
  inner.inequalities.resize(form ? 0 : inner.inequalities.size());
  solved.solutions =
      flat_points(solver, ideal, solved.growth.degree.get_ui(), inner, solved.parametrization);
  if (!solved.solutions) {
    return;
  }
  if (form) {
    const algebra::Fractions reduced = algebra::as_fractions(
        solver.prepared(ideal.order, solver.cleared(ideal.generators, ideal.variables())));
    mark_real_points(solver, {ideal.order, reduced}, *form, request, *solved.solutions);
  }
  std::erase_if(*solved.solutions, [&](const Solution& solution) {
    const auto is_wanted = [&](const Box& box) {
      return box.exact && (request.points == Points::rational || box.exact->get_den() == 1);
    };
    return (wants_real && !solution.real) ||
           (wants_rational &&
            !std::ranges::all_of(std::span(solution.point).first(ideal.variables()), is_wanted));
  });
}

}  // namespace escalier::solving
