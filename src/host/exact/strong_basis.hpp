#pragma once

#include "algebra/certificate.hpp"
#include "algebra/meter.hpp"

// Over Z, a term is reducible only if its coefficient is a multiple too. Buchberger's algorithm
// then needs two polynomials for each pair: one in which the leads cancel, and one whose leading
// coefficient is their gcd. In the result, the lead of every member of the ideal is a multiple of
// one element's.

namespace escalier::exact {

/// The reduced strong basis over Z, by increasing lead.
algebra::ExactBasis strong_basis(const algebra::MonomialOrder& order,
                                 const algebra::Polynomials& generators,
                                 const kernels::Workers& workers, algebra::Meter* meter);

/// For vectors whose first component is followed by a record of how it came about. The first
/// components of the result are a strong basis. Relations among the records are dropped, but for
/// those among the generators.
algebra::ExactBasis strong_basis_with_records(const algebra::MonomialOrder& order,
                                              const algebra::Polynomials& generators,
                                              const kernels::Workers& workers,
                                              algebra::Meter* meter);

/// Adds the steps to a strong basis of the deduction's polynomials, and on to each member. Returns
/// the members' lines; absent for one that is not in the ideal.
std::vector<std::optional<std::size_t>> deduce_over_integers(const algebra::MonomialOrder& order,
                                                             const algebra::Polynomials& members,
                                                             algebra::Deduction& deduction,
                                                             const kernels::Workers& workers);

}  // namespace escalier::exact
