#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "escalier/export.h"

namespace escalier {

namespace api {
struct Access;
struct PolynomialData;
}  // namespace api
namespace io {
struct Ring;
}  // namespace io

class ESCALIER_API Ring {
 public:
  /// Each argument is spelt as in a problem file: a field such as "Q", "Z" or "32003", and an
  /// order's name or JSON.
  explicit Ring(const std::vector<std::string>& variables, std::string_view field = "Q",
                std::string_view order = "grevlex",
                const std::vector<std::string>& parameters = {});
  explicit Ring(std::initializer_list<std::string> variables)
      : Ring(std::vector<std::string>(variables)) {}

  /// Its field extended by any root of an irreducible polynomial in that name: GF(p^k), or a number
  /// field.
  [[nodiscard]] Ring with_root_of(const std::string& name, std::string_view polynomial) const;
  /// Q extended by the principal square roots of rationals such as "2" or "-1". Polynomials then
  /// write them as sqrt(2) and I.
  [[nodiscard]] Ring with_square_roots(const std::vector<std::string>& numbers) const;
  /// Other variables over the same field.
  [[nodiscard]] Ring with_variables(const std::vector<std::string>& variables,
                                    std::string_view order = "grevlex") const;

  [[nodiscard]] const std::vector<std::string>& variables() const;
  [[nodiscard]] const std::vector<std::string>& parameters() const;
  /// The names of the roots that have been adjoined.
  [[nodiscard]] const std::vector<std::string>& generators() const;
  /// Without those, and without the parameters.
  [[nodiscard]] std::string field() const;
  [[nodiscard]] std::string order() const;

  bool operator==(const Ring& other) const;

 private:
  friend struct api::Access;
  explicit Ring(std::shared_ptr<const io::Ring> data) : data_(std::move(data)) {}

  std::shared_ptr<const io::Ring> data_;
};

struct Term {
  std::string coefficient;  ///< Such as "-3/2", "0.25" or, with parameters, "(a + 1)/b".
  std::vector<std::uint32_t> exponents;

  bool operator==(const Term&) const = default;
};

struct BigInteger {
  bool negative = false;
  std::vector<std::uint64_t> words;  ///< Of the magnitude, the least significant first. None for 0.

  bool operator==(const BigInteger&) const = default;
};

/// A term whose coefficient is a number. The library gives it in lowest terms, and modulo a prime p
/// as a residue from 0 to p - 1.
struct NumericTerm {
  std::vector<std::uint32_t> exponents;  ///< Of the ring's variables, generators and parameters.
  BigInteger numerator;
  BigInteger denominator = {false, {1}};

  bool operator==(const NumericTerm&) const = default;
};

enum class Notation : std::uint8_t {
  plain,           ///< 3/2*x^2 - y + 1
  msolve,          ///< 3/2*x^2-y+1, or modulo a prime 1*x^2+4*y^1+3
  msolve_integers  ///< The same without denominators: 3*x^2-2*y+2
};

/// Polynomials that meet must have equal rings.
class ESCALIER_API Polynomial {
 public:
  Polynomial(const Ring& ring, std::string_view text);
  /// In any order; those with equal exponents add up.
  Polynomial(const Ring& ring, const std::vector<Term>& terms);
  static Polynomial from_numeric_terms(const Ring& ring, const std::vector<NumericTerm>& terms);

  [[nodiscard]] const Ring& ring() const;
  [[nodiscard]] bool is_zero() const;
  /// By decreasing monomial.
  [[nodiscard]] std::vector<Term> terms() const;
  /// The same without text. Throws InputError if a denominator holds a parameter.
  [[nodiscard]] std::vector<NumericTerm> numeric_terms() const;
  [[nodiscard]] std::string to_string() const;
  [[nodiscard]] std::string to_string(Notation notation) const;

  Polynomial operator+(const Polynomial& other) const;
  Polynomial operator-(const Polynomial& other) const;
  Polynomial operator*(const Polynomial& other) const;
  bool operator==(const Polynomial& other) const;

 private:
  friend struct api::Access;
  Polynomial(std::shared_ptr<const api::PolynomialData> data, std::size_t index)
      : data_(std::move(data)), index_(index) {}

  std::shared_ptr<const api::PolynomialData> data_;
  std::size_t index_ = 0;
};

using Polynomials = std::vector<Polynomial>;

ESCALIER_API std::ostream& operator<<(std::ostream& stream, const Polynomial& polynomial);

/// Generators in a ring. Two ideals are == if they have the same list of them; `equal` asks more.
class ESCALIER_API Ideal {
 public:
  Ideal(Ring ring, Polynomials generators);
  Ideal(Ring ring, std::initializer_list<std::string_view> generators);
  /// A template, so that a list in braces never means this.
  template <std::same_as<std::string> Text>
  Ideal(Ring ring, const std::vector<Text>& generators)
      : ring_(std::move(ring)), generators_(parse(ring_, generators)) {}

  [[nodiscard]] const Ring& ring() const { return ring_; }
  [[nodiscard]] const Polynomials& generators() const { return generators_; }

  [[nodiscard]] std::size_t size() const { return generators_.size(); }
  const Polynomial& operator[](std::size_t index) const { return generators_[index]; }
  [[nodiscard]] Polynomials::const_iterator begin() const { return generators_.begin(); }
  [[nodiscard]] Polynomials::const_iterator end() const { return generators_.end(); }

  bool operator==(const Ideal&) const = default;

 private:
  static Polynomials parse(const Ring& ring, const std::vector<std::string>& texts);

  Ring ring_;
  Polynomials generators_;
};

}  // namespace escalier
