#pragma once

#include <map>
#include <optional>
#include <vector>

#include "algebra/fields.hpp"
#include "algebra/monomial.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::algebra {

/// Nonzero coefficients by degree. Over (1 - t)^variables, it is the quotient's Hilbert series.
using HilbertNumerator = std::map<std::uint64_t, Integer>;

HilbertNumerator hilbert_numerator(std::vector<Monomial> generators,
                                   const kernels::Workers& workers);

/// The same, if no generator divides another.
HilbertNumerator numerator_of_minimal(const std::vector<Monomial>& generators,
                                      const kernels::Workers& workers);

/// sum += sign * t^shift * addend
void add_shifted(HilbertNumerator& sum, const HilbertNumerator& addend, std::uint64_t shift,
                 int sign);

/// The minimal generators of the quotient of a monomial ideal by a monomial.
std::vector<Monomial> colon(std::span<const Monomial> generators, MonomialView divisor);

/// The Hilbert polynomial of t^offset times the series, by increasing power. Its degree is below
/// the dimension.
std::vector<Rational> hilbert_polynomial(const HilbertNumerator& numerator, Variable variables,
                                         std::int64_t offset);

/// The numerator of an ideal that grows.
class GrowingSeries {
 public:
  void add(const std::vector<Monomial>& generators, const kernels::Workers& workers);
  [[nodiscard]] const HilbertNumerator& numerator() const { return numerator_; }

 private:
  std::vector<Monomial> generators_;
  HilbertNumerator numerator_{{0, 1}};
};

/// The dimension of a set of zeros, which is -1 if it is empty, and its degree.
struct Growth {
  std::int64_t dimension = -1;
  Integer degree = 0;

  bool operator==(const Growth&) const = default;
};

Growth growth_of(const HilbertNumerator& numerator, Variable variables);

/// The least degree in which the generators divide every monomial. Absent if there is none.
std::optional<std::uint64_t> corner_degree(const std::vector<Monomial>& generators,
                                           Variable variables, const kernels::Workers& workers);

/// The least degree at which two series differ; the greatest number if they are equal.
std::uint64_t first_difference(const HilbertNumerator& a, const HilbertNumerator& b);

/// The monomials that no generator divides, in no particular order. Absent if there are over
/// `most`.
std::optional<std::vector<Monomial>> standard_monomials(const std::vector<Monomial>& generators,
                                                        Variable variables, std::size_t most,
                                                        const kernels::Workers& workers);

}  // namespace escalier::algebra
