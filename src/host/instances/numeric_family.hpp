#pragma once

#include "instances/general_members.hpp"
#include "instances/templates.hpp"
#include "kernels/families/batches.hpp"

namespace escalier::instances {

/// The solutions of some instances, laid out as `kernels::families::Results` says.
struct Approximations {
  std::vector<double> points;
  std::vector<double> residuals;
  std::vector<kernels::families::Outcome> outcomes;
};

/// A family over Q, learned modulo a prime and solved in doubles.
class NumericFamily {
 public:
  /// Throws InputError unless general members have finitely many solutions, and some.
  NumericFamily(const Description& family, ideal::Solver& solver);

  [[nodiscard]] std::size_t degree() const { return arrays_.templates.degree; }
  /// It points into this object.
  [[nodiscard]] kernels::families::Tables tables() const;
  [[nodiscard]] Approximations solve(std::span<const double> values, bool is_real,
                                     const f4::Context& context) const;

  /// What `tables` points to.
  struct Arrays {
    Templates templates;
    std::vector<double> constants;
    std::vector<int> code;
    std::vector<int> exponents;
    std::vector<int> quotients;
    std::vector<int> first_terms{0};
    std::vector<int> terms;
  };
  [[nodiscard]] const Arrays& arrays() const { return arrays_; }

 private:
  /// Returns the register of each parameter, and of each node that is needed.
  std::vector<int> compile_nodes(const algebra::Circuit& circuit);
  void compile_terms(const algebra::Circuit& circuit, const std::vector<int>& registers);

  Arrays arrays_;
  int parameters_;
  int variables_;
  int equations_ = 0;
  int steps_ = 0;
};

}  // namespace escalier::instances
