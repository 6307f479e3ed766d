#pragma once

#include <map>
#include <string>
#include <string_view>

#include "algebra/fields.hpp"

namespace escalier::io {

/// Singular gives digits below 2^31 the type `int`, whose sums, products and powers wrap: its
/// `2^40*x` is 0. Returns the offset of the first such operation that leaves 32 bits, or npos. The
/// text must be a polynomial that the parser has accepted, and `ints` has the names of that type.
std::size_t find_int_overflow(std::string_view text,
                              const std::map<std::string, algebra::Integer, std::less<>>& ints);

}  // namespace escalier::io
