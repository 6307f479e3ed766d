#pragma once

#include <map>

#include "algebra/decreasing.hpp"
#include "algebra/polynomial.hpp"

namespace escalier::exact {

/// A polynomial that is being reduced over a field, largest term first, by whichever polynomial the
/// caller picks. Unlike `algebra::remainder`, it can wait for a divisor, and each step costs only
/// the divisor's length.
template <class Field>
class Dividend {
 public:
  using Poly = typename algebra::Arithmetic<Field>::Poly;
  using Term = typename Poly::value_type;

  Dividend(const algebra::Arithmetic<Field>& arithmetic, const Poly& polynomial)
      : arithmetic_(&arithmetic), terms_(algebra::Decreasing{&arithmetic.order()}) {
    for (const Term& term : polynomial) {
      terms_.emplace_hint(terms_.end(), term.monomial, term.coefficient);
    }
  }

  [[nodiscard]] bool is_done() const { return terms_.empty(); }
  [[nodiscard]] const algebra::Monomial& top() const { return terms_.begin()->first; }
  [[nodiscard]] const auto& top_coefficient() const { return terms_.begin()->second; }

  void keep_top() {
    auto top = terms_.extract(terms_.begin());
    remainder.push_back({std::move(top.key()), std::move(top.mapped())});
  }

  /// Adds the multiple of the divisor that cancels the top, and returns its factor.
  Term cancel_top(const Poly& divisor) {
    arithmetic_->poll();
    const Field& field = arithmetic_->field();
    Term factor{algebra::quotient(top(), divisor[0].monomial),
                field.negate(terms_.begin()->second)};
    if (!(divisor[0].coefficient == field.from_rational(1))) {
      factor.coefficient =
          field.multiply(factor.coefficient, field.inverse(divisor[0].coefficient));
    }
    terms_.erase(terms_.begin());
    for (const Term& term : std::span(divisor).subspan(1)) {
      auto value = field.multiply(factor.coefficient, term.coefficient);
      const auto [place, is_new] =
          terms_.try_emplace(algebra::product(factor.monomial, term.monomial), value);
      if (!is_new && field.is_zero(place->second = field.add(place->second, value))) {
        terms_.erase(place);
      }
    }
    return factor;
  }

  Poly remainder;

 private:
  const algebra::Arithmetic<Field>* arithmetic_;
  std::map<algebra::Monomial, typename Field::Element, algebra::Decreasing> terms_;
};

}  // namespace escalier::exact
