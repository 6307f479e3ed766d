#include "geometry/plain_bounds.hpp"

#include <bit>
#include <map>

namespace escalier::geometry {
namespace {

using algebra::Polynomial;
using algebra::Power;
using algebra::Term;
using algebra::Variable;

class Bounds {
 public:
  explicit Bounds(Variable variables) : sides_(variables) {}

  [[nodiscard]] std::size_t count() const { return count_; }

  /// Draws what follows from the polynomial being nonnegative, and from the bounds so far.
  void learn_from(const Polynomial& polynomial) {
    std::map<Variable, const Term*> tops;  // The highest power of each variable that is a term.
    for (const Term& term : polynomial) {
      if (term.monomial.size() == 1 && !is_bounded(term.monomial[0].variable)) {
        const Term*& top = tops.try_emplace(term.monomial[0].variable, &term).first->second;
        top = term.monomial[0].exponent > top->monomial[0].exponent ? &term : top;
      }
    }
    const bool falls = falls_everywhere(polynomial, tops);
    for (const auto& [variable, top] : tops) {
      // If no other term can grow, those in this variable alone cannot fall without end.
      const auto is_harmless = [&, own = variable](const Term& term) {
        return (term.monomial.size() == 1 && term.monomial[0].variable == own) || cannot_grow(term);
      };
      if (falls || std::ranges::all_of(polynomial, is_harmless)) {
        add(variable, sides_where(*top, -1));
      }
    }
  }

 private:
  /// As bits.
  enum Side : unsigned { above = 1, below = 2, both = 3 };

  /// The sides on which a power of one variable tends to infinity with this sign.
  static unsigned sides_where(const Term& term, int sign) {
    const bool is_so_above = sgn(term.coefficient) == sign;
    const bool is_so_below = is_so_above == (term.monomial[0].exponent % 2 == 0);
    return (is_so_above ? above : 0U) | (is_so_below ? below : 0U);
  }

  static bool is_negative_square(const Term& term) {
    return term.coefficient < 0 &&
           std::ranges::all_of(term.monomial, [](Power power) { return power.exponent % 2 == 0; });
  }

  [[nodiscard]] bool is_bounded(Variable variable) const {
    return variable >= sides_.size() || sides_[variable] == both;
  }

  [[nodiscard]] bool cannot_grow(const Term& term) const {
    return is_negative_square(term) ||
           std::ranges::all_of(term.monomial,
                               [&](Power power) { return is_bounded(power.variable); }) ||
           (term.monomial.size() == 1 &&
            (sides_where(term, 1) & ~sides_[term.monomial[0].variable]) == 0);
  }

  /// Give a variable the weight 1/e, where x^e is its top. The polynomial is far below zero far
  /// from the origin if the terms of weight 1 are negative squares, and none weighs more.
  [[nodiscard]] bool falls_everywhere(const Polynomial& polynomial,
                                      const std::map<Variable, const Term*>& tops) const {
    return std::ranges::all_of(polynomial, [&](const Term& term) {
      algebra::Rational weight;
      for (const auto& [variable, exponent] : term.monomial) {
        if (const auto top = tops.find(variable); top != tops.end()) {
          weight += algebra::Rational(exponent) / top->second->monomial[0].exponent;
        } else if (!is_bounded(variable)) {
          return false;
        }
      }
      return weight < 1 || (weight == 1 && is_negative_square(term));
    });
  }

  void add(Variable variable, unsigned sides) {
    count_ += std::popcount(sides & ~sides_[variable]);
    sides_[variable] |= sides;
  }

  std::vector<unsigned> sides_;  ///< By variable, those on which it is bounded.
  std::size_t count_ = 0;
};

}  // namespace

bool is_plainly_bounded(const algebra::Polynomials& nonnegative, Variable variables) {
  Bounds bounds(variables);
  for (std::size_t known = -1; std::exchange(known, bounds.count()) != bounds.count();) {
    for (const Polynomial& polynomial : nonnegative) {
      bounds.learn_from(polynomial);
    }
  }
  return bounds.count() == 2 * std::size_t{variables};
}

}  // namespace escalier::geometry
