#include "io/text/polynomial_parser.hpp"

#include <fmt/core.h>

#include "escalier/errors.hpp"
#include "io/text/text.hpp"

namespace escalier::io {
namespace {

using algebra::Exponent;
using algebra::Polynomial;
using algebra::Rational;
using Kind = Token::Kind;

constexpr std::size_t most_parentheses = 1000;

/// The digits of a text as a number, whatever stands between them.
Exponent to_exponent(std::string_view text) {
  std::uint64_t value = 0;
  for (std::size_t offset = 0; offset < text.size();) {
    const Character character = character_at(text, offset);
    const int digit = is_digit(character.code) ? static_cast<int>(character.code - '0')
                                               : superscript_value(character.code);
    value = digit < 0 ? value : algebra::checked_exponent(value * 10 + digit);
    offset += character.bytes;
  }
  return static_cast<Exponent>(value);
}

bool is_whole(const Token& token) {
  return token.kind == Kind::number && std::ranges::all_of(token.text, is_digit);
}

}  // namespace

/// Recursive descent through one polynomial. A product of numbers and powers of variables, which is
/// all that a large file holds, becomes a term with no polynomial arithmetic.
class PolynomialParser::Reading {
 public:
  Reading(PolynomialParser& parser, const Names& names, std::string_view text,
          algebra::Variable first_divisor)
      : arithmetic_(parser.arithmetic_),
        field_(arithmetic_.field()),
        expansion_(parser.expansion_),
        lexer_(text, names),
        first_divisor_(first_divisor),
        signs_(std::ranges::count_if(text, [](char c) { return c == '+' || c == '-'; })) {}

  Fraction equation() {
    try {
      Sum total;
      total.terms.reserve(signs_ + 1);  // Moving a rational costs an allocation.
      read_sum(total, false);
      if (accept(Kind::equals)) {
        read_sum(total, true);
      }
      if (const Token& token = lexer_.peek(); token.kind != Kind::end) {
        throw SyntaxError(token.offset, token.kind == Kind::equals ? "an equation has only one ="
                                                                   : "this ) closes nothing");
      }
      return finish(std::move(total));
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
    return whole;
  }

  void read_sum(Sum& sum, bool negated) {
    do {
      const std::size_t start = lexer_.peek().offset;
      Product product = read_product(negated);
      working_at_ = start;
      algebra::normalize(product.term.monomial);
      if (product.factors.empty() && product.divisors.empty()) {
        sum.terms.push_back(std::move(product.term));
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

  Product read_product(bool negated) {
    Product product;
    product.term.monomial.reserve(4);
    for (bool dividing = false;;) {
      for (; lexer_.peek().kind == Kind::plus || lexer_.peek().kind == Kind::minus;) {
        negated = negated != (lexer_.take().kind == Kind::minus);
      }
      read_factor(product, dividing);
      const Token& next = lexer_.peek();
      if (next.kind == Kind::times || next.kind == Kind::slash) {
        dividing = lexer_.take().kind == Kind::slash;
      } else if (next.kind != Kind::name && next.kind != Kind::open && next.kind != Kind::number) {
        break;
      } else if (next.starts_line) {
        throw SyntaxError(next.offset, "an operator or a comma is missing before this line");
      } else if (next.kind == Kind::number) {
        throw SyntaxError(next.offset, "an operator is missing before this number");
      } else if (dividing) {
        throw SyntaxError(next.offset,
                          "it is unclear whether this factor is in the denominator; "
                          "write a * sign or parentheses");
      }
    }
    if (negated) {
      product.term.coefficient = field_.negate(product.term.coefficient);
    }
    return product;
  }

  void read_factor(Product& product, bool dividing) {
    if (++factors_read_ % 1024 == 0) {
      arithmetic_.poll();
    }
    const bool follows_name = last_name_end_ == lexer_.peek().offset;
    const Token token = lexer_.take();
    working_at_ = token.offset;
    if (token.kind == Kind::number) {
      Rational value = to_number(token);
      scale(product, std::move(value), read_exponent(), dividing, token.offset);
    } else if (token.kind == Kind::name) {
      last_name_end_ = token.offset + token.text.size();
      const Exponent exponent = read_exponent();
      if (dividing) {
        include(product, {{{{{token.variable, 1}}, 1}}, exponent}, true, token.offset);
      } else {
        product.term.monomial.push_back({token.variable, exponent});
      }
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
    Fraction value = finish(std::move(inner));
    const Exponent exponent = read_exponent();
    include(product, {std::move(value.numerator), exponent}, dividing, offset);
    if (!value.denominator.empty()) {
      include(product, {std::move(value.denominator), exponent}, !dividing, offset);
    }
  }

  Exponent read_exponent() {
    Exponent exponent = 1;
    if (lexer_.peek().kind == Kind::superscript) {
      exponent = to_exponent(lexer_.take().text);
    } else if (accept(Kind::caret)) {
      const bool enclosed = accept(Kind::open);
      const Token token = lexer_.take();
      if (!is_whole(token) || (enclosed && !accept(Kind::close))) {
        throw SyntaxError(token.offset, "an exponent must be a whole number, 0 or more, in digits");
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

  Rational to_number(const Token& token) {
    const std::size_t mark = std::min(token.text.size(), token.text.find_first_of("eE"));
    std::string digits(token.text.substr(0, mark));
    std::int64_t shift = 0;
    if (const std::size_t point = digits.find('.'); point != std::string::npos) {
      shift = -static_cast<std::int64_t>(digits.erase(point, 1).size() - point);
    }
    if (mark < token.text.size()) {
      const char sign = token.text[mark + 1];
      shift += std::int64_t{to_exponent(token.text.substr(mark))} *
               (sign == '+' || is_digit(sign) ? 1 : -1);
    }
    Rational value;
    mpz_set_str(value.get_num_mpz_t(), digits.c_str(), 10);
    if (shift != 0) {
      const Rational scale = expansion_.exact_power(10, algebra::checked_exponent(std::abs(shift)));
      value = shift > 0 ? Rational(value * scale) : Rational(value / scale);
      if (!field_.contains(value)) {
        throw SyntaxError(token.offset, "this decimal " + divides_by_zero());
      }
    }
    return field_.from_rational(std::move(value));
  }

  [[nodiscard]] std::string divides_by_zero() const {
    return field_.characteristic == 0 ? "divides by zero"
                                      : "divides by zero modulo " + field_.characteristic.get_str();
  }

  void scale(Product& product, Rational value, Exponent exponent, bool dividing,
             std::size_t offset) {
    if (dividing) {
      if (sgn(value) == 0) {
        throw SyntaxError(offset, "this " + divides_by_zero());
      }
      value = field_.inverse(value);
    }
    if (exponent != 1) {
      value = expansion_.power(value, exponent);
    }
    Rational& coefficient = product.term.coefficient;
    coefficient = coefficient == 1 ? std::move(value) : expansion_.multiply(coefficient, value);
  }

  void include(Product& product, PowerOfSum factor, bool dividing, std::size_t offset) {
    Polynomial& base = factor.base;
    const auto is_forbidden = [&](const algebra::Term& term) {
      return !term.monomial.empty() && term.monomial[0].variable < first_divisor_;
    };
    if (dividing && std::ranges::any_of(base, is_forbidden)) {
      throw SyntaxError(offset, "cannot divide by a variable; multiply the equation through");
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

  const Arithmetic& arithmetic_;
  const algebra::AnyField& field_;
  Expansion& expansion_;
  Lexer lexer_;
  algebra::Variable first_divisor_;
  std::size_t signs_;
  std::size_t depth_ = 0;
  std::size_t factors_read_ = 0;
  std::size_t working_at_ = 0;
  std::size_t last_name_end_ = std::string_view::npos;
};

PolynomialParser::PolynomialParser(std::vector<std::string> names, Arithmetic arithmetic,
                                   std::size_t file_bytes)
    : declared_(std::move(names)),
      names_(declared_),
      arithmetic_(std::move(arithmetic)),
      expansion_(arithmetic_, file_bytes) {}

Fraction PolynomialParser::parse_fraction(std::string_view text, algebra::Variable first_divisor) {
  return Reading(*this, names_, text, first_divisor).equation();
}

Polynomial PolynomialParser::parse_number(std::string_view text) {
  const std::vector<std::string> no_names;
  return Reading(*this, Names(no_names), text, 0).equation().numerator;
}

Polynomial PolynomialParser::parse(std::string_view text) {
  return parse_fraction(text, static_cast<algebra::Variable>(declared_.size())).numerator;
}

}  // namespace escalier::io
