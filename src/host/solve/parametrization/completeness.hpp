#pragma once

#include "solve/parametrization/parametrization.hpp"

namespace escalier::solving {

/// Decides exactly whether the parametrization gives each solution once. The solver must be one
/// that proves, and `degree` the ideal's proved degree.
bool is_complete(ideal::Solver& solver, const ideal::Ideal& ideal, std::size_t degree,
                 const Parametrization& parametrization);

}  // namespace escalier::solving
