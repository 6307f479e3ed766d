#pragma once

#include "io/text/polynomial_parser.hpp"

namespace escalier::io {

/// Recursive descent through one polynomial. A product of numbers and powers of variables becomes a
/// term with no polynomial arithmetic.
class PolynomialParser::Reading {
 public:
  /// With `divisors`, variables may divide, and what they are in is appended there.
  Reading(PolynomialParser& parser, const Names& names, std::string_view text,
          algebra::Polynomials* divisors = nullptr)
      : parser_(parser),
        arithmetic_(parser.arithmetic()),
        field_(arithmetic_.field()),
        expansion_(parser.expansion_),
        lexer_(text, names, parser.dialect_),
        divisors_(divisors),
        signs_(std::ranges::count_if(text, [](char c) { return c == '+' || c == '-'; })) {}

  /// Absent if it is no equation. That needs `statement`, which gets the relations.
  std::optional<Fraction> equation(Statement* statement = nullptr);

 private:
  struct Product {
    algebra::Term term{{}, 1};
    std::vector<PowerOfSum> factors;
    std::vector<PowerOfSum> divisors;
  };
  struct Sum {
    algebra::Polynomial terms;
    Fraction fractions;
  };

  bool accept(Token::Kind kind) {
    const bool present = lexer_.peek().kind == kind;
    if (present) {
      lexer_.take();
    }
    return present;
  }

  void expect_end(bool takes_relations) const;
  /// A quotient has the sign of the product.
  void read_relations(Fraction left, Statement& statement);
  algebra::Polynomial times(algebra::Polynomial a, const algebra::Polynomial& denominator);
  void add(Fraction& sum, Fraction addend);
  Fraction finish(Sum sum);
  void read_sum(Sum& sum, bool negated);
  void read_product(Product& product, bool negated);
  void check_division(const Product& product, bool was_dividing, const Token& slash) const;
  /// It `is_joined` if nothing stands between it and the factor before.
  void read_factor(Product& product, bool dividing, bool is_joined);
  void read_name(Product& product, const Token& token, bool dividing);
  void read_root(Product& product, const Token& token, bool dividing);
  /// With the exponent that follows.
  void include(Product& product, Fraction value, bool dividing, std::size_t offset);
  void read_parenthesized(Product& product, bool dividing, std::size_t offset, bool follows_name);
  /// A negative one turns `dividing` round.
  algebra::Exponent read_exponent(bool& dividing);
  void scale(Product& product, algebra::Rational value, algebra::Exponent exponent, bool dividing,
             std::size_t offset);
  void include(Product& product, PowerOfSum factor, bool dividing, std::size_t offset);

  PolynomialParser& parser_;
  const Arithmetic& arithmetic_;
  const algebra::AnyField& field_;
  Expansion& expansion_;
  Lexer lexer_;
  algebra::Polynomials* divisors_;
  std::size_t signs_;
  std::size_t depth_ = 0;
  std::size_t factors_read_ = 0;
  std::size_t working_at_ = 0;
  std::size_t last_name_end_ = std::string_view::npos;
};

}  // namespace escalier::io
