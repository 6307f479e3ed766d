#pragma once

#include "instances/numeric_family.hpp"
#include "io/text/ring.hpp"

namespace escalier::instances {

/// A C++17 header that solves the family without Escalier, on the processor or in CUDA device code.
/// Its namespace is the name, made an identifier.
std::string solver_text(const NumericFamily& family, const io::Ring& ring, std::string_view name);

}  // namespace escalier::instances
