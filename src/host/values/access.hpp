#pragma once

#include "algebra/polynomial_list.hpp"
#include "escalier/polynomials.hpp"
#include "io/text/ring.hpp"

namespace escalier::api {

/// Polynomials that were made together stay in their compact form, and are spelt out on demand.
struct PolynomialData {
  Ring ring;
  algebra::PolynomialList polynomials;
  std::shared_ptr<const void> owner = nullptr;  ///< Of anything else that they refer to.
};

/// Between the public values and the inner ones.
struct Access {
  static const io::Ring& inner(const Ring& ring) { return *ring.data_; }
  static algebra::Fraction inner(const Polynomial& polynomial);
  /// Throws InputError unless they all lie in the ring.
  static algebra::Fractions inner(const Polynomials& polynomials, const Ring& ring);
  static algebra::PolynomialList inner(const Ideal& ideal);
  static algebra::Integer inner(const BigInteger& integer);

  static Ring outer(io::Ring ring) {
    return Ring(std::make_shared<const io::Ring>(std::move(ring)));
  }
  static Polynomials outer(const algebra::Fractions& fractions, const Ring& ring);
  static Polynomial outer(const algebra::Fraction& fraction, const Ring& ring) {
    return outer(algebra::Fractions{fraction}, ring)[0];
  }
  static Ideal outer(algebra::PolynomialTable basis, const Ring& ring);
  static Polynomials handles(PolynomialData data);
};

}  // namespace escalier::api
