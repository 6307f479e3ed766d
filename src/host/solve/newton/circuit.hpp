#pragma once

#include <optional>
#include <vector>

#include "algebra/polynomial.hpp"

namespace escalier::solving {

/// A system of equations, with the last variable called T, as identities between polynomials in T.
///
/// The *wires* are those polynomials: the eliminant q, the other variables modulo q, and what is
/// computed from them. Each *gate* is a sum of products of two wires that must be zero. One of its
/// terms is -q h, where h is a wire of its own, so that the others only vanish modulo q. A gate
/// with a result c also has the term -c. For instance, x^3 = 2 becomes
///
///     x x - q h - c = 0,    c x - 2 - q h' = 0.
struct Circuit {
  using Wire = std::uint32_t;

  static constexpr Wire one = 0;
  static constexpr Wire last_variable = 1;
  static constexpr Wire derivative = 2;  ///< Of the eliminant.
  /// The first of the unknowns. The other variables follow it.
  static constexpr Wire eliminant = 3;

  struct Gate {
    Wire quotient = 0;
    std::optional<Wire> result;
  };
  struct Product {
    Wire left = 0;  ///< Not above `right`.
    Wire right = 0;
    std::vector<std::pair<std::size_t, algebra::Integer>>
        uses;  ///< Gates, with its coefficient in each.

    /// Whether both wires have more than one p-adic digit.
    [[nodiscard]] bool is_long() const { return left > last_variable; }
  };
  /// Gates that need only the unknowns and the results of earlier stages.
  struct Stage {
    std::vector<std::size_t> gates;
    std::vector<Product> products;
  };

  std::size_t unknowns = 0;
  std::size_t wires = 0;
  std::vector<Gate> gates;
  /// The last two stages are the equations, and the variables before T times q'.
  std::vector<Stage> stages;

  [[nodiscard]] const Stage& equations() const { return stages[stages.size() - 2]; }
  [[nodiscard]] const Stage& numerators() const { return stages.back(); }
  /// The greatest sum of the magnitudes of a gate's coefficients.
  [[nodiscard]] algebra::Integer weight() const;
};

/// Absent if the circuit would pass the given number of gates.
std::optional<Circuit> circuit_of(const algebra::Polynomials& equations,
                                  algebra::Variable variables, std::size_t most_gates,
                                  const kernels::Workers& workers);

}  // namespace escalier::solving
