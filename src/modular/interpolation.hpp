#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "kernels/fields/modulus.hpp"
#include "kernels/fields/power.hpp"

// Polynomials modulo a prime, from their values.

namespace escalier::modular {

using kernels::Residue;

using kernels::power;

/// [power][point]: the matrix that takes the values at these distinct points to coefficients.
std::vector<Residue> inverse_vandermonde(std::span<const Residue> points,
                                         const kernels::Modulus& modulus);

/// Nonzero coefficients by their exponents, in lexicographic order.
using SparseResidues = std::map<std::vector<std::uint32_t>, Residue>;

/// The points at which Zippel's algorithm asks for values. They depend on no polynomial, so that
/// one evaluation serves many.
///
/// It finds one variable after another. Along a *ray*, the earlier variables run through the powers
/// of random numbers, the current one has a value of its own, and the later ones stay at an anchor.
class Grid {
 public:
  struct Ray {
    std::size_t variable = 0;  ///< One past the last stands for the anchor times a random scale.
    std::size_t index = 0;     ///< Of that variable's value. Value 0 is the anchor's.

    bool operator==(const Ray&) const = default;
    bool operator<(const Ray& other) const {
      return std::pair(variable, index) < std::pair(other.variable, other.index);
    }
  };
  /// Gives the first values along a ray, as many as are asked for; absent if one of them cannot be
  /// had.
  using Oracle = std::function<std::optional<std::vector<Residue>>(Ray, std::size_t)>;

  Grid(const kernels::Modulus& modulus, std::size_t variables, std::uint64_t seed)
      : modulus_(modulus), variables_(variables), seed_(seed) {}

  [[nodiscard]] std::vector<Residue> point(Ray ray, std::size_t step) const;
  /// As an oracle would give them.
  [[nodiscard]] std::vector<Residue> values(const SparseResidues& polynomial, Ray ray,
                                            std::size_t count) const;

  /// The polynomial of at most this total degree. It takes about as many values as that has terms,
  /// for each variable. Absent if a random choice visibly failed; an unseen failure has a chance of
  /// about terms * degree / prime.
  [[nodiscard]] std::optional<SparseResidues> interpolate(const Oracle& oracle,
                                                          std::size_t degree) const;

 private:
  [[nodiscard]] Residue random(std::size_t variable, std::uint64_t index) const;
  [[nodiscard]] Residue coordinate(Ray ray) const { return random(ray.variable, ray.index + 1); }
  /// A monomial in the variables before a given one, at the first point of a ray.
  [[nodiscard]] Residue node(std::span<const std::uint32_t> exponents) const;
  [[nodiscard]] std::optional<SparseResidues> extend(const SparseResidues& known,
                                                     std::size_t variable, const Oracle& oracle,
                                                     std::size_t degree) const;

  kernels::Modulus modulus_;
  std::size_t variables_;
  std::uint64_t seed_;
};

}  // namespace escalier::modular
