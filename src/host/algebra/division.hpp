#pragma once

#include <optional>
#include <type_traits>
#include <vector>

#include "algebra/coefficient_ring.hpp"
#include "algebra/meter.hpp"

// The textbook steps that every exact algorithm needs, over a field or over Z.

namespace escalier::algebra {

template <class Field>
using PolynomialsIn = std::vector<typename Arithmetic<Field>::Poly>;

/// Some polynomials of a list, as divisors.
template <class Poly, class Index>
struct Chosen {
  const std::vector<Poly>& all;
  const std::vector<Index>& indices;

  [[nodiscard]] std::size_t size() const { return indices.size(); }
  const Poly& operator[](std::size_t place) const { return all[indices[place]]; }
};
template <class Poly, class Index>
Chosen(const std::vector<Poly>&, const std::vector<Index>&) -> Chosen<Poly, Index>;

template <class Field>
bool term_divides(const TermOver<typename Field::Element>& a,
                  const TermOver<typename Field::Element>& b) {
  if constexpr (std::is_same_v<Field, Integers>) {
    return divides(a.monomial, b.monomial) && b.coefficient % a.coefficient == 0;
  } else {
    return divides(a.monomial, b.monomial);
  }
}

/// Divides term by term, by the first divisor that changes the term. Over Z a coefficient is left
/// in [0, |c|), c being the divisor's. Calls step(divisor's index, factor, shift) for each multiple
/// that it subtracts.
template <class Field, class Divisors, class Step>
auto remainder(const Arithmetic<Field>& arithmetic, typename Arithmetic<Field>::Poly rest,
               const Divisors& divisors, const Step& step) {
  const Field& field = arithmetic.field();
  const auto one = field.from_rational(1);
  typename Arithmetic<Field>::Poly done;
  for (std::size_t next = 0; next < rest.size();) {
    std::size_t index = 0;
    auto factor = one;
    const auto applies = [&](const auto& divisor) {
      if (divisor.empty() || !divides(divisor[0].monomial, rest[next].monomial)) {
        return false;
      }
      if constexpr (std::is_same_v<Field, Integers>) {
        factor = Integers::quotient(rest[next].coefficient, divisor[0].coefficient);
      } else {
        factor =
            divisor[0].coefficient == one
                ? rest[next].coefficient
                : field.multiply(rest[next].coefficient, field.inverse(divisor[0].coefficient));
      }
      return !field.is_zero(factor);
    };
    while (index < divisors.size() && !applies(divisors[index])) {
      ++index;
    }
    if (index == divisors.size()) {
      done.push_back(std::move(rest[next++]));
      continue;
    }
    arithmetic.poll();
    const Monomial shift = quotient(rest[next].monomial, divisors[index][0].monomial);
    step(index, factor, shift);
    rest = arithmetic.add_multiple(std::span(rest).subspan(next), field.negate(factor), shift,
                                   divisors[index]);
    next = 0;
  }
  return done;
}

template <class Field, class Divisors>
auto remainder(const Arithmetic<Field>& arithmetic, typename Arithmetic<Field>::Poly polynomial,
               const Divisors& divisors, Meter& meter) {
  const std::size_t length = polynomial.size();
  return remainder(arithmetic, std::move(polynomial), divisors,
                   [&](std::size_t index, const auto& factor, const Monomial&) {
                     meter.spend(term_work * (length + divisors[index].size() *
                                                           arithmetic.field().size(factor)));
                   });
}

/// The combination in which the leads cancel; over a field, of the two made monic.
template <class Field>
auto s_polynomial(const Arithmetic<Field>& arithmetic, const typename Arithmetic<Field>::Poly& f,
                  const typename Arithmetic<Field>::Poly& g) {
  const auto multiple = [&](const auto& own, const auto& other) {
    const Monomial shift = quotient(other[0].monomial, own[0].monomial);
    if constexpr (std::is_same_v<Field, Integers>) {
      return arithmetic.scale(
          own, Integer(lcm(own[0].coefficient, other[0].coefficient)) / own[0].coefficient, shift);
    } else {
      return arithmetic.scale(own, arithmetic.field().inverse(own[0].coefficient), shift);
    }
  };
  return arithmetic.subtract(multiple(f, g), multiple(g, f));
}

/// The combination whose lead is the gcd of the leading coefficients times the lcm of the
/// monomials.
inline Arithmetic<Integers>::Poly gcd_polynomial(const Arithmetic<Integers>& arithmetic,
                                                 const Arithmetic<Integers>::Poly& f,
                                                 const Arithmetic<Integers>::Poly& g) {
  Integer common;
  Integer u;
  Integer v;
  mpz_gcdext(common.get_mpz_t(), u.get_mpz_t(), v.get_mpz_t(), f[0].coefficient.get_mpz_t(),
             g[0].coefficient.get_mpz_t());
  return arithmetic.add(arithmetic.scale(f, u, quotient(g[0].monomial, f[0].monomial)),
                        arithmetic.scale(g, v, quotient(f[0].monomial, g[0].monomial)));
}

/// The reduced basis, by increasing lead, from any basis without zeros.
template <class Field>
PolynomialsIn<Field> reduce_basis(const Arithmetic<Field>& arithmetic, PolynomialsIn<Field> basis,
                                  Meter& meter) {
  std::ranges::stable_sort(basis, [&](const auto& a, const auto& b) {
    if constexpr (std::is_same_v<Field, Integers>) {
      if (a[0].monomial == b[0].monomial) {
        return abs(a[0].coefficient) < abs(b[0].coefficient);
      }
    }
    return arithmetic.order().less(a[0].monomial, b[0].monomial);
  });
  PolynomialsIn<Field> reduced;
  for (auto& element : basis) {
    if (std::ranges::none_of(
            reduced, [&](const auto& kept) { return term_divides<Field>(kept[0], element[0]); })) {
      element = arithmetic.monic(element);
      auto tail = remainder(arithmetic, {element.begin() + 1, element.end()}, reduced, meter);
      tail.insert(tail.begin(), element[0]);
      reduced.push_back(std::move(tail));
    }
  }
  return reduced;
}

/// Gets the reduced basis out of complete(arithmetic, generators, meter), which returns some basis.
///
/// In an order that is not graded, falling degrees make coefficients swell. Unless a short trial
/// succeeds, the work is therefore done on the homogenized grevlex basis, where no degree falls.
template <class Field, class Complete>
PolynomialsIn<Field> complete_in_any_order(const Arithmetic<Field>& arithmetic,
                                           PolynomialsIn<Field> generators,
                                           const Complete& complete, Meter& meter) {
  const MonomialOrder& order = arithmetic.order();
  const auto attempt = [&](const Arithmetic<Field>& in, Meter& own) {
    PolynomialsIn<Field> input;
    for (const auto& generator : generators) {
      input.push_back(in.collect(generator));
    }
    return reduce_basis(in, complete(in, std::move(input), own), own);
  };
  if (order.is_graded()) {
    return attempt(arithmetic, meter);
  }
  // An estimate, not a measurement: about what input that is nearly a basis takes.
  std::uint64_t terms = 100'000;
  for (const auto& generator : generators) {
    terms += 1000 * generator.size();
  }
  if (auto basis = Meter::within(term_work * terms, nullptr,
                                 [&](Meter& trial) { return attempt(arithmetic, trial); })) {
    return std::move(*basis);
  }
  if (order.components() == 0) {
    generators = attempt(arithmetic.in(MonomialOrder::grevlex(order.variables())), meter);
  }
  for (auto& generator : generators) {
    generator = homogenized(std::move(generator), order.variables());
  }
  generators = attempt(arithmetic.in(order.homogenized()), meter);
  for (auto& generator : generators) {
    generator = dehomogenized(std::move(generator), order.variables());
  }
  return reduce_basis(arithmetic, std::move(generators), meter);
}

template <class Field>
ExactBasis export_basis(const Arithmetic<Field>& arithmetic, const PolynomialsIn<Field>& basis) {
  ExactBasis result;
  for (const auto& element : basis) {
    result.elements.push_back(arithmetic.exported(element).numerator);
  }
  if constexpr (requires { arithmetic.field().pivots(); }) {
    result.pivots = arithmetic.field().pivots();
  }
  return result;
}

/// `complete_in_any_order` from and to the form in which layers exchange polynomials.
template <class Field, class Complete>
ExactBasis exact_basis(const Arithmetic<Field>& arithmetic, const Polynomials& generators,
                       const Complete& complete, Meter* outer = nullptr) {
  PolynomialsIn<Field> input;
  for (const Polynomial& generator : generators) {
    input.push_back(arithmetic.import({generator, {}}));
  }
  Meter meter(outer);
  return export_basis(arithmetic,
                      complete_in_any_order(arithmetic, std::move(input), complete, meter));
}

}  // namespace escalier::algebra
