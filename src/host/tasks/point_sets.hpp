#pragma once

#include "escalier/tasks.hpp"
#include "geometry/real_sets.hpp"
#include "geometry/samples.hpp"
#include "io/writing/solution_sections.hpp"
#include "tasks/task.hpp"

// What the tasks that list points have in common.

namespace escalier::tasks {

using PointList = std::optional<std::vector<algebra::Solution>>;

struct PointSet {
  solving::Solved solved;
  PointList isolated;
  PointList samples;
  bool has_all_samples = false;

  bool operator==(const PointSet&) const = default;
};

void check_domain(const io::Problem& problem);
inline constexpr auto domain_words =
    std::to_array<io::Spellings>({"complex", "real", "rational", "integer", "none"});
inline constexpr io::Key<io::Choice> domain_key{
    "domain", "Which points are listed, or for prove, meant.", check_domain, domain_words};
void check_sampling(const io::Problem& problem);
inline constexpr io::Key<bool> isolated_key{
    "isolated", "List the isolated points of a set that is not finite, whatever that costs.",
    check_sampling};
inline constexpr io::Key<bool> samples_key{
    "samples", "Give points of a set that is not finite, whatever that costs.", check_sampling};

/// What a switch asks for: all or nothing if it is given, and otherwise the usual.
geometry::Effort effort_for(const io::Problem& problem, const io::Key<bool>& key,
                            geometry::Effort usual);

inline geometry::RealSet real_set_of(const Job& job) {
  return {job.ideal(), conditions_of(job.problem), job.problem.inequalities};
}

/// Of an ideal from which the conditions have been saturated out.
PointSet find_points(const Job& job, const ideal::Ideal& ideal);

/// Shows the number of solutions, and the key `solutions`. With `has_values`, the first coordinate
/// of each point is its value. The picture has `drawn` in place of the solutions, if they are not
/// listed.
void show_count_and_solutions(const io::Problem& problem, const solving::Solved& solved,
                              std::string_view what, bool has_values,
                              const std::vector<const PointList*>& drawn, io::Page& page);
void show_point_set(const io::Problem& problem, const PointSet& found, std::string_view what,
                    io::Page& page);

// The same as public values.
io::Problem problem_within(const Constraints& constraints);
Coordinate as_coordinate(const algebra::Box& box, const io::Ring& ring);
std::vector<Solution> as_solutions(const PointList& points, const io::Ring& ring);
SolutionSet as_solution_set(const PointSet& found, const Ring& ring);

}  // namespace escalier::tasks
