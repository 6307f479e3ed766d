#include "io/text/ring.hpp"

#include "algebra/extension.hpp"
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
  if (!coefficient_variable.empty() && dropped.back()) {
    throw InputError(in_quotes(coefficient_variable) +
                     " belongs to the coefficients; to eliminate it, make it a variable");
  }
  if (std::count(dropped.begin(), dropped.end(), false) == (coefficient_variable.empty() ? 0 : 1)) {
    throw InputError("at least one variable must be left");
  }
  Ring rest = with_variables(algebra::without_flagged(variables, dropped), order.without(dropped));
  rest.coefficient_variable = coefficient_variable;
  return rest;
}

void Ring::adjoin_square_roots(const std::vector<algebra::Rational>& numbers) {
  const std::vector<algebra::Integer> radicands = algebra::independent_radicands(numbers);
  coefficients = coefficients.with_square_roots(radicands);
  const bool is_taken = std::ranges::count(names(), "I") > 0;
  for (const algebra::Integer& radicand : radicands) {
    generators.push_back(radicand == -1 && !is_taken ? "I" : "sqrt(" + radicand.get_str() + ")");
  }
}

}  // namespace escalier::io
