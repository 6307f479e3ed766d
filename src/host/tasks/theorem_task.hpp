#pragma once

#include "tasks/task.hpp"

namespace escalier::tasks {

/// Whether a problem of `prove` is over the reals, or has more than equations among its
/// polynomials and targets.
bool has_relations(const io::Problem& problem);

}  // namespace escalier::tasks
