// The task `solve` with instances.

#include "tasks/families.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "instances/modular_family.hpp"
#include "instances/numeric_family.hpp"
#include "io/reading/family_reader.hpp"
#include "tasks/point_sets.hpp"

namespace escalier::tasks {
namespace {

using kernels::families::Outcome;

struct SolvedInstances {
  algebra::Integer degree;
  instances::Approximations approximations;
  std::vector<solving::Solved> exact;

  bool operator==(const SolvedInstances& other) const { return exact == other.exact; }
};

bool wants_real(const io::Problem& problem) { return domain_words[problem[domain_key]] == "real"; }

SolvedInstances solve_instances(const Job& job) {
  const io::Problem& problem = job.problem;
  if (problem[domain_key] != 0 && !wants_real(problem)) {
    throw InputError(R"(instances have the domain "complex" or "real")");
  }
  const instances::Description description = family_in(problem, job.solver.context().workers);
  const io::Instances& values = problem[io::instances_key];
  ideal::Solver solver = job.solver.over(problem.ring.coefficients.without_symbols());
  if (problem.ring.coefficients.characteristic() != 0) {
    const instances::ModularFamily family(description, solver);
    if (family.growth().dimension > 0) {
      instances::throw_for_dimension(family.growth().dimension);
    }
    return {family.growth().degree, {}, family.points(values.residues, solver)};
  }
  refuse_certainty(job.is_checked || solver.context().exact);
  const instances::NumericFamily family(description, solver);
  return {family.degree(), family.solve(values.doubles, wants_real(problem), solver.context()), {}};
}

/// For programs, and for people.
struct SpeltInstance {
  io::Texts points;
  std::string lines;
};

void add_point(SpeltInstance& instance, const io::Ring& ring,
               const std::function<std::pair<std::string, std::string>(std::size_t)>& spelt) {
  io::Texts members;
  io::Texts equations;
  for (std::size_t variable = 0; variable < ring.size(); ++variable) {
    const auto [json, text] = spelt(variable);
    members.push_back(io::json_string(ring.variables[variable]) + ": " + json);
    equations.push_back(ring.variables[variable] + " = " + text);
  }
  instance.points.push_back(fmt::format("{{{}}}", fmt::join(members, ", ")));
  instance.lines += fmt::format("{}\n", fmt::join(equations, ", "));
}

void show_approximations(const io::Problem& problem, const SolvedInstances& found, io::Page& page) {
  constexpr std::array words{"solved", "incomplete", "degenerate"};
  const auto& [numbers, residuals, outcomes] = found.approximations;
  const std::size_t degree = found.degree.get_ui();
  const std::size_t parts = wants_real(problem) ? 1 : 2;
  io::Texts lists;
  io::Texts residual_lists;
  io::Texts statuses;
  std::string text;
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    SpeltInstance instance;
    for (std::size_t k = i * degree; k < (i + 1) * degree && !std::isnan(residuals[k]); ++k) {
      const double* point = &numbers[k * problem.ring.size() * parts];
      add_point(instance, problem.ring, [&](std::size_t variable) {
        const double re = point[variable * parts];
        const double im = parts == 1 ? 0 : point[variable * parts + 1];
        return std::pair(
            fmt::format("[{}, {}]", re, im),
            fmt::format("{:.12g}", re) +
                (im == 0 ? "" : fmt::format(" {} {:.12g}i", im < 0 ? '-' : '+', std::abs(im))));
      });
    }
    lists.push_back(fmt::format("[{}]", fmt::join(instance.points, ", ")));
    residual_lists.push_back(fmt::format(
        "[{:.2g}]",
        fmt::join(std::span(residuals).subspan(i * degree, instance.points.size()), ", ")));
    statuses.emplace_back(words.at(static_cast<std::size_t>(outcomes[i])));
    text += fmt::format(
        "# Instance {}: {}{}\n{}", i,
        io::counted(instance.points.size(), parts == 1 ? "real solution" : "solution"),
        outcomes[i] == Outcome::solved ? "" : " (" + statuses.back() + ")", instance.lines);
  }
  page.is_approximate = true;
  page.add({"instances", io::json_lines(lists), std::move(text)});
  page.add({"status", io::json_strings(statuses), ""});
  page.add({"residuals", io::json_lines(residual_lists), ""});
}

void show_instances(const io::Problem& problem, const SolvedInstances& found, io::Page& page) {
  // It was counted at random values, so it is no part of a proved answer.
  if (!page.report.proved) {
    page.add(io::value_section("degree", io::json_string(found.degree.get_str()),
                               "solutions for general values", found.degree.get_str()));
  }
  if (problem.ring.coefficients.characteristic() == 0) {
    return show_approximations(problem, found, page);
  }
  io::Texts lists;
  std::string text;
  for (const solving::Solved& solved : found.exact) {
    SpeltInstance instance;
    for (const algebra::Solution& solution :
         solved.solutions.value_or(std::vector<algebra::Solution>())) {
      add_point(instance, problem.ring, [&](std::size_t variable) {
        const std::string residue = solution.point[variable].re.get_str();
        return std::pair(io::json_string(residue), residue);
      });
    }
    text += fmt::format("# Instance {}: {}\n{}", lists.size(),
                        solved.solutions ? io::counted(instance.points.size(), "solution")
                                         : "of positive dimension",
                        instance.lines);
    lists.push_back(solved.solutions ? fmt::format("[{}]", fmt::join(instance.points, ", "))
                                     : "null");
  }
  page.add({"instances", io::json_lines(lists), std::move(text)});
}

constexpr TaskOf instances_task{
    {.spellings = "solve"}, "Solutions of a family", solve_instances, show_instances};

}  // namespace

const Task& family_task() { return instances_task; }

instances::Description family_in(const io::Problem& problem, const kernels::Workers& workers) {
  if (!conditions_of(problem).empty() || !problem.inequalities.empty() ||
      problem.has(io::vectors_key)) {
    throw InputError(
        "a family takes only equations; for g != 0, add a variable t and the equation t*g = 1");
  }
  const io::Ring& ring = problem.ring;
  ring.order.require_global("a family");
  instances::Description family{
      ring.order.order,
      problem.circuit
          ? *problem.circuit
          : io::read_circuit(io::spell(problem.polynomials.expanded(), ring), ring, workers)};
  for (const algebra::Fraction& relation : problem[io::relations_key]) {
    family.relations.push_back(algebra::shifted(relation.numerator, -std::int64_t{ring.size()}));
  }
  return family;
}

void refuse_certainty(bool is_asked_for) {
  if (is_asked_for) {
    throw InputError(
        "instances in doubles are approximate, and can be neither proved nor checked; put exact "
        "values in place of the parameters");
  }
}

}  // namespace escalier::tasks
