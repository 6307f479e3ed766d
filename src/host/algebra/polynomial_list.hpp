#pragma once

#include <memory>
#include <variant>

#include "algebra/packed_polynomial.hpp"
#include "algebra/polynomial_table.hpp"

// A polynomial is held as terms, packed as it was read, or in the table of a result. These classes
// let the solver and the tasks take any of the three without expanding it.

namespace escalier::algebra {

/// What it refers to must outlive the view.
class PolynomialView {
 public:
  PolynomialView(const Polynomial& polynomial) : held_(&polynomial) {}
  PolynomialView(const PackedPolynomial& polynomial) : held_(&polynomial) {}
  PolynomialView(PolynomialTable::Row row) : held_(row) {}

  [[nodiscard]] bool is_zero() const;
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] Polynomial expanded() const;

  /// Calls visit(term) on each. The term lasts only for that call.
  template <class Visit>
  void for_each(const Visit& visit) const {
    if (const auto* plain = std::get_if<const Polynomial*>(&held_)) {
      std::ranges::for_each(**plain, visit);
    } else if (const auto* packed = std::get_if<const PackedPolynomial*>(&held_)) {
      (*packed)->for_each(visit);
    } else {
      std::get<PolynomialTable::Row>(held_).for_each(visit);
    }
  }

 private:
  friend class PolynomialList;

  std::variant<const Polynomial*, const PackedPolynomial*, PolynomialTable::Row> held_;
};

struct PolynomialViews : std::vector<PolynomialView> {
  PolynomialViews() = default;
  PolynomialViews(std::span<const PolynomialView> views) : vector(views.begin(), views.end()) {}
  PolynomialViews(std::span<const Polynomial> polynomials)
      : vector(polynomials.begin(), polynomials.end()) {}
  PolynomialViews(const Polynomials& polynomials) : PolynomialViews(std::span(polynomials)) {}

  [[nodiscard]] Polynomials expanded() const;
};

/// Fractions whose numerators are views, and the memory of those. Copies share that memory.
class PolynomialList {
 public:
  PolynomialList() = default;
  PolynomialList(Polynomials polynomials);
  PolynomialList(Fractions fractions);
  PolynomialList(PolynomialTable table)
      : PolynomialList(std::make_shared<const PolynomialTable>(std::move(table))) {}
  explicit PolynomialList(const std::shared_ptr<const PolynomialTable>& table);

  void push_back(Fraction fraction);
  void append(Fractions fractions);
  /// All the packed polynomials of a list were collected in one order.
  void push_back(PackedPolynomial polynomial, const MonomialOrder& order);
  /// The owner keeps the view's polynomial alive.
  void push_back(PolynomialView numerator, Polynomial denominator,
                 std::shared_ptr<const void> owner);

  [[nodiscard]] std::size_t size() const { return numerators_.size(); }
  [[nodiscard]] const PolynomialViews& numerators() const { return numerators_; }
  /// Empty for 1.
  [[nodiscard]] const Polynomial& denominator(std::size_t index) const {
    return denominators_[index];
  }
  [[nodiscard]] Fraction operator[](std::size_t index) const {
    return {numerators_[index].expanded(), denominators_[index]};
  }
  [[nodiscard]] Fractions expanded() const;

  /// The numerators that are not zero, with their terms in the arithmetic's order. Only those that
  /// are out of order are copied.
  [[nodiscard]] PolynomialList collected(const Arithmetic<AnyField>& arithmetic) const;

 private:
  PolynomialViews numerators_;
  Polynomials denominators_;
  std::vector<std::shared_ptr<const void>> owners_;
  std::shared_ptr<const MonomialOrder> packed_order_;
};

}  // namespace escalier::algebra
