#pragma once

#include <optional>

#include "algebra/coefficient_ring.hpp"

// What lets anyone check an answer with nothing but sums and products of polynomials.

namespace escalier::algebra {

/// A line times a factor.
struct LineMultiple {
  std::size_t line = 0;
  Polynomial factor;
};
using Combination = std::vector<LineMultiple>;

/// Shows that targets lie in the ideal of some polynomials, or in its radical. Lines count from 0:
/// the polynomials, and then the steps.
struct Deduction {
  struct Step {
    Polynomial polynomial;
    Combination sum;  ///< Of earlier lines.
  };
  /// The line is this power of the product of the target and the chosen conditions.
  struct Claim {
    std::size_t target = 0;
    std::size_t line = 0;
    std::uint32_t power = 1;
    std::vector<std::size_t> choice;  ///< A member of each list of nonzero conditions.
  };

  Polynomials polynomials;
  Polynomials targets;
  std::vector<Step> steps;
  std::vector<Claim> claims;

  [[nodiscard]] const Polynomial& line(std::size_t index) const {
    return index < polynomials.size() ? polynomials[index]
                                      : steps[index - polynomials.size()].polynomial;
  }
};

struct Certificate {
  /// The S-polynomial of two elements of the basis, as a sum of multiples below their lcm.
  struct Pair {
    std::size_t first = 0;
    std::size_t second = 0;
    Combination sum;
  };

  /// Its targets are the problem's, the other ideal's generators, or the basis.
  Deduction forward;
  std::vector<Polynomials> nonzero;
  std::optional<Deduction> converse;  ///< With the polynomials and the targets exchanged.
  std::optional<std::vector<Pair>> pairs;
};

}  // namespace escalier::algebra
