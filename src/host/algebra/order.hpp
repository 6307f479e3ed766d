#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "algebra/monomial.hpp"

namespace escalier::algebra {

using Weight = std::int32_t;
__extension__ using WeightSum = __int128;

/// One test in a monomial order, on the variables [begin, end).
struct OrderStage {
  enum class Kind : std::uint8_t {
    weight,      ///< The greater weighted degree wins.
    lex,         ///< The greater exponent at the first difference wins.
    reverse_lex  ///< The smaller exponent at the last difference wins.
  };

  Kind kind = Kind::lex;
  Variable begin = 0;
  Variable end = 0;
  std::vector<Weight> weights;  ///< For `Kind::weight`, one for each of its variables.

  bool operator==(const OrderStage&) const = default;
};

/// An order on monomials: a list of tests, of which the first that tells two apart decides.
/// Variable 0 is the largest. But for the two local ones, each is a well-order, and the factories
/// throw InputError for what is not.
class MonomialOrder {
 public:
  MonomialOrder() = default;

  static MonomialOrder lex(Variable variables);
  static MonomialOrder grlex(Variable variables);
  static MonomialOrder grevlex(Variable variables);
  /// By positive weights, with ties broken by reverse lex.
  static MonomialOrder weighted(std::vector<Weight> weights);
  /// By each row in turn. The rows have equal lengths.
  static MonomialOrder matrix(const std::vector<std::vector<Weight>>& rows);
  /// By the first order on its variables, then by the second on the next ones, and so on.
  static MonomialOrder blocks(const std::vector<MonomialOrder>& parts);

  /// Local: the lower degree wins, with ties broken by reverse lex.
  static MonomialOrder negdegrevlex(Variable variables);
  /// Local: the smaller exponent at the first difference wins.
  static MonomialOrder neglex(Variable variables);
  /// Negdegrevlex in the ring whose monomials of degree `cutoff` or more are zero. Finitely many
  /// are left, so F4 ends in this order too.
  static MonomialOrder cut_off(Variable variables, std::uint64_t cutoff);

  /// By the degree in the first variables, and then grevlex. Of the orders that eliminate those,
  /// its bases tend to be the smallest (Bayer and Stillman).
  static MonomialOrder eliminating(Variable first, Variable others);

  /// For a free module of rank `shifts.size()`. A term's first power is {i, 1}, with the index i of
  /// its component, and the ring's variables are numbered after the components. The first
  /// `eliminated` components are larger than the others. Then comes the degree plus the component's
  /// shift, which is not negative; then reverse lex; and last the index.
  ///
  /// Schreyer's order for leads m_i is this one without shifts, on terms t e_i held as t m_i e_i.
  static MonomialOrder module(std::vector<Weight> shifts, Variable eliminated, Variable variables) {
    return module(std::move(shifts), eliminated, grevlex(variables), false);
  }
  /// The same on any order of the ring. The shifts count only if that order is graded. With
  /// `position_first`, the index is compared before all else.
  static MonomialOrder module(std::vector<Weight> shifts, Variable eliminated,
                              const MonomialOrder& ring, bool position_first);

  /// On the variables that are not flagged.
  [[nodiscard]] MonomialOrder without(const std::vector<bool>& dropped) const;
  /// By positive weights, and then by this order. Further weights add variables.
  [[nodiscard]] MonomialOrder graded_by(std::vector<Weight> weights) const;
  /// On one more variable, placed last: by total degree, and then by this order.
  [[nodiscard]] MonomialOrder homogenized() const;

  [[nodiscard]] Variable variables() const { return variables_; }
  [[nodiscard]] const std::vector<OrderStage>& stages() const { return stages_; }

  /// How many of the first variables stand for a module's components.
  [[nodiscard]] Variable components() const { return components_; }
  /// Only leads in the same component make a critical pair.
  [[nodiscard]] bool same_component(MonomialView a, MonomialView b) const {
    return components_ == 0 || a[0] == b[0];
  }

  /// Whether 1 is the largest monomial.
  [[nodiscard]] bool is_local() const {
    return !stages_.empty() && stages_[0].kind == OrderStage::Kind::weight && components_ == 0 &&
           !stages_[0].weights.empty() && stages_[0].weights[0] < 0;
  }
  /// Zero unless it was made by `cut_off`.
  [[nodiscard]] std::uint64_t cutoff() const { return cutoff_; }

  /// Whether the first test gives every variable of the ring a positive weight.
  [[nodiscard]] bool is_graded() const;
  /// A degree for each variable: the weights and shifts of the first test that looks beyond the
  /// components, if all those weights are positive. Otherwise ones, and no shifts.
  [[nodiscard]] std::vector<Weight> grading() const;

  [[nodiscard]] std::strong_ordering compare(MonomialView a, MonomialView b) const;
  [[nodiscard]] bool less(MonomialView a, MonomialView b) const {
    return std::is_lt(compare(a, b));
  }

  /// A sort key from the first few tests. Of two monomials with different keys, the greater key
  /// marks the greater monomial; equal keys tell nothing.
  [[nodiscard]] std::uint64_t key(MonomialView monomial) const;

  bool operator==(const MonomialOrder&) const = default;

 private:
  MonomialOrder(Variable variables, std::vector<OrderStage> stages)
      : variables_(variables), stages_(std::move(stages)) {}

  Variable variables_ = 0;
  Variable components_ = 0;
  std::vector<OrderStage> stages_;
  std::uint64_t cutoff_ = 0;
};

}  // namespace escalier::algebra
