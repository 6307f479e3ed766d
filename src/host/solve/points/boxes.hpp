#pragma once

#include "solve/points/solutions.hpp"

namespace escalier::solving {

/// With the sign -1, the second box is replaced by its conjugate.
bool boxes_meet(const Solution& a, const Solution& b, int sign = 1);

/// The solutions that are asked for, in boxes that do not meet. A coordinate that is not zero gets
/// the precision both absolutely and relative to its size.
std::vector<Solution> enclose_solutions(const Parametrization& parametrization,
                                        const Request& request, const f4::Context& context);

}  // namespace escalier::solving
