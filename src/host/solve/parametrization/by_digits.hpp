#pragma once

#include "solve/parametrization/coordinates.hpp"

namespace escalier::solving {

/// Lifts the simple solutions from one prime by Newton's method, and leaves only the multiple ones
/// to the lifting loop. Probable: all of it matches the run at which the coordinates were chosen.
/// Absent where that is not the quicker way, or the context asks for what only the loop does, or
/// it fails.
std::optional<Parametrization> parametrization_by_digits(const ChosenCoordinates& chosen,
                                                         const f4::Context& context);

}  // namespace escalier::solving
