// The grammar down to products: statements, relations, sums and the signs between factors.

#include "escalier/errors.hpp"
#include "io/text/polynomial_reading.hpp"
#include "io/text/text.hpp"

namespace escalier::io {
namespace {

using algebra::Polynomial;
using algebra::Rational;
using Kind = Token::Kind;

}  // namespace

std::optional<Fraction> PolynomialParser::Reading::equation(Statement* statement) {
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

void PolynomialParser::Reading::expect_end(bool takes_relations) const {
  const Token& token = lexer_.peek();
  if (token.kind == Kind::relation && !takes_relations) {
    throw SyntaxError(token.offset, in_quotes(token.text) +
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

void PolynomialParser::Reading::read_relations(Fraction left, Statement& statement) {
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

Polynomial PolynomialParser::Reading::times(Polynomial a, const Polynomial& denominator) {
  return denominator.empty() ? std::move(a) : expansion_.multiply({{std::move(a)}, {denominator}});
}

void PolynomialParser::Reading::add(Fraction& sum, Fraction addend) {
  if (sum.denominator != addend.denominator) {
    sum.numerator = times(std::move(sum.numerator), addend.denominator);
    addend.numerator = times(std::move(addend.numerator), sum.denominator);
    sum.denominator =
        sum.denominator.empty() ? addend.denominator : times(sum.denominator, addend.denominator);
  }
  sum.numerator = arithmetic_.add(std::move(sum.numerator), addend.numerator);
}

Fraction PolynomialParser::Reading::finish(Sum sum) {
  Fraction whole{arithmetic_.collect(std::move(sum.terms)), {}};
  if (!sum.fractions.denominator.empty()) {
    add(whole, std::move(sum.fractions));
  }
  whole.numerator = parser_.extension_.reduced(std::move(whole.numerator));
  return whole;
}

void PolynomialParser::Reading::read_sum(Sum& sum, bool negated) {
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

void PolynomialParser::Reading::read_product(Product& product, bool negated) {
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

void PolynomialParser::Reading::check_division(const Product& product, bool was_dividing,
                                               const Token& slash) const {
  if (was_dividing && slash.text == "//") {
    throw SyntaxError(slash.offset,
                      "a // after a division can be read in two ways; write parentheses");
  }
  if (parser_.dialect_.is_short && product.term.monomial.empty() && product.factors.empty()) {
    throw SyntaxError(slash.offset,
                      "Singular may round this division; write a fraction as 3/2, without spaces");
  }
}

}  // namespace escalier::io
