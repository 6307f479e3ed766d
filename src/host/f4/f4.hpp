#pragma once

#include <functional>
#include <vector>

#include "f4/matrix_builder.hpp"
#include "f4/repository.hpp"
#include "f4/run.hpp"

namespace escalier::f4 {

/// What a caller may know or demand beyond the generators.
struct Guidance {
  std::uint64_t budget = unlimited;  ///< As for `Engine`.
  /// Whether this minimal basis lacks no lead of this degree, so that its pairs can be skipped.
  std::function<bool(Degree, std::span<const PolynomialId>)> is_complete;
};

/// The reduced basis in the repository's order, by increasing lead.
std::vector<PolynomialId> reduced_basis(Run& run, Repository& repository,
                                        std::span<const PolynomialId> generators,
                                        const Guidance& guidance = {});

}  // namespace escalier::f4
