#include "io/text/ring.hpp"

#include "escalier/errors.hpp"
#include "io/text/text.hpp"

namespace escalier::io {

algebra::Variable Ring::place_of(std::string_view name) const {
  const auto found = std::ranges::find(variables, trim(name));
  if (found == variables.end()) {
    throw InputError(in_quotes(name) + " is not one of the variables");
  }
  return static_cast<algebra::Variable>(found - variables.begin());
}

Ring Ring::without(const std::vector<bool>& dropped) const {
  if (dropped == std::vector(variables.size(), true)) {
    throw InputError("at least one variable must be left");
  }
  return {algebra::without_flagged(variables, dropped), parameters, coefficients,
          order.without(dropped)};
}

}  // namespace escalier::io
