#pragma once

#include "solve/points/solutions.hpp"

namespace escalier::solving {

/// The solutions that are asked for, in boxes that do not meet. A coordinate that is not zero gets
/// the precision both absolutely and relative to its size.
std::vector<Solution> enclose_solutions(const Parametrization& parametrization,
                                        const Request& request, const f4::Context& context);

}  // namespace escalier::solving
