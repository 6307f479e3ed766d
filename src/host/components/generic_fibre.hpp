#pragma once

#include "components/toolkit.hpp"

namespace escalier::components {

/// As many variables as the dimension, of which no lead is a monomial.
std::vector<bool> free_variables(const Toolkit& tools, const Piece& piece);

/// An ideal over the field of rational functions in some free variables, where it has dimension
/// zero (Gianni, Trager and Zacharias).
struct GenericFibre {
  std::vector<bool> is_free;
  /// Its standard monomials. There are none if those variables are not free after all.
  std::vector<algebra::Monomial> standard;
  /// The irreducible factors of its leading coefficients. Where none of them vanishes, every fibre
  /// has that degree.
  Polynomials poles;
};
/// Absent if it has positive dimension.
std::optional<GenericFibre> generic_fibre(Toolkit& tools, const Piece& piece,
                                          std::vector<bool> is_free);

/// The piece without the components, embedded or not, on which those variables are not free.
Piece contraction(Toolkit& tools, Piece piece, const std::vector<bool>& is_free);

/// Whether some linear slices of a complete intersection prove it prime.
bool is_prime_by_slices(Toolkit& tools, const Piece& piece);

/// Whether an ideal is prime, if it is the contraction of its generic fibre.
struct Verdict {
  bool is_prime = false;
  /// If it is not prime: larger ideals that together have all its components. There are none if the
  /// fibre may be inseparable, and other variables should be tried as the free ones.
  std::vector<Polynomials> parts;
};
/// It factors the eliminants of one element after another. An irreducible one of the fibre's degree
/// shows that the fibre is a field.
Verdict split_fibre(Toolkit& tools, const Piece& piece, const GenericFibre& fibre);

}  // namespace escalier::components
