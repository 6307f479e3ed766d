#pragma once

#include <string>
#include <vector>

#include "algebra/coefficient_ring.hpp"
#include "io/text/named_order.hpp"

namespace escalier::io {

/// A polynomial ring with the names that people give it.
struct Ring {
  std::vector<std::string> variables;
  std::vector<std::string> parameters;
  algebra::CoefficientRing coefficients;
  NamedOrder order;
  std::vector<std::string> generators;
  /// Over k[t], the name of t. It is the last of the variables, and the last block of the order.
  std::string coefficient_variable = {};

  /// The generators and then the parameters.
  [[nodiscard]] std::vector<std::string> symbols() const {
    std::vector<std::string> all = generators;
    all.insert(all.end(), parameters.begin(), parameters.end());
    return all;
  }
  /// Of all that a flat polynomial holds.
  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> all = variables;
    std::ranges::move(symbols(), std::back_inserter(all));
    return all;
  }
  /// Before the variables are complete: the names that must not be split into letters.
  [[nodiscard]] std::vector<std::string> known_names() const {
    std::vector<std::string> all = names();
    all.insert(all.end(), coefficient_variable.empty() ? 0 : 1, coefficient_variable);
    return all;
  }
  [[nodiscard]] std::string field_name() const {
    return coefficients.name(symbols()) +
           (coefficient_variable.empty() ? "" : "[" + coefficient_variable + "]");
  }
  /// The order of the variables, without the t of k[t].
  [[nodiscard]] const NamedOrder& shown_order() const {
    return coefficient_variable.empty() ? order : order.blocks[0];
  }
  /// Other variables, over the same coefficients.
  [[nodiscard]] Ring with_variables(std::vector<std::string> others, NamedOrder their_order) const {
    return {std::move(others), parameters, coefficients, std::move(their_order), generators};
  }
  /// Adjoins the principal roots of these, and names them. Throws InputError or LimitError.
  void adjoin_square_roots(const std::vector<algebra::Rational>& numbers);
  /// These throw InputError for a name that is no variable, and if none is left.
  [[nodiscard]] algebra::Variable place_of(std::string_view name) const;
  [[nodiscard]] Ring without(const std::vector<bool>& dropped) const;
  [[nodiscard]] algebra::Variable size() const {
    return static_cast<algebra::Variable>(variables.size());
  }
};

}  // namespace escalier::io
