#pragma once

#include <span>

#include "kernels/matrices/matrix.hpp"

namespace escalier::f4 {

/// Calls visit(place in the first list, place in the second list) for each column that two
/// increasing lists share.
template <class Visit>
void for_each_shared(std::span<const kernels::Column> one, std::span<const kernels::Column> other,
                     const Visit& visit) {
  for (std::size_t i = 0, j = 0; j < other.size(); ++j) {
    while (i < one.size() && one[i] < other[j]) {
      ++i;
    }
    if (i < one.size() && one[i] == other[j]) {
      visit(i++, j);
    }
  }
}

}  // namespace escalier::f4
