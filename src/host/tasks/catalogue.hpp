#pragma once

#include "tasks/task.hpp"

namespace escalier::tasks {

/// Every one of them is a `Task`.
io::Signatures catalogue();

/// Throws InputError, with the nearest name.
const Task& task_named(std::string_view word);

/// As `io::read_problem`, for these tasks.
io::Problem read_problem(std::string bytes, const io::Overrides& overrides,
                         const kernels::Workers& workers);

}  // namespace escalier::tasks
