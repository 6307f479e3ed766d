#include "algebra/polynomial_list.hpp"

namespace escalier::algebra {

bool PolynomialView::is_zero() const {
  const auto* row = std::get_if<PolynomialTable::Row>(&held_);
  return row != nullptr ? sgn(row->entry->leading_coefficient) == 0 : size() == 0;
}

std::size_t PolynomialView::size() const {
  if (const auto* row = std::get_if<PolynomialTable::Row>(&held_)) {
    return row->size();
  }
  const auto* plain = std::get_if<const Polynomial*>(&held_);
  return plain != nullptr ? (*plain)->size() : std::get<const PackedPolynomial*>(held_)->size();
}

Polynomial PolynomialView::expanded() const {
  Polynomial terms;
  terms.reserve(size());
  for_each([&](const Term& term) { terms.push_back(term); });
  return terms;
}

Polynomials PolynomialViews::expanded() const {
  Polynomials all(size());
  std::ranges::transform(*this, all.begin(), &PolynomialView::expanded);
  return all;
}

PolynomialList::PolynomialList(Polynomials polynomials) : denominators_(polynomials.size()) {
  const auto owner = std::make_shared<const Polynomials>(std::move(polynomials));
  numerators_ = *owner;
  owners_.push_back(owner);
}

PolynomialList::PolynomialList(Fractions fractions) { append(std::move(fractions)); }

void PolynomialList::append(Fractions fractions) {
  for (Fraction& fraction : fractions) {
    push_back(std::move(fraction));
  }
}

PolynomialList::PolynomialList(const std::shared_ptr<const PolynomialTable>& table)
    : denominators_(table->size()), owners_{table} {
  for (std::size_t index = 0; index < table->size(); ++index) {
    numerators_.emplace_back(table->row(index));
  }
}

void PolynomialList::push_back(Fraction fraction) {
  const auto owner = std::make_shared<const Polynomial>(std::move(fraction.numerator));
  push_back(*owner, std::move(fraction.denominator), owner);
}

void PolynomialList::push_back(PackedPolynomial polynomial, const MonomialOrder& order) {
  if (!packed_order_) {
    packed_order_ = std::make_shared<const MonomialOrder>(order);
  }
  const auto owner = std::make_shared<const PackedPolynomial>(std::move(polynomial));
  push_back(*owner, {}, owner);
}

void PolynomialList::push_back(PolynomialView numerator, Polynomial denominator,
                               std::shared_ptr<const void> owner) {
  numerators_.push_back(numerator);
  denominators_.push_back(std::move(denominator));
  if (owners_.empty() || owners_.back() != owner) {
    owners_.push_back(std::move(owner));
  }
}

Fractions PolynomialList::expanded() const {
  Fractions all;
  for (std::size_t index = 0; index < size(); ++index) {
    all.push_back((*this)[index]);
  }
  return all;
}

PolynomialList PolynomialList::collected(const Arithmetic<AnyField>& arithmetic) const {
  const MonomialOrder& order = arithmetic.order();
  const bool trusts_packed = packed_order_ && *packed_order_ == order;
  const auto is_in_order = [&](PolynomialView view) {
    if (trusts_packed && std::holds_alternative<const PackedPolynomial*>(view.held_)) {
      return true;
    }
    bool holds = true;
    std::optional<Monomial> last;
    std::size_t steps = 0;
    view.for_each([&](const Term& term) {
      arithmetic.tick(steps);
      holds = holds && sgn(term.coefficient) != 0 && (!last || order.less(term.monomial, *last));
      last = term.monomial;
    });
    return holds;
  };
  PolynomialList list;
  const auto owner = std::make_shared<const decltype(owners_)>(owners_);
  for (const PolynomialView view : numerators_) {
    if (!is_in_order(view)) {
      if (Polynomial sorted = arithmetic.collect(view.expanded()); !sorted.empty()) {
        list.push_back({std::move(sorted), {}});
      }
    } else if (!view.is_zero()) {
      list.push_back(view, {}, owner);
    }
  }
  return list;
}

}  // namespace escalier::algebra
