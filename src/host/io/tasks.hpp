#pragma once

#include <string>
#include <string_view>

#include "algebra/domain.hpp"
#include "algebra/solution.hpp"

namespace escalier::io {

/// What the reader knows of a task.
struct Task {
  enum Domains : std::uint8_t {
    rationals = 1,
    prime_fields = 2,
    integers = 4,
    parameters = 8,
    all = 15
  };

  std::string_view spellings;
  std::string_view key;  ///< What it needs besides the polynomials.
  bool gives_basis = false;
  unsigned domains = all;
  std::string_view why_not;        ///< Why the other domains make no sense.
  std::string_view optional_keys;  ///< Separated by spaces.

  [[nodiscard]] bool takes(std::string_view word) const;
  [[nodiscard]] std::string name() const {
    return std::string(spellings.substr(0, spellings.find(' ')));
  }
};

/// Throws InputError, with the nearest name.
const Task& task_named(std::string_view word);

/// Throws InputError, with the reason, if the task makes no sense there.
void check_domain(std::string_view task, const algebra::Domain& domain);

/// Likewise.
void check_points(algebra::Points points, const algebra::Domain& domain);
void check_offset(const algebra::Fractions& polynomials, const algebra::Fraction& distance,
                  algebra::Variable variables);

/// "Q", "GF(7)", "Z" or "Q(a, b)".
std::string domain_name(const algebra::Domain& domain, const std::vector<std::string>& parameters);

}  // namespace escalier::io
