#include "io/text/polynomial_parser.hpp"

#include <fmt/format.h>

#include "escalier/errors.hpp"
#include "io/text/numerals.hpp"
#include "io/text/plain_sum.hpp"
#include "io/text/survey.hpp"
#include "io/text/text.hpp"

namespace escalier::io {
namespace {

using algebra::Exponent;
using algebra::Polynomial;
using algebra::Rational;
using Kind = Token::Kind;

constexpr std::size_t most_parentheses = 1000;

bool is_whole(const Token& token) {
  return token.kind == Kind::number && std::ranges::all_of(token.text, is_digit);
}

}  // namespace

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
  std::optional<Fraction> equation(Statement* statement = nullptr) {
    try {
      Sum total;
      total.terms.reserve(signs_ + 1);  // Moving a rational costs an allocation.
      read_sum(total, false);
      std::optional<Fraction> whole;
      if (lexer_.peek().kind == Kind::relation && statement != nullptr) {
        read_relations(finish(std::move(total)), *statement);
      } else {
        if (accept(Kind::equals)) {
          read_sum(total, true);
        }
        whole = parser_.extension_.reduced(finish(std::move(total)));
      }
      expect_end(statement != nullptr);
      return whole;
    } catch (const LimitError& error) {
      arithmetic_.poll();  // A limit on time or memory has no place in the text.
      throw SyntaxError(working_at_, error.what(), true);
    }
  }

 private:
  struct Product {
    algebra::Term term{{}, 1};
    std::vector<PowerOfSum> factors;
    std::vector<PowerOfSum> divisors;
  };
  struct Sum {
    Polynomial terms;
    Fraction fractions;
  };

  bool accept(Kind kind) {
    const bool present = lexer_.peek().kind == kind;
    if (present) {
      lexer_.take();
    }
    return present;
  }

  void expect_end(bool takes_relations) const {
    const Token& token = lexer_.peek();
    if (token.kind == Kind::relation && !takes_relations) {
      throw SyntaxError(token.offset,
                        in_quotes(token.text) +
                            " is taken only among the polynomials of the tasks solve, "
                            "singularities and optimize");
    }
    if (token.kind == Kind::equals || token.kind == Kind::relation) {
      throw SyntaxError(token.offset, "an equation has only one =, and no other relation");
    }
    if (token.kind != Kind::end) {
      throw SyntaxError(token.offset, token.kind == Kind::close
                                          ? "this ) closes nothing"
                                          : "unexpected " + in_quotes(token.text));
    }
  }

  /// A quotient has the sign of the product.
  void read_relations(Fraction left, Statement& statement) {
    for (std::size_t count = 0; lexer_.peek().kind == Kind::relation; ++count) {
      const Token relation = lexer_.take();
      const auto is = [&](std::initializer_list<std::string_view> spellings) {
        return std::ranges::count(spellings, relation.text) > 0;
      };
      Sum next;
      read_sum(next, false);
      Fraction right = finish(std::move(next));
      const bool is_less = is({"<", "<=", "≤", "⩽"});
      Fraction difference = is_less ? right : left;
      const Fraction& smaller = is_less ? left : right;
      add(difference, {arithmetic_.subtract({}, smaller.numerator), smaller.denominator});
      if (!is({"!=", "<>", "≠"})) {
        statement.inequalities.push_back(
            {parser_.extension_.reduced(
                 times(std::move(difference.numerator), difference.denominator)),
             is({"<", ">"})});
      } else if (count == 0 && lexer_.peek().kind != Kind::relation) {
        statement.nonzero.push_back(parser_.extension_.reduced(std::move(difference.numerator)));
      } else {
        throw SyntaxError(relation.offset,
                          "a chain with != can be read in two ways; write each relation by itself");
      }
      left = std::move(right);
    }
  }

  Polynomial times(Polynomial a, const Polynomial& denominator) {
    return denominator.empty() ? std::move(a)
                               : expansion_.multiply({{std::move(a)}, {denominator}});
  }

  void add(Fraction& sum, Fraction addend) {
    if (sum.denominator != addend.denominator) {
      sum.numerator = times(std::move(sum.numerator), addend.denominator);
      addend.numerator = times(std::move(addend.numerator), sum.denominator);
      sum.denominator =
          sum.denominator.empty() ? addend.denominator : times(sum.denominator, addend.denominator);
    }
    sum.numerator = arithmetic_.add(std::move(sum.numerator), addend.numerator);
  }

  Fraction finish(Sum sum) {
    Fraction whole{arithmetic_.collect(std::move(sum.terms)), {}};
    if (!sum.fractions.denominator.empty()) {
      add(whole, std::move(sum.fractions));
    }
    whole.numerator = parser_.extension_.reduced(std::move(whole.numerator));
    return whole;
  }

  void read_sum(Sum& sum, bool negated) {
    do {
      const std::size_t start = lexer_.peek().offset;
      Product product;
      read_product(product, negated);
      working_at_ = start;
      algebra::normalize(product.term.monomial);
      if (product.factors.empty() && product.divisors.empty()) {
        algebra::Term& term = sum.terms.emplace_back();
        term.monomial.swap(product.term.monomial);
        term.coefficient.swap(product.term.coefficient);
      } else {
        product.factors.insert(product.factors.begin(), {arithmetic_.collect({product.term})});
        Polynomial numerator = expansion_.multiply(product.factors);
        if (product.divisors.empty()) {
          std::ranges::move(numerator, std::back_inserter(sum.terms));
        } else {
          add(sum.fractions, {std::move(numerator), expansion_.multiply(product.divisors)});
        }
      }
    } while (lexer_.peek().kind == Kind::plus || lexer_.peek().kind == Kind::minus);
  }

  void read_product(Product& product, bool negated) {
    product.term.monomial.reserve(3);
    for (bool dividing = false, is_joined = false;;) {
      for (; lexer_.peek().kind == Kind::plus || lexer_.peek().kind == Kind::minus;) {
        negated = negated != (lexer_.take().kind == Kind::minus);
      }
      const bool follows_number = lexer_.peek().kind == Kind::number;
      read_factor(product, dividing, is_joined);
      const Token& next = lexer_.peek();
      is_joined = next.kind == Kind::name && next.follows_closely;
      if (next.kind == Kind::slash) {
        check_division(product, dividing, next);
      }
      if (next.kind == Kind::times || next.kind == Kind::slash) {
        dividing = lexer_.take().kind == Kind::slash;
      } else if (next.kind != Kind::name && next.kind != Kind::root && next.kind != Kind::open &&
                 next.kind != Kind::number) {
        break;
      } else if (next.starts_line) {
        throw SyntaxError(next.offset, "an operator or a comma is missing before this line");
      } else if (next.kind == Kind::number) {
        throw SyntaxError(next.offset, "an operator is missing before this number");
      } else if (next.kind == Kind::open && parser_.dialect_.has_calls && !follows_number) {
        throw SyntaxError(next.offset,
                          "this is a call, and the script is not run; write the polynomial out, or "
                          "a * sign for a product");
      } else if (dividing) {
        throw SyntaxError(next.offset,
                          "it is unclear whether this factor is in the denominator; "
                          "write a * sign or parentheses");
      }
    }
    if (Rational& coefficient = product.term.coefficient; negated) {
      coefficient = -coefficient;
      if (field_.characteristic != 0 && sgn(coefficient) != 0) {
        coefficient.get_num() += field_.characteristic;
      }
    }
  }

  void check_division(const Product& product, bool was_dividing, const Token& slash) const {
    if (was_dividing && slash.text == "//") {
      throw SyntaxError(slash.offset,
                        "a // after a division can be read in two ways; write parentheses");
    }
    if (parser_.dialect_.is_short && product.term.monomial.empty() && product.factors.empty()) {
      throw SyntaxError(
          slash.offset,
          "Singular may round this division; write a fraction as 3/2, without spaces");
    }
  }

  /// It `is_joined` if nothing stands between it and the factor before.
  void read_factor(Product& product, bool dividing, bool is_joined) {
    if (++factors_read_ % 1024 == 0) {
      arithmetic_.poll();
    }
    const bool follows_name = last_name_end_ == lexer_.peek().offset;
    const Token token = lexer_.take();
    working_at_ = token.offset;
    if (token.kind == Kind::number) {
      if (parser_.rounded_decimal_.empty() && looks_rounded(token)) {
        parser_.rounded_decimal_ = token.text;
      }
      Rational value = to_number(token, field_, expansion_);
      const Exponent exponent = read_exponent(dividing);
      scale(product, std::move(value), exponent, dividing, token.offset);
    } else if (token.kind == Kind::name) {
      last_name_end_ = token.offset + token.text.size();
      if (parser_.dialect_.is_short && is_joined && lexer_.peek().kind == Kind::caret) {
        throw SyntaxError(lexer_.peek().offset,
                          "Singular raises the whole monomial to this power; write * signs");
      }
      read_name(product, token, dividing);
    } else if (token.kind == Kind::root) {
      read_root(product, token, dividing);
    } else if (token.kind == Kind::open) {
      read_parenthesized(product, dividing, token.offset, follows_name);
    } else if (token.kind == Kind::end) {
      throw SyntaxError(token.offset, factors_read_ == 1 ? "the polynomial is empty or unfinished"
                                                         : "the polynomial ends too early");
    } else {
      throw SyntaxError(
          token.offset,
          fmt::format("expected a number, a variable or ( in place of {}", in_quotes(token.text)));
    }
  }

  void read_name(Product& product, const Token& token, bool dividing) {
    const algebra::Variable defined = arithmetic_.order().variables();
    if (token.variable == Token::unknown) {
      throw SyntaxError(token.offset, in_quotes(token.text) + " is not a declared variable");
    }
    if (token.variable >= defined) {
      return include(product, parser_.definitions_[token.variable - defined], dividing,
                     token.offset);
    }
    const Exponent exponent = read_exponent(dividing);
    if (dividing) {
      include(product, {algebra::variable_alone(token.variable), exponent}, true, token.offset);
    } else {
      product.term.monomial.push_back({token.variable, exponent});
    }
  }

  void read_root(Product& product, const Token& token, bool dividing) {
    const Rational radicand = radicand_of(token);
    const std::optional<algebra::Term> root = algebra::square_root(radicand, parser_.radicands_);
    if (!root || field_.characteristic != 0) {
      throw SyntaxError(
          token.offset,
          fmt::format("{} is not a declared variable, nor a number of this field; square "
                      "roots and I are adjoined to Q alone",
                      in_quotes(token.text)));
    }
    include(product,
            Fraction{arithmetic_.collect(algebra::shifted({*root}, parser_.variables_)), {}},
            dividing, token.offset);
  }

  /// With the exponent that follows.
  void include(Product& product, Fraction value, bool dividing, std::size_t offset) {
    const Exponent exponent = read_exponent(dividing);
    include(product, {std::move(value.numerator), exponent}, dividing, offset);
    if (!value.denominator.empty()) {
      include(product, {std::move(value.denominator), exponent}, !dividing, offset);
    }
  }

  void read_parenthesized(Product& product, bool dividing, std::size_t offset, bool follows_name) {
    if (++depth_ > most_parentheses) {
      throw LimitError(fmt::format("parentheses passed the nesting limit of {}", most_parentheses));
    }
    const bool might_be_index = follows_name && is_whole(lexer_.peek());
    const std::size_t factors_before = factors_read_;
    Sum inner;
    read_sum(inner, false);
    if (!accept(Kind::close)) {
      throw SyntaxError(offset, "this ( is never closed");
    }
    if (might_be_index && factors_read_ == factors_before + 1) {
      throw SyntaxError(offset,
                        "this could be an index or a product; write a * sign, or use a "
                        "name such as x1");
    }
    --depth_;
    include(product, finish(std::move(inner)), dividing, offset);
  }

  /// A negative one turns `dividing` round.
  Exponent read_exponent(bool& dividing) {
    Exponent exponent = 1;
    if (lexer_.peek().kind == Kind::superscript) {
      exponent = to_exponent(lexer_.take().text);
    } else if (accept(Kind::caret)) {
      const Kind close = accept(Kind::open)         ? Kind::close
                         : accept(Kind::open_brace) ? Kind::close_brace
                                                    : Kind::end;
      dividing = dividing != accept(Kind::minus);
      const Token token = lexer_.take();
      if (!is_whole(token) || (close != Kind::end && !accept(close))) {
        throw SyntaxError(token.offset, "an exponent must be a whole number, in digits");
      }
      exponent = to_exponent(token.text);
    }
    if (const Token& next = lexer_.peek();
        next.kind == Kind::caret || next.kind == Kind::superscript) {
      throw SyntaxError(next.offset,
                        "a power of a power can be read in two ways; write parentheses");
    }
    return exponent;
  }

  void scale(Product& product, Rational value, Exponent exponent, bool dividing,
             std::size_t offset) {
    if (dividing) {
      value = reciprocal(value, field_, offset);
    }
    if (exponent != 1) {
      value = expansion_.power(value, exponent);
    }
    Rational& coefficient = product.term.coefficient;
    coefficient = coefficient == 1 ? std::move(value) : expansion_.multiply(coefficient, value);
  }

  void include(Product& product, PowerOfSum factor, bool dividing, std::size_t offset) {
    Polynomial& base = factor.base;
    if (dividing && algebra::total_degree(base, parser_.variables_) > 0) {
      if (divisors_ == nullptr) {
        throw SyntaxError(
            offset,
            "cannot divide by a variable, or give it a negative exponent, except among "
            "the polynomials of the tasks solve, singularities and optimize");
      }
      if (std::ranges::find(*divisors_, base) == divisors_->end()) {
        divisors_->push_back(base);
      }
    }
    if (dividing) {
      base = parser_.extension_.reduced(std::move(base));
    }
    if (base.empty()) {
      scale(product, 0, factor.exponent, dividing, offset);
    } else if (base.size() == 1 && (!dividing || base[0].monomial.empty())) {
      scale(product, base[0].coefficient, factor.exponent, dividing, offset);
      std::ranges::copy(power_of(base[0].monomial, factor.exponent),
                        std::back_inserter(product.term.monomial));
    } else {
      (dividing ? product.divisors : product.factors).push_back(std::move(factor));
    }
  }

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

PolynomialParser::PolynomialParser(const Ring& ring, const kernels::Workers& workers,
                                   std::size_t file_bytes, Dialect dialect)
    : variables_(ring.size()),
      has_relations_(ring.coefficients.generators() > 0),
      radicands_(ring.coefficients.radicands()),
      dialect_(dialect),
      names_(ring.names()),
      extension_(ring.coefficients, ring.order.order, workers),
      expansion_(extension_.arithmetic(), file_bytes) {
  for (std::size_t i = 0; i < radicands_.size(); ++i) {
    names_.forget(ring.generators[i]);  // They are read as roots.
  }
}

std::optional<algebra::PackedPolynomial> PolynomialParser::parse_packed(
    std::string_view text) const {
  return has_relations_ ? std::nullopt : read_plain_sum(text, names_, arithmetic());
}

Fraction PolynomialParser::parse_fraction(std::string_view text) {
  if (const std::optional<algebra::PackedPolynomial> packed = parse_packed(text)) {
    return {packed->unpacked(), {}};
  }
  return Reading(*this, names_, text).equation().value();
}

Fraction PolynomialParser::parse_function(std::string_view text, algebra::Polynomials& divisors) {
  return Reading(*this, names_, text, &divisors).equation().value();
}

Statement PolynomialParser::parse_statement(std::string_view text) {
  Statement statement;
  statement.equation = Reading(*this, names_, text, &statement.nonzero).equation(&statement);
  if (statement.equation &&
      algebra::total_degree(statement.equation->denominator, variables_) > 0) {
    statement.equation->denominator.clear();
  }
  return statement;
}

Polynomial PolynomialParser::parse_number(std::string_view text) {
  return Reading(*this, Names(), text).equation().value().numerator;
}

Fraction PolynomialParser::product(const Fraction& a, const Fraction& b) {
  const bool is_whole = a.denominator.empty() && b.denominator.empty();
  return extension_.reduced(
      Fraction{a.numerator.empty() || b.numerator.empty()
                   ? Polynomial()
                   : expansion_.multiply({{a.numerator}, {b.numerator}}),
               is_whole ? Polynomial() : expansion_.multiply({{a.divisor()}, {b.divisor()}})});
}

void PolynomialParser::define(std::string name, Fraction value) {
  names_.add(std::move(name));
  definitions_.push_back(std::move(value));
}

}  // namespace escalier::io
