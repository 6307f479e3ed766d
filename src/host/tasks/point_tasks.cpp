// The tasks that list points.

#include <fmt/core.h>

#include "geometry/critical_points.hpp"
#include "io/writing/solution_sections.hpp"
#include "tasks/plane_picture.hpp"
#include "tasks/typed.hpp"

namespace escalier::tasks {
namespace {

using algebra::Points;
using solving::Solved;

void check_domain(const io::Problem& problem);
constexpr auto domain_words =
    std::to_array<io::Spellings>({"complex", "real", "rational", "integer", "none"});
constexpr io::Key<io::Choice> domain_key{"domain", "Which points are listed.", check_domain,
                                         domain_words};

Points points_asked(const io::Problem& problem) { return static_cast<Points>(problem[domain_key]); }

void check_domain(const io::Problem& problem) {
  if (points_asked(problem) == Points::real && problem.ring.coefficients.is_finite()) {
    throw InputError(
        "a finite field has no real points; without a domain, the points in the field are listed");
  }
}

std::string how_many(const algebra::Growth& growth, std::string_view what) {
  if (growth.dimension < 0) {
    return fmt::format("There are no {}.\n", what);
  }
  if (growth.dimension == 0) {
    return fmt::format(
        "Finitely many {}: {}, counted with multiplicity in the algebraic closure.\n", what,
        growth.degree.get_str());
  }
  return fmt::format(
      "Infinitely many {}: in the algebraic closure, a set of dimension {} and degree {}.\n", what,
      growth.dimension, growth.degree.get_str());
}

/// With `has_values`, the first coordinate of each point is its value.
void show_points(const io::Problem& problem, const Solved& solved, std::string_view what,
                 bool has_values, io::Page& page) {
  std::vector<io::Section> growth = io::growth_sections(solved.growth);
  page.add({growth[0].key, growth[0].json, how_many(solved.growth, what)});
  page.add({growth[1].key, growth[1].json, ""});
  page.add(io::solutions_section(solved.solutions, page.ring, has_values));
  if (solved.growth.dimension < 0) {
    page.sections.back().text = "";
  }
  page.picture = [&problem, &solved, what, has_values,
                  title = page.title]() -> std::optional<io::Picture> {
    std::optional<io::Picture> picture = plane_picture(title, problem.ring, problem.polynomials);
    if (!picture || !solved.solutions) {
      return problem.ring.size() == 2 ? picture : std::nullopt;
    }
    picture->points_label = fmt::format("real {}", what);
    for (const algebra::Solution& solution : *solved.solutions) {
      if (const auto point = std::span(solution.point).subspan(has_values ? 1 : 0); solution.real) {
        picture->points.push_back(
            {point[0].re.get_d(), point.size() > 1 ? point[1].re.get_d() : 0});
      }
    }
    return picture;
  };
}

io::ParametrizationParts parts_of(const solving::Parametrization& found, const io::Ring& ring) {
  return {found.form, found.polynomial, found.numerators, ring};
}

void show_parametrization(const io::Problem& problem, const Solved& solved, io::Page& page) {
  const auto parts = [&] { return parts_of(solved.parametrization.value(), problem.ring); };
  page.add(solved.parametrization ? io::parametrization_section(
                                        parts, problem.ring, points_asked(problem) == Points::none)
                                  : io::Section{"parametrization", "null", ""});
}

Solved solve_as_asked(const Job& job, const ideal::Ideal& ideal) {
  return solving::solve(job.solver, ideal, {points_asked(job.problem), job.precision});
}

Solved compute_solutions(const Job& job) {
  return solve_as_asked(job, ideal::where_nonzero(job.solver, job.ideal, job.problem[nonzero_key]));
}

void show_solutions(const io::Problem& problem, const Solved& solved, io::Page& page) {
  show_points(problem, solved, "solutions", false, page);
  show_parametrization(problem, solved, page);
}

constexpr TaskOf solve_task{
    {.spellings = "solve",
     .summary = "the solutions, exactly and in certified boxes",
     .may_take = {&domain_key, &nonzero_key},
     .rings = io::rings_of<RingKind::rationals, RingKind::prime_field>,
     .why_not =
         R"(points need numbers from a field; over Q, "domain": "integer" gives the integer ones)"},
    "Solutions",
    compute_solutions,
    show_solutions};

struct Singularities {
  algebra::PolynomialTable basis;
  Solved points;
  bool operator==(const Singularities&) const = default;
};

ideal::Ideal locus_of(const Job& job) {
  return ideal::where_nonzero(job.solver, geometry::singular_locus(job.solver, job.ideal),
                              job.problem[nonzero_key]);
}

Singularities compute_singularities(const Job& job) {
  const ideal::Ideal locus = locus_of(job);
  return {ideal::reduced_basis(job.solver, locus), solve_as_asked(job, locus)};
}

void show_singularities(const io::Problem& problem, const Singularities& found, io::Page& page) {
  page.add_basis(found.basis);
  show_points(problem, found.points, "singular points", false, page);
  show_parametrization(problem, found.points, page);
}

constexpr TaskOf singularities_task{
    {.spellings = "singularities singular",
     .summary = "the singular locus and its points",
     .may_take = {&domain_key, &nonzero_key},
     .rings = all_fields,
     .why_not = "the Jacobian criterion needs a field",
     .gives_basis = true,
     .result_keys = {"dimension", "degree", "solutions", "parametrization"}},
    "Singular locus",
    compute_singularities,
    show_singularities};

algebra::PolynomialTable compute_locus(const Job& job) {
  return ideal::reduced_basis(job.solver, locus_of(job));
}

/// The first half of that task. A C++ caller who wants the points calls `solve` on it.
constexpr TaskOf locus_task{singularities_task, "Singular locus", compute_locus, show_basis};

constexpr io::Key<algebra::Fraction> objective_key{"objective",
                                                   "The function whose extrema are wanted."};

geometry::Extrema compute_extrema(const Job& job) {
  return geometry::optimize(job.solver, job.ideal, job.problem[objective_key].numerator,
                            job.problem[nonzero_key], job.precision);
}

void show_extrema(const io::Problem& problem, const geometry::Extrema& extrema, io::Page& page) {
  constexpr std::string_view note =
      "The least and greatest critical values are the extrema only if the real set is compact.";
  show_points(problem, extrema.critical, "critical points", true, page);
  const std::string_view absent = extrema.critical.solutions ? "none" : "not determined";
  page.add(io::box_section("minimum", extrema.minimum, absent));
  page.add(io::box_section("maximum", extrema.maximum, absent));
  page.add({"note", io::json_string(note), fmt::format("{}\n", note)});
}

constexpr TaskOf optimize_task{
    {.spellings = "optimize optimise",
     .summary = "the real critical points of an objective, and its extrema",
     .needs = &objective_key,
     .may_take = {&nonzero_key},
     .polynomials = io::Signature::Polynomials::optional,
     .rings = io::rings_of<RingKind::rationals>,
     .why_not = "extrema need real numbers"},
    "Critical points",
    compute_extrema,
    show_extrema};

Coordinate as_coordinate(const algebra::Box& box) {
  io::SpeltBox text = io::spell(box);
  return {std::move(text.re),
          std::move(text.im),
          std::move(text.radius),
          std::move(text.exact),
          {box.re.get_d(), box.im.get_d()}};
}

std::vector<Solution> as_solutions(const Solved& solved) {
  std::vector<Solution> solutions;
  for (const algebra::Solution& solution :
       solved.solutions.value_or(std::vector<algebra::Solution>())) {
    solutions.push_back({{}, solution.real, solution.multiplicity});
    std::ranges::transform(solution.point, std::back_inserter(solutions.back().point),
                           as_coordinate);
  }
  return solutions;
}

}  // namespace

io::Signatures point_tasks() { return {&solve_task, &singularities_task, &optimize_task}; }

}  // namespace escalier::tasks

namespace escalier {

using api::Access;

Solutions solve(const Ideal& ideal, Domain domain, const Options& options) {
  io::Problem problem =
      tasks::problem_on(ideal).with(tasks::domain_key, static_cast<io::Choice>(domain));
  const solving::Solved solved = value_of(tasks::solve_task, std::move(problem), options);
  Solutions solutions{
      solved.growth.dimension, solved.growth.degree.get_str(), tasks::as_solutions(solved), {}};
  if (solved.parametrization) {
    const io::ParametrizationParts parts =
        tasks::parts_of(*solved.parametrization, Access::inner(ideal.ring()));
    const Ring line = Access::outer(parts.line);
    solutions.parametrization = {
        Access::outer(parts.form, ideal.ring()), Access::outer(parts.polynomial, line),
        Access::outer(parts.denominator, line), Access::outer(parts.numerators, line)};
  }
  return solutions;
}

Ideal singular_locus(const Ideal& variety, const Options& options) {
  return Access::outer(value_of(tasks::locus_task, tasks::problem_on(variety), options),
                       variety.ring());
}

Extrema optimize(const Polynomial& objective, const Ideal& constraints, const Options& options) {
  const algebra::Fractions generators = Access::inner(constraints);
  const algebra::Fractions function = Access::inner({objective}, constraints.ring());
  const geometry::Extrema found = value_of(
      tasks::optimize_task, tasks::problem_on(constraints).with(tasks::objective_key, function[0]),
      options, {{&generators, &function}});
  Extrema extrema{found.critical.growth.dimension, tasks::as_solutions(found.critical)};
  for (Solution& solution : extrema.points) {
    extrema.values.push_back(solution.point[0]);
    solution.point.erase(solution.point.begin());
  }
  if (found.minimum && found.maximum) {
    extrema.minimum = tasks::as_coordinate(*found.minimum);
    extrema.maximum = tasks::as_coordinate(*found.maximum);
  }
  return extrema;
}

}  // namespace escalier
