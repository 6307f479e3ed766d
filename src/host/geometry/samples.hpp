#pragma once

#include "escalier/errors.hpp"
#include "solve/points/solutions.hpp"

// Some points of a set that is not finite.

namespace escalier::geometry {

enum class Effort : std::uint8_t { none, within_budget, unlimited };

/// The budget, on a `Meter`, of a search that the user did not ask for: a few tenths of a second.
inline constexpr std::uint64_t usual_budget = 10'000'000;

/// Absent without effort, or if the budget runs out.
template <class Work>
auto with_effort(ideal::Solver& solver, Effort effort, std::uint64_t budget, const Work& work)
    -> std::optional<decltype(work(solver))> {
  if (effort != Effort::within_budget) {
    return effort == Effort::none ? std::nullopt : std::optional(work(solver));
  }
  try {
    return solver.within(budget, work);
  } catch (const LimitError&) {
    solver.context().workers.poll();  // Only a limit on size is a reason to do without.
    return std::nullopt;
  }
}

struct FieldPoints {
  std::vector<algebra::Solution> points;
  bool is_complete = true;

  bool operator==(const FieldPoints&) const = default;
};

/// Over a finite field, the points with coordinates in that field: all if there are at most 1,000
/// and the field is small enough to go through, and otherwise some.
FieldPoints field_points(ideal::Solver& solver, const ideal::Ideal& ideal,
                         const std::vector<algebra::Fractions>& nonzero);

/// One point, with small whole coordinates where they are free, and real if one of a few tries is
/// real. Over a finite field, the point's coordinates lie in that field. Absent if none is found.
std::optional<algebra::Solution> some_point(ideal::Solver& solver, const ideal::Ideal& ideal,
                                            const std::vector<algebra::Fractions>& nonzero,
                                            long precision);

}  // namespace escalier::geometry
