#pragma once

#include "algebra/solution.hpp"
#include "io/writing/sections.hpp"

namespace escalier::io {

struct SpeltBox {
  std::string re;
  std::string im;
  std::string radius;
  std::optional<std::string> exact;
};

SpeltBox spell(const algebra::Box& box);

/// A parametrization as polynomials. All but the form lie in `line`, whose variable is a new name.
struct ParametrizationParts {
  /// The coefficients are from the constant term on.
  ParametrizationParts(const std::vector<algebra::Integer>& linear,
                       const std::vector<algebra::Integer>& roots,
                       const std::vector<std::vector<algebra::Integer>>& coordinates,
                       const Ring& ring);

  Ring line;
  algebra::Fraction form;
  algebra::Fraction polynomial;
  algebra::Fraction denominator;
  algebra::Fractions numerators;
};

/// For people, a table. With `has_values`, the first coordinate of each point is its value.
Section solutions_section(const std::optional<std::vector<algebra::Solution>>& solutions,
                          const Ring& ring, bool has_values = false);

/// Without a box, people read `absent`.
Section box_section(const std::string& key, const std::optional<algebra::Box>& box,
                    std::string_view absent);

/// People see it only if it is `shown`. It can be long, so `parts` is called only if it is written.
Section parametrization_section(const std::function<ParametrizationParts()>& parts,
                                const Ring& ring, bool shown);

}  // namespace escalier::io
