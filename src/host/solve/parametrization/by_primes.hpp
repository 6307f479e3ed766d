#pragma once

#include "solve/parametrization/coordinates.hpp"

namespace escalier::solving {

enum class Part : std::uint8_t { all_solutions, multiple_solutions };

/// By the lifting loop, which replays the basis and the sequences at many primes. Probable.
Parametrization parametrization_by_primes(const Coordinates& coordinates, Part part,
                                          const f4::Context& context);

}  // namespace escalier::solving
