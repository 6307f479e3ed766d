#pragma once

#include <unordered_map>

#include "ideal/operations.hpp"

namespace escalier::components {

using algebra::Polynomial;
using algebra::Polynomials;
using algebra::Variable;

/// An ideal by its reduced basis in grevlex.
struct Piece {
  Polynomials basis;
  algebra::Growth growth;

  bool operator==(const Piece&) const = default;
};

struct Factors {
  Polynomials distinct;
  bool is_squarefree = true;

  [[nodiscard]] bool is_irreducible() const { return is_squarefree && distinct.size() == 1; }
  [[nodiscard]] std::vector<std::size_t> degrees() const {
    std::vector<std::size_t> all(distinct.size());
    std::ranges::transform(distinct, all.begin(),
                           [](const Polynomial& factor) { return total_degree(factor); });
    return all;
  }
};

/// The steps that a decomposition is made of, in one ring over Q or GF(p).
class Toolkit {
 public:
  Toolkit(ideal::Solver& own, Variable count)
      : solver(own), variables(count), order(algebra::MonomialOrder::grevlex(count)) {}

  [[nodiscard]] Piece piece(Polynomials generators) const;
  /// The saturation: the closure of the part where the polynomial is not zero.
  [[nodiscard]] Piece saturated(const Polynomials& generators, const Polynomial& nonzero) const;
  /// These two give reduced bases. The parts must be such, and with none it is the whole ring.
  [[nodiscard]] Polynomials quotient(const Polynomials& generators,
                                     const Polynomial& divisor) const;
  [[nodiscard]] Polynomials intersection(std::vector<Polynomials> parts) const;
  [[nodiscard]] Polynomial power(const Polynomial& base, std::uint64_t exponent) const;
  /// The polynomials must be in grevlex.
  [[nodiscard]] bool contains(const Polynomials& basis,
                              std::span<const Polynomial> polynomials) const;
  /// The irreducible factors. Polynomials that proved irreducible are remembered.
  Factors factors(const Polynomial& polynomial);

  /// The least polynomial in the element and the free variables that lies in the ideal, which must
  /// have dimension zero over those. The element is one more variable, after the others.
  [[nodiscard]] Polynomial eliminant(const Polynomials& generators, const Polynomial& element,
                                     const std::vector<bool>& is_free) const;
  /// The ideal with one factor of the `eliminant` added.
  [[nodiscard]] Polynomials with_factor(Polynomials generators, const Polynomial& element,
                                        const Polynomial& factor) const;

  /// Small numbers come from a fixed stream, so that no seed changes the course of a decomposition.
  algebra::Rational small_number(std::uint32_t range);
  /// A combination of the monomials with small numbers as coefficients.
  Polynomial combination(const std::vector<algebra::Monomial>& monomials, std::uint32_t range);

  ideal::Solver& solver;
  Variable variables;
  algebra::MonomialOrder order;

 private:
  std::unordered_map<std::uint64_t, Polynomials> irreducible_;  ///< By hash.
  std::uint64_t drawn_ = 0;
};

}  // namespace escalier::components
