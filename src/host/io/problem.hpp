#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/domain.hpp"
#include "algebra/solution.hpp"
#include "io/named_order.hpp"

namespace escalier::io {

struct Ring {
  std::vector<std::string> variables;
  std::vector<std::string> parameters;
  algebra::Domain domain;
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

/// A task and its input. What the task does not use is empty.
struct Problem {
  Ring ring;
  algebra::Fractions polynomials;
  std::string task = "basis";
  algebra::Fractions targets;
  algebra::Fractions other;
  std::vector<bool> eliminated;  ///< By variable.
  bool cofactors = false;
  bool radical = false;
  bool lowest = false;
  std::string homogenizer;
  algebra::Points points = algebra::Points::complex;
  algebra::Polynomial objective;
  std::vector<std::string> coordinates;  ///< The names in the map.
  algebra::Fractions map;
  algebra::Fraction distance;
  std::vector<algebra::Fractions> nonzero;
  std::vector<std::string> warnings;  ///< About the file.
};

/// Settings that take the place of the file's own, spelt as they would be there.
struct Overrides {
  std::optional<std::string> task;
  std::optional<std::string> order;
  std::optional<std::string> field;
};

/// Reads a JSON problem or result, or a file in msolve's or GamBa's format, told apart by content.
/// Throws InputError or LimitError, with the place.
Problem read_problem(std::string bytes, const Overrides& overrides,
                     const kernels::Workers& workers);

}  // namespace escalier::io
