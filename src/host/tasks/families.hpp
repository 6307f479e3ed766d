#pragma once

#include "instances/general_members.hpp"
#include "io/reading/problem.hpp"

namespace escalier::tasks {

/// The family that a problem states. Throws InputError if it asks for more than equations.
instances::Description family_in(const io::Problem& problem, const kernels::Workers& workers);

/// Throws InputError if answers in doubles are to be proved or checked.
void refuse_certainty(bool is_asked_for);

}  // namespace escalier::tasks
