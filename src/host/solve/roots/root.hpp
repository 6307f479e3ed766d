#pragma once

#include "kernels/support/workers.hpp"
#include "solve/roots/balls.hpp"

namespace escalier::solving {

/// An irrational simple root of a polynomial, which must outlive this, and a region with no other.
class Root {
 public:
  /// Between two exact real points.
  static Root between(const IntegerPolynomial& polynomial, Ball lower, Ball upper);
  /// Within 2^radius of an exact point, with no other root within three times that distance.
  static Root near(const IntegerPolynomial& polynomial, Ball centre, long radius, long lost);

  /// A ball around it, of radius 2^spread or less.
  Ball enclosure(long spread, const kernels::Workers& workers);

  [[nodiscard]] bool is_real() const { return lower_.is_real(); }
  /// About how many bits cancel when the polynomial's derivative is evaluated there.
  [[nodiscard]] long conditioning() const;

 private:
  explicit Root(const IntegerPolynomial& polynomial) : polynomial_(&polynomial) {}

  void narrow_interval(long spread);
  void narrow_disc(long spread);

  const IntegerPolynomial* polynomial_;
  Ball lower_;  ///< For a disc, its first centre.
  Ball upper_;  ///< For a disc, its present centre.
  long radius_ = 0;
  long first_radius_ = 0;
  long gain_ = 2;  ///< The bits that the next secant step is trusted to gain.
  long lost_ = 32;
};

}  // namespace escalier::solving
