#pragma once

#include <vector>

#include "algebra/order.hpp"
#include "algebra/polynomial_list.hpp"
#include "f4/monomials/packing.hpp"

namespace escalier::f4 {

using PolynomialId = std::uint32_t;
using SupportId = std::uint32_t;

/// Decreasing monomials that the tails of several polynomials may share.
struct Support {
  std::size_t first = 0;  ///< In `PolynomialPool::monomials`.
  std::uint32_t length = 0;
  bool shared = false;
};

/// A monic polynomial's tail: its support from `start` on, which is all of it below the lead.
struct Tail {
  SupportId support = 0;
  std::uint32_t start = 0;
  std::uint64_t coefficients = 0;  ///< In the run's store. Some may be zero.
};

/// The monomials of every polynomial of one run: generators, basis elements and results.
struct PolynomialPool {
  PolynomialPool(algebra::MonomialOrder monomial_order, Exponent largest);
  /// Starts with the generators, none of them zero, their tails one after another in the store.
  PolynomialPool(const algebra::MonomialOrder& monomial_order,
                 const algebra::PolynomialViews& generators);

  algebra::MonomialOrder order;
  Packing packing;
  PackedMonomials leads;  ///< By polynomial.
  std::vector<Tail> tails;
  PackedMonomials monomials;
  std::vector<Support> supports;

  [[nodiscard]] PolynomialId size() const { return static_cast<PolynomialId>(tails.size()); }
  [[nodiscard]] std::uint32_t tail_length(PolynomialId id) const {
    return supports[tails[id].support].length - tails[id].start;
  }
  [[nodiscard]] const Word* tail_monomials(PolynomialId id) const {
    return monomials[supports[tails[id].support].first + tails[id].start];
  }

  [[nodiscard]] algebra::Monomial lead(PolynomialId id) const;
  /// The lead and the tail.
  [[nodiscard]] std::vector<algebra::Monomial> terms(PolynomialId id) const;
  /// Adds a polynomial with these decreasing monomials, whose tail lies in the store at
  /// `coefficients`.
  PolynomialId add(std::span<const algebra::Monomial> terms, std::uint64_t coefficients);

  [[nodiscard]] std::vector<PolynomialId> all() const;
  [[nodiscard]] std::vector<algebra::Monomial> unpacked_leads(
      std::span<const PolynomialId> ids) const;
  [[nodiscard]] PackedMonomials leads_of(std::span<const PolynomialId> ids) const;
  [[nodiscard]] std::vector<PolynomialId> by_decreasing_lead(
      std::span<const PolynomialId> ids) const;

  /// Moves to the next wider packing.
  void widen();
};

}  // namespace escalier::f4
