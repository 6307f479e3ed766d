#pragma once

#include "solve/univariate/spectral_ring.hpp"

namespace escalier::solving {

/// A linear system over a `SpectralRing`, factored once for many right sides. It has at least as
/// many equations as unknowns.
class LinearSystem {
 public:
  /// Takes the matrix by columns. Absent if it loses rank at some root of q, or by bad luck.
  static std::optional<LinearSystem> factored(const SpectralRing& ring,
                                              const std::vector<std::vector<Spectrum>>& columns,
                                              std::uint64_t seed, const kernels::Workers& workers);

  /// The solution, if there is one.
  [[nodiscard]] std::vector<Spectrum> solve(const std::vector<Spectrum>& right_side) const;

 private:
  LinearSystem(const SpectralRing& ring, std::size_t unknowns, std::uint64_t seed)
      : ring_(&ring), unknowns_(unknowns), seed_(seed) {}

  /// One random combination of the equations for each unknown. The ring is no field, and a
  /// pivot must not vanish at any root: with these, none needs to be searched for.
  [[nodiscard]] std::vector<Spectrum> mixed(const std::vector<Spectrum>& column) const;
  /// Takes from one entry the products of its row of the factors with the entries [begin, end).
  void eliminate(std::vector<Spectrum>& column, std::size_t row, std::size_t begin,
                 std::size_t end) const;

  const SpectralRing* ring_;
  std::size_t unknowns_;
  std::uint64_t seed_;
  /// By column: U above the diagonal, the inverses of the pivots on it, and L below.
  std::vector<std::vector<Spectrum>> factors_;
};

}  // namespace escalier::solving
