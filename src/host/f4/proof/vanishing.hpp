#pragma once

#include "f4/core/matrix_builder.hpp"
#include "f4/proof/integer_rows.hpp"
#include "f4/trace/context.hpp"

namespace escalier::f4 {

/// Decides claims about reductions to zero exactly, on the processor: over Q, or modulo the prime
/// of an image. The rows and the context must outlive it.
class Vanishing {
 public:
  Vanishing(IntegerRows& rows, const Context& context);

  /// Whether the polynomials reduce to zero.
  bool holds_for(std::vector<PolynomialId> targets, std::span<const PolynomialId> divisors,
                 const IntegerRows::Image* only = nullptr);
  /// Whether the S-polynomials of the divisors do. Their leads must be minimal.
  bool holds_for_pairs(std::span<const PolynomialId> divisors,
                       const IntegerRows::Image* only = nullptr);
  /// Whether two lists of multiples span the same space modulo multiples of the reducers, both over
  /// Q and at the image's prime. It is true only if the leads of `found` are distinct and reduced.
  bool have_one_span(Selection sources, const Selection& found,
                     std::span<const PolynomialId> reducers, const IntegerRows::Image& image);

 private:
  bool holds_in(const Selection& selection, std::span<const PolynomialId> divisors,
                const IntegerRows::Image* only);
  const kernels::Matrix& build(const Selection& selection, std::span<const PolynomialId> reducers,
                               kernels::Goal goal);
  [[nodiscard]] std::size_t rank_at(const kernels::Matrix& matrix,
                                    const IntegerRows::Image& image) const;
  void report(std::optional<std::size_t> new_rows);

  IntegerRows& rows_;
  const Context& context_;
  MatrixBuilder builder_;
  std::unique_ptr<kernels::MatrixBackend> processor_;
  MatrixReport report_;
};

/// What is to reduce to zero by a list of polynomials.
struct ZeroClaim {
  const algebra::MonomialOrder& order;
  const algebra::PolynomialTable& divisors;
  const algebra::Polynomials& targets;
  bool s_polynomials = false;  ///< Those of the divisors too, whose leads must then be minimal.
};

/// Over Q or modulo a prime below 2^31.
bool reduces_to_zero(const ZeroClaim& claim, kernels::Residue characteristic,
                     const Context& context);

}  // namespace escalier::f4
