#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solve/parametrization/primes.hpp"
#include "solve/parametrization/sequences.hpp"

// All of this needs NTL's modulus to be the prime.

namespace escalier::solving {

/// The values of the variables at the roots of a polynomial in the last one, t.
///
/// If that polynomial has as many roots as the quotient has dimensions, these are all the
/// solutions. With fewer roots, they are all the solutions only if t is general enough, which the
/// caller must check.
template <class Prime>
struct PointsModulo {
  using Poly = typename Prime::Poly;

  std::size_t dimension = 0;
  Poly roots;  ///< Monic and squarefree.
  /// Modulo `roots`, the variables times its derivative. The last is t.
  std::vector<Poly> numerators;
  /// The factors of `roots` by increasing multiplicity; empty if that takes the matrix of t.
  std::vector<std::pair<Poly, std::size_t>> factors;
  /// The same by their exponents in the few invariant factors of t that the sequences show. The
  /// exponent 1 means a simple solution.
  std::vector<std::pair<Poly, std::size_t>> visible_factors;

  [[nodiscard]] std::size_t count() const { return NTL::deg(roots); }
  [[nodiscard]] bool satisfy(const algebra::Polynomials& polynomials,
                             const f4::Context& context) const;
  /// The variables themselves.
  [[nodiscard]] std::vector<Poly> coordinates(const f4::Context& context) const;
};
using ModularPoints = PointsModulo<WordPrime>;

/// Absent if the random choices were unlucky. Solutions that are `known_simple` are not tested for
/// it.
template <class Prime>
std::optional<PointsModulo<Prime>> points_from(const SequenceShape& shape,
                                               std::span<const typename Prime::Word> values,
                                               const f4::Context& context,
                                               bool known_simple = false);

/// The characteristic polynomial of multiplication by t. The shape must have its matrix, which is
/// only ever asked for modulo a word.
NTL::zz_pX characteristic_polynomial(const SequenceShape& shape,
                                     std::span<const kernels::Residue> values);

}  // namespace escalier::solving
