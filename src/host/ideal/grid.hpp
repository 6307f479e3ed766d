#pragma once

#include "ideal/operations.hpp"

namespace escalier::ideal {

/// A system in which each variable has an equation of its own whose roots all lie in the field, as
/// bits have in a circuit. Its points lie on a grid, and can be gone through one by one. Their
/// ideal may have a basis that is far larger.
class Grid {
 public:
  /// Absent if the system is not of that kind, or the grid is too large. Only Q and GF(p) are
  /// tried.
  static std::optional<Grid> of(const Solver& solver, const Ideal& ideal);

  /// The most work that a search can take, on a `Meter`.
  [[nodiscard]] std::uint64_t work() const { return work_; }
  /// Whether there is a point at which, of each list, some member is not zero.
  [[nodiscard]] bool has_point(const std::vector<Fractions>& nonzero) const;

 private:
  explicit Grid(const Solver& solver) : solver_(&solver) {}

  [[nodiscard]] bool extends(std::vector<algebra::Rational>& point,
                             const std::vector<Fractions>& nonzero) const;

  const Solver* solver_;
  std::vector<std::vector<algebra::Rational>> values_;  ///< By variable.
  std::vector<Polynomials> equations_;                  ///< By their last variable.
  std::uint64_t work_ = 1;
};

}  // namespace escalier::ideal
