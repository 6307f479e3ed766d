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

  /// The variables and then the parameters.
  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> all = variables;
    all.insert(all.end(), parameters.begin(), parameters.end());
    return all;
  }
  /// These throw InputError for a name that is no variable, and if none is left.
  [[nodiscard]] algebra::Variable place_of(std::string_view name) const;
  [[nodiscard]] Ring without(const std::vector<bool>& dropped) const;
  [[nodiscard]] algebra::Variable size() const {
    return static_cast<algebra::Variable>(variables.size());
  }
};

}  // namespace escalier::io
