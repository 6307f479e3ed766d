#pragma once

#include "algebra/circuit.hpp"
#include "algebra/finite_field.hpp"
#include "ideal/operations.hpp"

namespace escalier::instances {

using algebra::Integer;
using algebra::Polynomials;
using algebra::Variable;

/// A family of systems as it was given.
struct Description {
  algebra::MonomialOrder order;
  algebra::Circuit circuit;
  Polynomials relations;  ///< In the parameters alone.
};

/// Draws members of a family at random values of the parameters that obey the relations, in one
/// finite field that is too large for coincidences.
class GeneralMembers {
 public:
  /// The field has this characteristic. The family must outlive the object.
  GeneralMembers(const Description& family, const Integer& prime, const ideal::Solver& solver);

  /// It works over that field.
  ideal::Solver& solver() { return solver_; }
  [[nodiscard]] const algebra::FiniteField& field() const { return field_; }

  /// The values of the circuit's parameters and nodes, as the field numbers them. Absent if no
  /// point is found on the relations, or if the circuit divides by zero on them.
  std::optional<std::vector<Integer>> draw();
  /// Whether the relations are known to leave one component, on which all members are alike.
  bool is_irreducible();

 private:
  /// Relations that are linked by the parameters in them.
  struct Block {
    std::vector<Variable> parameters;
    ideal::Ideal relations;  ///< In those parameters alone.
  };

  Integer random_element();
  std::optional<std::vector<Integer>> point_on(const Block& block);

  const Description& family_;
  ideal::Solver solver_;
  algebra::FiniteField field_;
  std::vector<Block> blocks_;
  std::uint64_t draws_ = 0;
};

/// The polynomials at these values, without zero terms. A polynomial may be left empty.
Polynomials member_at(const algebra::Circuit& circuit, std::span<const Integer> values);

/// Without the terms that are zero at these values.
algebra::Circuit without_zeros(algebra::Circuit circuit, std::span<const Integer> values);

/// The InputError for a family of which no member could be drawn.
[[noreturn]] void throw_no_member(const Description& family);

/// The InputError for a family whose general members have no solution, or infinitely many.
[[noreturn]] void throw_for_dimension(std::int64_t dimension);

}  // namespace escalier::instances
