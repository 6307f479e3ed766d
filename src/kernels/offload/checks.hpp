#pragma once

#include <vector>

#include "kernels/cpu/lane_kernels.hpp"
#include "kernels/matrices/plan.hpp"

// Checks of what a device returns modulo one prime, for the cost of one pass over the matrix.
//
// They follow Freivalds: multiply both sides of a claim by a random vector v. For the rows of
// D - C A^-1 B that takes one back substitution, and reduces no source. A wrong result passes with
// probability at most 2^-20; a small field takes several vectors for that.

namespace escalier::kernels::offload {

struct Checker {
  const Store& store;
  const Modulus& modulus;
  const cpu::SimdTarget& simd;
  const Workers& workers;
};

/// Whether these are the reduced sources, in order.
bool are_remainders(const Checker& checker, const Matrix& matrix, std::span<const SparseRow> rows);

/// An echelon form, with what shows that it is right.
struct Elimination {
  std::vector<Combinations> drawn;  ///< Together, the rows that were eliminated.
  std::vector<Origin> origins;      ///< Among the drawn rows.
  std::vector<SparseRow> rows;      ///< In the order of `origins`.
  /// [pivot][drawn row]: the rows at the pivot columns, as they were before the elimination.
  Buffer<Residue> coordinates;
};

/// Whether the rows are in reduced echelon form and span exactly what was drawn: the drawn rows are
/// the coordinates times the rows, and the origins' coordinates are an invertible matrix.
bool is_echelon_form(const Checker& checker, const Matrix& matrix, const Elimination& elimination);

/// Checks products on one growing store. A Krylov sequence has the same right factor at every step,
/// so that factor's product with the vectors is kept.
class ProductChecker {
 public:
  bool is_product(const Checker& checker, const ProductStep& step, const Residue* product);

 private:
  ProductStep last_;
  std::vector<Buffer<Residue>> vectors_;
  std::vector<Buffer<Residue>> images_;
};

}  // namespace escalier::kernels::offload
