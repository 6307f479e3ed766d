#pragma once

#include <string>

#include "algebra/polynomial.hpp"

namespace escalier::algebra {

/// Where coefficients lie.
///
/// A field is Q or GF(p), extended first by algebraic *generators* and then by free *parameters*.
/// Together these are its *symbols*. Outside the engines, a polynomial is *flat*: it holds the
/// generators and then the parameters as further variables, after those of its order.
class CoefficientRing {
 public:
  enum class Kind : std::uint8_t {
    rationals,           ///< Q
    prime_field,         ///< GF(p), for a prime of any size
    integers,            ///< Z, or Z/n for a composite n
    rational_functions,  ///< Any field with parameters
    extension_field,     ///< GF(p^k)
    number_field
  };

  /// Q.
  CoefficientRing() = default;
  static CoefficientRing integers() { return integers_modulo(0); }
  /// Z/n. Its polynomials are held over Z, and so its characteristic counts as 0.
  static CoefficientRing integers_modulo(Integer n);
  /// GF(p), or Q for 0.
  static CoefficientRing prime_field(Integer p);

  // The three `with_` functions throw InputError if there is no such ring.
  [[nodiscard]] CoefficientRing with_parameters(std::size_t count) const;
  /// With any root of an irreducible polynomial in variable 0.
  [[nodiscard]] CoefficientRing with_root_of(const Polynomial& minimal) const;
  /// This field with the principal square roots of the radicands, which `independent_radicands` has
  /// chosen.
  [[nodiscard]] CoefficientRing with_square_roots(const std::vector<Integer>& radicands) const;

  [[nodiscard]] CoefficientRing without_generators() const;
  [[nodiscard]] CoefficientRing without_symbols() const {
    return without_generators().with_parameters(0);
  }

  [[nodiscard]] Kind kind() const;
  [[nodiscard]] bool is(Kind other) const { return kind() == other; }
  [[nodiscard]] bool is_rationals() const { return is(Kind::rationals); }
  [[nodiscard]] bool is_finite() const { return characteristic_ != 0 && parameters_ == 0; }
  /// Whether it is Q or GF(p).
  [[nodiscard]] bool is_prime_field() const { return !is_integral_ && symbols() == 0; }
  /// Whether it is GF(p) for a p below 2^31.
  [[nodiscard]] bool is_word_field() const {
    return is(Kind::prime_field) && fits_a_word(characteristic_);
  }
  [[nodiscard]] const Integer& characteristic() const { return characteristic_; }
  /// The n of Z/n; otherwise 0.
  [[nodiscard]] const Integer& modulus() const { return modulus_; }

  [[nodiscard]] Variable generators() const { return static_cast<Variable>(relations_.size()); }
  [[nodiscard]] Variable parameters() const { return parameters_; }
  [[nodiscard]] Variable symbols() const { return generators() + parameters_; }
  /// The monic minimal polynomial of generator i, in variable i.
  [[nodiscard]] const Polynomials& relations() const { return relations_; }
  /// The minimal polynomials as flat polynomials; in a module, each times each component.
  [[nodiscard]] Polynomials relations_in(const MonomialOrder& order) const;
  /// Of the extension: the product of the minimal polynomials' degrees.
  [[nodiscard]] std::size_t degree() const;
  /// A basis of the extension: monomials in the generators alone, decreasing.
  [[nodiscard]] std::vector<Monomial> monomial_basis() const;
  /// Empty unless the generators are square roots, and so definite complex numbers.
  [[nodiscard]] const std::vector<Integer>& radicands() const { return radicands_; }

  /// "Q", "GF(7)", "GF(2^8)", "Z", "Z/12" or, given the symbols' names, "Q(sqrt(2), a)".
  [[nodiscard]] std::string name(std::vector<std::string> symbols = {}) const;

  /// The arithmetic of the numbers in flat polynomials.
  [[nodiscard]] AnyField numbers() const { return {characteristic_}; }
  /// With the generators as variables: the order of the same polynomials `without_generators`.
  [[nodiscard]] MonomialOrder descended(const MonomialOrder& order) const;
  /// The order of flat polynomials.
  [[nodiscard]] MonomialOrder flat(const MonomialOrder& order) const;
  bool operator==(const CoefficientRing&) const = default;

 private:
  bool is_integral_ = false;
  Integer characteristic_ = 0;
  Integer modulus_ = 0;
  Polynomials relations_;
  std::vector<Integer> radicands_;
  Variable parameters_ = 0;
};

/// A reduced basis from an exact algorithm.
struct ExactBasis {
  Polynomials elements;  ///< With parameters: cleared of denominators and of common factors.
  Polynomials pivots;    ///< The polynomials in the parameters alone that it divided by.
};

}  // namespace escalier::algebra
