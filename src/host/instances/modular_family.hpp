#pragma once

#include <mutex>

#include "f4/orders/family_plan.hpp"
#include "instances/general_members.hpp"
#include "solve/points/solutions.hpp"

namespace escalier::instances {

/// A family modulo a prime. Its plans are learned in that characteristic and at random values of
/// the parameters, so that they keep whatever relations the coefficients hide.
///
/// Instances are residues, one for each parameter. Each function takes a solver over GF(p), and
/// throws InputError for an instance that divides by zero.
class ModularFamily {
 public:
  struct Basis {
    algebra::PolynomialList elements;  ///< The family must outlive them.
    bool is_recomputed = false;
  };

  ModularFamily(Description family, ideal::Solver& solver);

  /// Of a general member.
  [[nodiscard]] const algebra::Growth& growth() const { return growth_; }

  std::vector<Basis> bases(std::span<const Integer> values, ideal::Solver& solver) const;
  std::vector<solving::Solved> points(std::span<const Integer> values, ideal::Solver& solver) const;
  /// For each instance, generators of the relations among the polynomials.
  std::vector<std::vector<algebra::Fractions>> syzygies(std::span<const Integer> values,
                                                        ideal::Solver& solver) const;

 private:
  using Index = algebra::Circuit::Index;
  /// A plan, and for each term of its model the node of the circuit.
  struct Planned {
    std::vector<Index> nodes;
    f4::FamilyPlan plan;
  };

  [[nodiscard]] std::optional<Planned> learn(Polynomials labelled,
                                             const f4::FamilyPlan::Question& question,
                                             ideal::Solver& solver) const;
  /// Absent for each instance that is to be computed in full.
  f4::FamilyPlan::Results replay(const std::optional<Planned>& planned,
                                 std::span<const Integer> values, ideal::Solver& solver) const;
  template <class Field>
  auto values_at(const Field& field, std::span<const Integer> values, std::size_t instance) const;
  [[nodiscard]] ideal::Ideal instance_at(std::span<const Integer> values,
                                         std::size_t instance) const;
  [[nodiscard]] bool obeys_relations(std::span<const Integer> values, std::size_t instance) const;

  Description family_;
  Integer prime_;
  algebra::Growth growth_;
  /// The terms of a general member, each with 2 more than its node as its coefficient. Absent if
  /// general members may differ.
  std::optional<Polynomials> labelled_;
  std::optional<Planned> bases_;
  mutable std::mutex learning_;
  mutable std::optional<std::optional<Planned>>
      syzygies_;  ///< Learned when they are first asked for.
};

}  // namespace escalier::instances
