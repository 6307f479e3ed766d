#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/polynomial.hpp"

namespace escalier::io {

/// An order, and how a result file spells it.
struct NamedOrder {
  algebra::MonomialOrder order;
  std::string name;  ///< For people: "lex", "block", ...
  std::string json;
};

struct Ring {
  std::vector<std::string> variables;
  algebra::Integer characteristic = 0;
  NamedOrder order;
};

struct Problem {
  Ring ring;
  algebra::Polynomials polynomials;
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
