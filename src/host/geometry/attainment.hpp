#pragma once

#include "geometry/real_sets.hpp"

// A minimum that is attained is a critical value. So the least critical value is the minimum
// exactly if the objective is below it nowhere.

namespace escalier::geometry {

/// Whether the set is seen to be closed and bounded. One that is closed but has a strict inequality
/// or a condition at its edge is not.
bool is_compact(ideal::Solver& solver, const RealSet& set);

/// Whether the least value at the candidates, which is in `least`, is the minimum on the set. With
/// the sign -1, the same for the greatest. candidates(bits) are as from `extreme_candidates`.
bool is_extreme(ideal::Solver& solver, const RealSet& set, const algebra::Fraction& objective,
                int sign, const algebra::Box& least,
                const std::function<std::vector<FiniteSet>(long)>& candidates, long precision);

}  // namespace escalier::geometry
