#pragma once

#include <functional>
#include <vector>

#include "f4/core/stepper.hpp"
#include "f4/monomials/polynomial_pool.hpp"
#include "f4/trace/run.hpp"

// Faugere's F4. Like Buchberger's algorithm, it completes a list of polynomials by the remainders
// of their S-polynomials. But it takes many critical pairs at once, and does all their divisions as
// one Gaussian elimination:
//
//   1. Select the pairs of lowest degree (`PairSet`).
//   2. Lay their halves out as the rows of a matrix whose columns are monomials. For each monomial
//      that a leading monomial divides, add that element's multiple as a row (`MatrixBuilder`).
//   3. Bring the matrix to echelon form (`CoefficientStore`). Rows with new leading monomials join
//      the basis, and make new pairs.
//
// When no pair is left, one more matrix reduces the tails.
//
// A local order must have a cutoff (`MonomialOrder::cut_off`), at which the rows are cut short. A
// reduction then raises the degree of the lead, and the work goes by that degree.
//
// In grevlex it first takes its rows from a `SignatureSet` instead, which spares sparse systems
// most of their matrices. If `HandOver` sees that losing, plain F4 takes over.

namespace escalier::f4 {

enum class Signatures : std::uint8_t { by_trial, never, always };

/// What a caller may know or demand beyond the generators.
struct Guidance {
  Meter* entries = nullptr;  ///< Counts the matrices' entries.
  /// Whether this minimal basis lacks no lead of this degree, so that its pairs can be skipped.
  std::function<bool(Degree, std::span<const PolynomialId>)> is_complete;
  /// Without `is_complete`, `HilbertBound` is asked, but only if the last matrix cost more than a
  /// Hilbert series does. The series of n leads takes as long as `series_cost` * n^2 matrix entries
  /// (measured on noon 9 and katsura 13).
  std::uint64_t series_cost = 10;
  Signatures signatures = Signatures::by_trial;
  /// With `Signatures::always`, plain F4 takes the elements over after so many steps.
  std::uint64_t signature_steps = unlimited;
  /// For homogeneous generators in a graded order: no work of a higher degree is done.
  Degree most_degree = unlimited;
  /// With `Signatures::never`, it stands in for `Stepper::step` on each selection of pairs.
  std::function<std::vector<PolynomialId>(Stepper&, const Selection&, std::vector<PolynomialId>)>
      step;
};

/// The reduced basis in the pool's order, by increasing lead.
std::vector<PolynomialId> reduced_basis(Run& run, PolynomialPool& pool,
                                        std::span<const PolynomialId> generators,
                                        const Guidance& guidance = {});

}  // namespace escalier::f4
