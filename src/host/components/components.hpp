#pragma once

#include "components/decomposer.hpp"
#include "components/primary.hpp"

// Over any field. With symbols, the work is done on flat polynomials: the primes over the field are
// those of the flat ideal and the relations that hold no polynomial in the parameters alone.

namespace escalier::components {

/// Each by its reduced basis in the ideal's order. They come by decreasing dimension, then by
/// increasing degree, and then by their bases.
std::vector<Piece> minimal_primes(ideal::Solver& solver, const ideal::Ideal& ideal,
                                  Depth depth = Depth::primes);

/// An irredundant one, with its primes in the same sequence.
std::vector<PrimaryPiece> primary_decomposition(ideal::Solver& solver, const ideal::Ideal& ideal);

algebra::PolynomialTable radical(ideal::Solver& solver, const ideal::Ideal& ideal);

/// The ideal of the points that lie on no larger component, with their multiplicities.
ideal::Ideal isolated_part(ideal::Solver& solver, const ideal::Ideal& ideal);

/// Some elements of a reduced basis in grevlex that generate its ideal.
Polynomials few_generators(ideal::Solver& solver, Variable variables, const Polynomials& basis);

}  // namespace escalier::components
