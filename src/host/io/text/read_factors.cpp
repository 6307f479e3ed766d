// The grammar of one factor: a number, a name, a root or parentheses, with its exponent.

#include <fmt/format.h>

#include "escalier/errors.hpp"
#include "io/text/numerals.hpp"
#include "io/text/polynomial_reading.hpp"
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

void PolynomialParser::Reading::read_factor(Product& product, bool dividing, bool is_joined) {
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
    throw SyntaxError(token.offset, fmt::format("expected a number, a variable or ( in place of {}",
                                                in_quotes(token.text)));
  }
}

void PolynomialParser::Reading::read_name(Product& product, const Token& token, bool dividing) {
  const algebra::Variable defined = arithmetic_.order().variables();
  if (token.variable == Token::unknown) {
    throw SyntaxError(token.offset, in_quotes(token.text) + " is not a declared variable");
  }
  if (token.variable >= defined) {
    return include(product, parser_.definitions_[token.variable - defined], dividing, token.offset);
  }
  const Exponent exponent = read_exponent(dividing);
  if (dividing) {
    include(product, {algebra::variable_alone(token.variable), exponent}, true, token.offset);
  } else {
    product.term.monomial.push_back({token.variable, exponent});
  }
}

void PolynomialParser::Reading::read_root(Product& product, const Token& token, bool dividing) {
  const Rational radicand = radicand_of(token);
  const std::optional<algebra::Term> root = algebra::square_root(radicand, parser_.radicands_);
  if (!root || field_.characteristic != 0) {
    throw SyntaxError(
        token.offset,
        fmt::format("{} is not a declared variable, nor a number of this field; square "
                    "roots and I are adjoined to Q alone",
                    in_quotes(token.text)));
  }
  include(product, Fraction{arithmetic_.collect(algebra::shifted({*root}, parser_.variables_)), {}},
          dividing, token.offset);
}

void PolynomialParser::Reading::include(Product& product, Fraction value, bool dividing,
                                        std::size_t offset) {
  const Exponent exponent = read_exponent(dividing);
  include(product, {std::move(value.numerator), exponent}, dividing, offset);
  if (!value.denominator.empty()) {
    include(product, {std::move(value.denominator), exponent}, !dividing, offset);
  }
}

void PolynomialParser::Reading::read_parenthesized(Product& product, bool dividing,
                                                   std::size_t offset, bool follows_name) {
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

Exponent PolynomialParser::Reading::read_exponent(bool& dividing) {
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
    throw SyntaxError(next.offset, "a power of a power can be read in two ways; write parentheses");
  }
  return exponent;
}

void PolynomialParser::Reading::scale(Product& product, Rational value, Exponent exponent,
                                      bool dividing, std::size_t offset) {
  if (dividing) {
    value = reciprocal(value, field_, offset);
  }
  if (exponent != 1) {
    value = expansion_.power(value, exponent);
  }
  Rational& coefficient = product.term.coefficient;
  coefficient = coefficient == 1 ? std::move(value) : expansion_.multiply(coefficient, value);
}

void PolynomialParser::Reading::include(Product& product, PowerOfSum factor, bool dividing,
                                        std::size_t offset) {
  Polynomial& base = factor.base;
  if (dividing && algebra::total_degree(base, parser_.variables_) > 0) {
    if (divisors_ == nullptr) {
      throw SyntaxError(offset,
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

}  // namespace escalier::io
