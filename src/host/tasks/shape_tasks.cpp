// Curves and surfaces from their constructions.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "algebra/multivariate.hpp"
#include "geometry/implicit.hpp"
#include "io/writing/sections.hpp"
#include "tasks/plane_picture.hpp"
#include "tasks/typed.hpp"

namespace escalier::tasks {
namespace {

constexpr io::Key<io::RationalMap> map_key{
    "map", "In place of the polynomials, a rational function for each coordinate."};

geometry::Implicit compute_implicit(const Job& job) {
  const io::RationalMap& map = job.problem[map_key];
  return geometry::implicitize(job.solver, job.ideal().variables(), map.functions,
                               map.target.order.order);
}

void show_implicit(const io::Problem& problem, const geometry::Implicit& implicit, io::Page& page) {
  const io::Ring& target = problem[map_key].target;
  page.ring = target;
  page.add_basis(implicit.basis);
  io::Texts members;
  io::Texts lines;
  for (std::size_t i = 0; implicit.inverse && i < problem.ring.size(); ++i) {
    const std::string text = io::spell((*implicit.inverse)[i], target);
    members.push_back(fmt::format(R"("{}": "{}")", problem.ring.variables[i], text));
    lines.push_back(fmt::format("{} = {}", problem.ring.variables[i], text));
  }
  page.add({"inverse", implicit.inverse ? fmt::format("{{{}}}", fmt::join(members, ", ")) : "null",
            io::list_section("", "Inverse", lines).text});
  if (target.size() == 2) {
    page.picture = [&, title = page.title] {
      return plane_picture(title, target, algebra::as_fractions(implicit.basis.polynomials()));
    };
  }
}

constexpr TaskOf implicitize_task{{.spellings = "implicitize implicitise",
                                   .summary = "the equations of a rational map's image",
                                   .needs = &map_key,
                                   .polynomials = io::Signature::Polynomials::refused,
                                   .rings = all_fields,
                                   .why_not = "a rational map needs a field",
                                   .gives_basis = true,
                                   .result_keys = {"inverse"}},
                                  "Implicit equations",
                                  compute_implicit,
                                  show_implicit};

void check_offset(const io::Problem& problem);
constexpr io::Key<algebra::Fraction> distance_key{
    "distance", "A number, or an expression in the parameters.", check_offset};

void check_offset(const io::Problem& problem) {
  const auto is_constant = [&](const algebra::Fraction& fraction) {
    return algebra::total_degree(fraction.numerator, problem.ring.size()) == 0;
  };
  if (problem.ring.coefficients.characteristic() != 0) {
    throw InputError("distances need real numbers, and so the characteristic 0");
  }
  if (problem[distance_key].numerator.empty() || !is_constant(problem[distance_key])) {
    throw InputError("the distance must be a nonzero number, or an expression in the parameters");
  }
  if (problem.polynomials.size() != 1 || is_constant(problem.polynomials[0])) {
    throw InputError(
        "an offset is of one curve or surface, so exactly one polynomial is needed, and no "
        "constant");
  }
}

algebra::PolynomialTable compute_offset(const Job& job) {
  return geometry::offset(job.solver, job.ideal(), job.problem[distance_key]);
}

void show_offset(const io::Problem& problem, const algebra::PolynomialTable& basis,
                 io::Page& page) {
  page.add_basis(basis);
  if (problem.ring.size() != 2) {
    return;
  }
  page.picture = [&, title = page.title] {
    std::optional<io::Picture> picture =
        plane_picture(title, problem.ring, problem.polynomials.expanded());
    if (picture &&
        problem.ring.coefficients.is_rationals()) {  // Where an offset shrinks to a point too,
                                                     // every element is a multiple of its curve.
      picture->curves.push_back(
          {"offset at distance " + io::spell(problem[distance_key], problem.ring),
           algebra::common_divisor(basis.polynomials(), 2)});
    }
    return picture;
  };
}

constexpr TaskOf offset_task{
    {.spellings = "offset",
     .summary = "the parallel curve or surface at a distance",
     .needs = &distance_key,
     .rings =
         io::rings_of<RingKind::rationals, RingKind::rational_functions, RingKind::number_field>,
     .why_not = "distances need real numbers",
     .gives_basis = true},
    "Offset",
    compute_offset,
    show_offset};

}  // namespace

io::Signatures shape_tasks() { return {&implicitize_task, &offset_task}; }

}  // namespace escalier::tasks

namespace escalier {

using api::Access;

Implicitization implicitize(const std::vector<RationalFunction>& map, const Ring& target,
                            const Options& options) {
  if (map.size() != target.variables().size() ||
      Access::inner(map[0].numerator.ring()).coefficients != Access::inner(target).coefficients ||
      Access::inner(map[0].numerator.ring()).symbols() != Access::inner(target).symbols()) {
    throw InputError(
        "a map needs one function for each variable of its target, with the same field and "
        "parameters");
  }
  const Ring& source = map[0].numerator.ring();
  const io::Ring& ring = Access::inner(source);
  const algebra::Arithmetic arithmetic(ring.coefficients.numbers(),
                                       ring.coefficients.flat(ring.order.order));
  algebra::Fractions above;
  algebra::Fractions below;
  io::RationalMap inner{Access::inner(target), {}};
  for (const RationalFunction& function : map) {
    if (function.denominator.is_zero()) {
      throw InputError("a function of the map divides by zero");
    }
    const algebra::Fractions parts =
        Access::inner({function.numerator, function.denominator}, source);
    above.push_back(parts[0]);
    below.push_back(parts[1]);
    inner.functions.push_back({arithmetic.multiply(parts[0].numerator, parts[1].divisor()),
                               arithmetic.multiply(parts[0].divisor(), parts[1].numerator)});
  }
  geometry::Implicit found =
      value_of(tasks::implicitize_task, io::Problem{ring}.with(tasks::map_key, std::move(inner)),
               options, {{&above, &below}});
  Implicitization result{Access::outer(std::move(found.basis), target), {}};
  if (found.inverse) {
    result.inverse.emplace();
    for (const algebra::Fraction& function : *found.inverse) {
      const Polynomials parts =
          Access::outer(algebra::as_fractions({function.numerator, function.divisor()}), target);
      result.inverse->push_back({parts[0], parts[1]});
    }
  }
  return result;
}

Ideal offset(const Polynomial& hypersurface, const Polynomial& distance, const Options& options) {
  const Ring& ring = hypersurface.ring();
  io::Problem problem = tasks::problem_on(Ideal(ring, Polynomials{hypersurface}))
                            .with(tasks::distance_key, Access::inner({distance}, ring)[0]);
  return Access::outer(value_of(tasks::offset_task, std::move(problem), options), ring);
}

}  // namespace escalier
