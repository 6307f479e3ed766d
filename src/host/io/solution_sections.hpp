#pragma once

#include "algebra/solution.hpp"
#include "io/sections.hpp"

namespace escalier::io {

/// For people, a table. With `has_values`, the first coordinate of each point is its value.
Section solutions_section(const std::optional<std::vector<algebra::Solution>>& solutions,
                          const Ring& ring, bool has_values = false);

Section box_section(const std::string& key, const std::optional<algebra::Box>& box);

/// The coefficients are from the constant term on. People see it only if it is `shown`.
Section parametrization_section(const std::vector<algebra::Integer>& form,
                                const std::vector<algebra::Integer>& polynomial,
                                const std::vector<std::vector<algebra::Integer>>& numerators,
                                const Ring& ring, bool shown);

}  // namespace escalier::io
