// The tasks that list points.

#include <fmt/format.h>

#include "geometry/critical_points.hpp"
#include "geometry/extrema.hpp"
#include "tasks/point_sets.hpp"
#include "tasks/typed.hpp"

namespace escalier::tasks {
namespace {

PointSet compute_solutions(const Job& job) {
  return find_points(job,
                     ideal::where_nonzero(job.solver, job.ideal(), conditions_of(job.problem)));
}

void show_solutions(const io::Problem& problem, const PointSet& found, io::Page& page) {
  show_point_set(problem, found, "solutions", page);
}

constexpr TaskOf solve_task{
    {.spellings = "solve",
     .summary = "the solutions, exactly and in certified boxes",
     .may_take = {&domain_key, &nonzero_key, &isolated_key, &samples_key, &io::instances_key,
                  &io::relations_key},
     .takes_relations = true,
     .rings = all_fields,
     .why_not =
         R"(points need numbers from a field; over Q, "domain": "integer" gives the integer ones)"},
    "Solutions",
    compute_solutions,
    show_solutions};

struct Singularities {
  algebra::PolynomialTable basis;
  PointSet points;
  bool operator==(const Singularities&) const = default;
};

ideal::Ideal locus_of(const Job& job) {
  return ideal::where_nonzero(job.solver, geometry::singular_locus(job.solver, job.ideal()),
                              conditions_of(job.problem));
}

Singularities compute_singularities(const Job& job) {
  const ideal::Ideal locus = locus_of(job);
  return {ideal::reduced_basis(job.solver, locus), find_points(job, locus)};
}

void show_singularities(const io::Problem& problem, const Singularities& found, io::Page& page) {
  page.add_basis(found.basis);
  show_point_set(problem, found.points, "singular points", page);
}

constexpr TaskOf singularities_task{
    {.spellings = "singularities singular singular_points",
     .summary = "the singular locus and its points",
     .may_take = {&domain_key, &nonzero_key, &isolated_key, &samples_key},
     .takes_relations = true,
     .rings = all_fields,
     .why_not = "the Jacobian criterion needs a field",
     .gives_basis = true,
     .result_keys = {"dimension", "degree", "solutions", "parametrization", "samples_complete"}},
    "Singular locus",
    compute_singularities,
    show_singularities};

algebra::PolynomialTable compute_locus(const Job& job) {
  return ideal::reduced_basis(job.solver, locus_of(job));
}

/// The first half of that task.
constexpr TaskOf locus_task{singularities_task, "Singular locus", compute_locus, show_basis};

void check_objective(const io::Problem& problem) {
  const algebra::CoefficientRing& field = problem.ring.coefficients;
  if (field.generators() > 0 && (field.radicands().empty() || field.radicands()[0] < 0)) {
    throw InputError("extrema need real coefficients: rationals, or square roots of positive ones");
  }
}

constexpr io::Key<algebra::Fraction> objective_key{
    "objective", "The function whose extrema are wanted.", check_objective};

geometry::Extrema compute_extrema(const Job& job) {
  geometry::Extrema extrema =
      geometry::optimize(job.solver, real_set_of(job), job.problem[objective_key], job.precision,
                         effort_for(job.problem, samples_key, geometry::Effort::within_budget));
  if (extrema.critical.growth.dimension < 0) {
    job.warn_of_rounding();
  }
  return extrema;
}

void show_extremum(const std::string& key, const geometry::Extremum& extremum, io::Page& page) {
  page.add(io::box_section(
      key, extremum.value,
      extremum.is_attained ? "none (not attained)" : R"(not determined; add "samples": true)"));
  page.add(
      {"has_" + key, extremum.is_attained ? fmt::to_string(*extremum.is_attained) : "null", ""});
}

void show_extrema(const io::Problem& problem, const geometry::Extrema& extrema, io::Page& page) {
  show_count_and_solutions(problem, extrema.critical, "critical points", true, {&extrema.samples},
                           page);
  if (!extrema.critical.solutions) {
    page.add(io::solutions_section("samples", "sample points", extrema.samples, page.ring, true));
  }
  show_extremum("minimum", extrema.minimum, page);
  show_extremum("maximum", extrema.maximum, page);
  // Programs may read this key, which speaks of the values that are listed with the points.
  page.add({"note",
            io::json_string("The least and greatest critical values are the extrema only if the "
                            "real set is compact."),
            ""});
}

constexpr TaskOf optimize_task{
    {.spellings = "optimize optimise",
     .summary = "the real critical points of an objective, and its extrema",
     .needs = &objective_key,
     .may_take = {&nonzero_key, &samples_key},
     .polynomials = io::Signature::Polynomials::optional,
     .takes_relations = true,
     .rings = io::rings_of<RingKind::rationals, RingKind::number_field>,
     .why_not = "extrema need real numbers"},
    "Critical points",
    compute_extrema,
    show_extrema};

io::Problem problem_of(const Constraints& constraints, const Search& search) {
  io::Problem problem =
      problem_within(constraints).with(domain_key, static_cast<io::Choice>(search.domain));
  if (search.isolated) {
    problem = std::move(problem).with(isolated_key, *search.isolated);
  }
  return search.samples ? std::move(problem).with(samples_key, *search.samples)
                        : std::move(problem);
}

Extrema extrema_of(io::Problem problem, const Options& options, const Extras& extras) {
  const io::Ring ring = problem.ring;
  const geometry::Extrema found = value_of(optimize_task, std::move(problem), options, extras);
  Extrema extrema{found.critical.growth.dimension,
                  as_solutions(found.samples ? found.samples : found.critical.solutions, ring)};
  for (Solution& solution : extrema.points) {
    extrema.values.push_back(solution.point[0]);
    solution.point.erase(solution.point.begin());
  }
  const auto value = [&](const geometry::Extremum& extremum) {
    return extremum.value ? std::optional(as_coordinate(*extremum.value, ring)) : std::nullopt;
  };
  extrema.minimum = value(found.minimum);
  extrema.maximum = value(found.maximum);
  extrema.has_minimum = found.minimum.is_attained;
  extrema.has_maximum = found.maximum.is_attained;
  return extrema;
}

}  // namespace

io::Signatures point_tasks() { return {&solve_task, &singularities_task, &optimize_task}; }

}  // namespace escalier::tasks

namespace escalier {

using api::Access;

Solutions solve(const Ideal& ideal, Domain domain, const Options& options) {
  return solve(Constraints{ideal}, {domain, false, false}, options);
}

SolutionSet solve(const Constraints& constraints, const Search& search, const Options& options) {
  return tasks::as_solution_set(
      value_of(tasks::solve_task, tasks::problem_of(constraints, search), options),
      constraints.equations.ring());
}

Ideal singular_locus(const Ideal& variety, const Options& options) {
  return Access::outer(value_of(tasks::locus_task, tasks::problem_on(variety), options),
                       variety.ring());
}

SolutionSet singular_points(const Constraints& constraints, const Search& search,
                            const Options& options) {
  return tasks::as_solution_set(
      value_of(tasks::singularities_task, tasks::problem_of(constraints, search), options).points,
      constraints.equations.ring());
}

Extrema optimize(const Polynomial& objective, const Ideal& constraints, const Options& options) {
  const algebra::Fractions generators = Access::inner(constraints).expanded();
  const algebra::Fractions function = Access::inner({objective}, constraints.ring());
  return tasks::extrema_of(tasks::problem_on(constraints).with(tasks::objective_key, function[0]),
                           options, {{&generators, &function}});
}

Extrema optimize(const RationalFunction& objective, const Constraints& constraints,
                 const Options& options) {
  if (objective.denominator.is_zero()) {
    throw InputError("the objective divides by zero");
  }
  const algebra::Fractions parts =
      Access::inner({objective.numerator, objective.denominator}, constraints.equations.ring());
  io::Problem problem = tasks::problem_within(constraints)
                            .with(tasks::objective_key, {parts[0].numerator, parts[1].numerator})
                            .with(tasks::samples_key, true);
  problem.nonzero.push_back(parts[1].numerator);
  return tasks::extrema_of(std::move(problem), options, {});
}

}  // namespace escalier
