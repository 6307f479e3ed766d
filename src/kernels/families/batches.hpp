#pragma once

#include <span>
#include <string_view>

#include "kernels/support/workers.hpp"

// Many instances of one family of systems, in doubles.
//
// The algorithms are in the .inc files. Those need no library and allocate nothing, since the same
// text is compiled for each instruction set and is pasted into generated solvers, which may run on
// a GPU. That is also why they do not use Eigen.

#define ESCALIER_FAMILY

namespace escalier::kernels::families {

#include "kernels/families/tables.inc"

/// Where results go. What is not a solution is NaN.
struct Results {
  bool is_real = false;
  double* points;     ///< [instance][degree][variable], with two doubles each unless they are real.
  double* residuals;  ///< [instance][degree]
  Outcome* outcomes;
};

/// `simd` is the name of a `cpu::SimdTarget`.
void solve_all(const Tables& tables, const double* parameters, std::size_t instances,
               const Results& results, std::string_view simd, const Workers& workers);

/// The quick way for one instruction set.
struct QuickKernel {
  std::size_t lanes;
  /// Takes up to `lanes` instances, and a workspace for that many which is aligned to 64 bytes.
  /// Those that it is in doubt about are left as `Outcome::incomplete`.
  void (*solve)(const Tables&, const double* parameters, std::size_t instances, const Results&,
                double* numbers, int* integers);
};

/// Its `solve` is null for the portable target.
QuickKernel vector_kernel(std::string_view simd);

}  // namespace escalier::kernels::families
