// The invariants of a singular point of a hypersurface.

#include <fmt/format.h>

#include "geometry/milnor.hpp"
#include "io/writing/sections.hpp"
#include "tasks/typed.hpp"

namespace escalier::tasks {
namespace {

void check_point(const io::Problem& problem);
constexpr io::Key<io::Point> at_key{"at", "A point, in place of the origin.", check_point};

void check_point(const io::Problem& problem) {
  const algebra::Fractions& point = problem[at_key].coordinates;
  for (std::size_t i = 0; i < point.size(); ++i) {
    if (algebra::total_degree(point[i].numerator, problem.ring.size()) > 0) {
      throw InputError(
          fmt::format("coordinate {} must be a constant, but holds a variable", i + 1));
    }
  }
  if (problem.has(at_key) && point.size() != problem.ring.size()) {
    throw InputError(fmt::format("expected {}, one for each variable, but there are {}",
                                 io::counted(problem.ring.size(), "coordinate"), point.size()));
  }
}

geometry::MilnorNumbers compute_milnor(const Job& job) {
  if (job.problem.polynomials.size() != 1) {
    throw InputError(fmt::format(
        R"(the task "milnor" takes exactly one polynomial, but there are {}; for an ideal's )"
        R"(multiplicity at the origin, run "describe" in the order negdegrevlex)",
        job.problem.polynomials.size()));
  }
  return geometry::milnor_numbers(job.solver, job.ideal(), job.problem[at_key].coordinates);
}

void show_milnor(const io::Problem& problem, const geometry::MilnorNumbers& found, io::Page& page) {
  page.title += problem.has(at_key) ? " at the point" : " at the origin";
  page.has_conditions = true;
  const auto add = [&](std::string key, std::string_view label,
                       const std::optional<algebra::Integer>& number) {
    page.add(io::value_section(std::move(key), number ? number->get_str() : "null", label,
                               number ? number->get_str() : "infinite; the point is not isolated"));
  };
  add("milnor", "Milnor number", found.milnor);
  add("tjurina", "Tjurina number", found.tjurina);
}

constexpr TaskOf milnor_task{{.spellings = "milnor tjurina",
                              .summary = "the Milnor and Tjurina numbers of a singular point",
                              .may_take = {&at_key},
                              .rings = all_fields,
                              .why_not = "these numbers are dimensions over a field",
                              .takes_local_orders = true},
                             "The singularity",
                             compute_milnor,
                             show_milnor};

}  // namespace

io::Signatures milnor_tasks() { return {&milnor_task}; }

}  // namespace escalier::tasks

namespace escalier {

MilnorNumbers milnor(const Polynomial& polynomial, const Polynomials& at, const Options& options) {
  io::Problem problem = tasks::problem_on(Ideal(polynomial.ring(), Polynomials{polynomial}));
  if (!at.empty()) {
    problem = std::move(problem).with(tasks::at_key, {api::Access::inner(at, polynomial.ring())});
  }
  const geometry::MilnorNumbers found = value_of(tasks::milnor_task, std::move(problem), options);
  const auto decimal = [](const std::optional<algebra::Integer>& number) {
    return number ? std::optional(number->get_str()) : std::nullopt;
  };
  return {decimal(found.milnor), decimal(found.tjurina)};
}

}  // namespace escalier
