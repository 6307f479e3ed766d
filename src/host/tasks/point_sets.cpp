#include "tasks/point_sets.hpp"

#include <fmt/format.h>

#include "algebra/finite_field.hpp"
#include "components/components.hpp"
#include "io/reading/polynomial_reader.hpp"
#include "tasks/plane_picture.hpp"
#include "tasks/typed.hpp"

namespace escalier::tasks {
namespace {

using algebra::Points;
using geometry::Effort;

Points points_asked(const io::Problem& problem) { return static_cast<Points>(problem[domain_key]); }

std::string how_many(const algebra::Growth& growth, std::string_view what, bool has_inequalities) {
  if (growth.dimension < 0) {
    return fmt::format("There are no {}.\n", what);
  }
  if (growth.dimension == 0) {
    return fmt::format(
        "Finitely many {}: {}, counted with multiplicity in the algebraic closure.\n", what,
        growth.degree.get_str());
  }
  if (has_inequalities) {
    return fmt::format(
        "Before the inequalities, the {} form a set of dimension {} and degree {} in the algebraic "
        "closure.\n",
        what, growth.dimension, growth.degree.get_str());
  }
  return fmt::format(
      "Infinitely many {}: in the algebraic closure, a set of dimension {} and degree {}.\n", what,
      growth.dimension, growth.degree.get_str());
}

std::optional<io::ParametrizationParts> parts_of(const solving::Solved& solved,
                                                 const io::Ring& ring) {
  if (const auto& found = solved.parametrization) {
    return io::ParametrizationParts(found->form, found->polynomial, found->numerators, ring);
  }
  if (const auto& found = solved.with_parameters) {
    return io::ParametrizationParts(found->form, found->polynomial, found->numerators, ring);
  }
  return std::nullopt;
}

bool is_small_field(const algebra::CoefficientRing& field) {
  return field.is_finite() && algebra::FiniteField::of(field).place_value(field.degree()) <= 1000;
}

void find_samples(const Job& job, const ideal::Ideal& ideal, PointSet& found) {
  const algebra::CoefficientRing& field = job.solver.coefficients();
  const bool is_usual = is_small_field(field) && found.solved.growth.dimension > 0 &&
                        points_asked(job.problem) != Points::none;
  const Effort effort =
      effort_for(job.problem, samples_key, is_usual ? Effort::within_budget : Effort::none);
  const io::Conditions nonzero = conditions_of(job.problem);
  if (!field.is_finite()) {
    if (effort != Effort::none && !job.problem.inequalities.empty() &&
        found.solved.growth.dimension <= 0) {
      found.samples =
          solving::solve(job.solver, ideal, {Points::real, job.precision, job.problem.inequalities})
              .solutions;
    } else if (effort != Effort::none) {
      found.samples = geometry::real_samples(job.solver, {ideal, nonzero, job.problem.inequalities},
                                             job.precision);
    }
  } else if (auto points = geometry::with_effort(
                 job.solver, effort, geometry::usual_budget, [&](ideal::Solver& solver) {
                   return geometry::field_points(solver, ideal, nonzero);
                 })) {
    found.samples = std::move(points->points);
    found.has_all_samples = points->is_complete;
  }
}

/// Says how to ask for a list that is missing.
io::Section list_or_advice(const io::Problem& problem, const io::Key<bool>& key,
                           std::string_view label, const PointList& points,
                           std::string_view advice) {
  io::Section section = io::solutions_section(std::string(key.name), label, points, problem.ring);
  if (!points && !problem.has(key) && problem.ring.parameters.empty() &&
      points_asked(problem) != Points::none) {
    section.text = fmt::format("For {}, add \"{}\": true.\n", advice, key.name);
  }
  return section;
}

}  // namespace

void check_domain(const io::Problem& problem) {
  if (problem.task == "prove" && points_asked(problem) == Points::real &&
      !problem.ring.parameters.empty()) {
    throw InputError("over the reals, a statement has no parameters; list them as variables");
  }
  if (points_asked(problem) == Points::real && problem.ring.coefficients.is_finite()) {
    throw InputError(
        "a finite field has no real points; without a domain, the points in the field are listed");
  }
}

void check_sampling(const io::Problem& problem) {
  if (!problem.ring.parameters.empty() && (problem[isolated_key] || problem[samples_key])) {
    throw InputError(
        R"(points are listed only without parameters; the task "decompose" takes them)");
  }
}

Effort effort_for(const io::Problem& problem, const io::Key<bool>& key, Effort usual) {
  return !problem.has(key) ? usual : problem[key] ? Effort::unlimited : Effort::none;
}

PointSet find_points(const Job& job, const ideal::Ideal& ideal) {
  const solving::Request request{points_asked(job.problem), job.precision,
                                 job.problem.inequalities};
  PointSet found{solving::solve(job.solver, ideal, request)};
  if (found.solved.growth.dimension < 0 ||
      (request.points == Points::real && found.solved.solutions &&
       found.solved.solutions->empty())) {
    job.warn_of_rounding();
  }
  if (job.solver.coefficients().parameters() > 0) {
    return found;
  }
  if (found.solved.growth.dimension <= 0) {
    found.isolated = job.problem[isolated_key] ? found.solved.solutions : std::nullopt;
  } else if (request.points != Points::none) {
    // Inequalities can isolate other points than these, so with any they must be asked for.
    const Effort usual = request.inequalities.empty() ? Effort::within_budget : Effort::none;
    found.isolated = geometry::with_effort(
        job.solver, effort_for(job.problem, isolated_key, usual), geometry::usual_budget,
        [&](ideal::Solver& solver) {
          return solving::solve(solver, components::isolated_part(solver, ideal), request)
              .solutions.value();
        });
  }
  find_samples(job, ideal, found);
  return found;
}

void show_count_and_solutions(const io::Problem& problem, const solving::Solved& solved,
                              std::string_view what, bool has_values,
                              const std::vector<const PointList*>& drawn, io::Page& page) {
  std::vector<io::Section> growth = io::growth_sections(solved.growth);
  page.add({growth[0].key, growth[0].json,
            how_many(solved.growth, what, !problem.inequalities.empty())});
  page.add({growth[1].key, growth[1].json, ""});
  page.add(
      io::solutions_section("solutions", "points listed", solved.solutions, page.ring, has_values));
  if (solved.growth.dimension < 0) {
    page.sections.back().text = "";
  }
  page.picture = [&problem, lists = solved.solutions ? std::vector{&solved.solutions} : drawn, what,
                  has_values, title = page.title]() -> std::optional<io::Picture> {
    std::optional<io::Picture> picture =
        plane_picture(title, problem.ring, problem.polynomials.expanded());
    for (const PointList* list : lists) {
      if (!picture || !*list) {
        continue;
      }
      picture->points_label = fmt::format("real {}", what);
      for (const algebra::Solution& solution : **list) {
        if (const auto point = std::span(solution.point).subspan(has_values ? 1 : 0);
            solution.real) {
          picture->points.push_back(
              {point[0].re.get_d(), point.size() > 1 ? point[1].re.get_d() : 0});
        }
      }
    }
    return picture && (problem.ring.size() == 2 || !picture->points_label.empty()) ? picture
                                                                                   : std::nullopt;
  };
}

void show_point_set(const io::Problem& problem, const PointSet& found, std::string_view what,
                    io::Page& page) {
  const solving::Solved& solved = found.solved;
  const bool is_finite_field = problem.ring.coefficients.is_finite();
  show_count_and_solutions(problem, solved, what, false, {&found.isolated, &found.samples}, page);
  if (solved.growth.dimension > 0 || found.isolated) {
    page.add(list_or_advice(problem, isolated_key, "isolated points", found.isolated,
                            problem.inequalities.empty() ? "the isolated points"
                                                         : "the isolated points of the equations"));
  }
  if (solved.growth.dimension > 0 || found.samples) {
    page.add(list_or_advice(
        problem, samples_key,
        !is_finite_field        ? "sample points"
        : found.has_all_samples ? "all points in the field"
                                : "some points in the field",
        found.samples,
        is_finite_field ? "points in the field" : "a real point on each connected component"));
    if (is_finite_field) {
      page.add({"samples_complete",
                !found.samples          ? "null"
                : found.has_all_samples ? "true"
                                        : "false",
                ""});
    }
  }
  page.has_conditions = page.has_conditions || !problem.ring.parameters.empty();
  page.add(solved.parametrization || solved.with_parameters
               ? io::parametrization_section([&] { return parts_of(solved, problem.ring).value(); },
                                             !solved.solutions)
               : io::Section{"parametrization", "null", ""});
}

io::Problem problem_within(const Constraints& constraints) {
  const Ring& ring = constraints.equations.ring();
  io::Conditions conditions;
  for (const Polynomials& list : constraints.nonzero) {
    conditions.push_back(Access::inner(list, ring));
  }
  io::Problem problem = problem_on(constraints.equations).with(nonzero_key, std::move(conditions));
  for (const Polynomials* list : {&constraints.positive, &constraints.nonnegative}) {
    for (algebra::Fraction& member : Access::inner(*list, ring)) {
      problem.inequalities.push_back({std::move(member.numerator), list == &constraints.positive});
    }
  }
  if (!problem.inequalities.empty()) {
    io::require_real_numbers(problem.ring);
  }
  return problem;
}

Coordinate as_coordinate(const algebra::Box& box, const io::Ring& ring) {
  io::SpeltBox text = io::spell(box, ring);
  return {std::move(text.re),
          std::move(text.im),
          std::move(text.radius),
          std::move(text.exact),
          {box.re.get_d(), box.im.get_d()}};
}

std::vector<Solution> as_solutions(const PointList& points, const io::Ring& ring) {
  std::vector<Solution> solutions;
  for (const algebra::Solution& solution : points.value_or(std::vector<algebra::Solution>())) {
    solutions.push_back({{}, solution.real, solution.multiplicity});
    for (const algebra::Box& box : solution.point) {
      solutions.back().point.push_back(as_coordinate(box, ring));
    }
  }
  return solutions;
}

SolutionSet as_solution_set(const PointSet& found, const Ring& ring) {
  const io::Ring& inner = Access::inner(ring);
  const solving::Solved& solved = found.solved;
  const auto listed = [&](const PointList& points) {
    return points ? std::optional(as_solutions(points, inner)) : std::nullopt;
  };
  SolutionSet set{{solved.growth.dimension,
                   solved.growth.degree.get_str(),
                   as_solutions(solved.solutions, inner),
                   {}},
                  listed(found.isolated),
                  listed(found.samples),
                  found.has_all_samples};
  if (const std::optional<io::ParametrizationParts> parts = parts_of(solved, inner)) {
    const Ring line = Access::outer(parts->line);
    set.parametrization = {Access::outer(parts->form, Access::outer(parts->space)),
                           Access::outer(parts->polynomial, line),
                           Access::outer(parts->denominator, line),
                           Access::outer(parts->numerators, line)};
  }
  return set;
}

}  // namespace escalier::tasks
