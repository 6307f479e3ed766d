#pragma once

#include <memory>

#include "kernels/cpu/lane_kernels.hpp"
#include "kernels/matrices/backend.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::kernels::cpu {

/// Replays a plan with lanes running over (row, prime), a pack of primes at a time.
std::unique_ptr<Replayer> make_cpu_replayer(const Plan& plan, const Workers& workers,
                                            const SimdTarget& target);

}  // namespace escalier::kernels::cpu
