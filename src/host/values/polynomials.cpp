#include "escalier/polynomials.hpp"

#include <fmt/format.h>

#include <ostream>

#include "algebra/multivariate.hpp"
#include "escalier/errors.hpp"
#include "io/reading/polynomial_reader.hpp"
#include "io/text/text.hpp"
#include "io/writing/sections.hpp"
#include "values/access.hpp"

namespace escalier {

using algebra::Fraction;
using api::Access;

namespace {

io::Arithmetic arithmetic_of(const io::Ring& ring) {
  return {ring.coefficients.numbers(), ring.coefficients.flat(ring.order.order)};
}

void require_ring(const Polynomial& polynomial, const Ring& ring) {
  if (polynomial.ring() != ring) {
    throw InputError("polynomials from different rings cannot be used together");
  }
}

Fraction read_text(io::PolynomialParser& parser, const io::Ring& ring, std::string_view bytes) {
  const std::string text = io::decode(std::string(bytes));
  try {
    Fraction fraction = parser.parse_fraction(text);
    if (const std::string_view cause = io::misfit(fraction.numerator, ring.coefficients);
        !cause.empty()) {
      throw io::SyntaxError(0, std::string(cause));
    }
    return fraction;
  } catch (const io::SyntaxError& error) {
    error.rethrow(io::line_and_column(text, error.offset), text, 0);
  }
}

Fraction sum_of(const io::Arithmetic& exact, const Fraction& a, const Fraction& b) {
  if (a.denominator == b.denominator) {
    return {exact.add(a.numerator, b.numerator), a.denominator};
  }
  return {
      exact.add(exact.multiply(a.numerator, b.divisor()), exact.multiply(b.numerator, a.divisor())),
      exact.multiply(a.divisor(), b.divisor())};
}

/// In lowest terms, so that equal polynomials look alike.
Fraction canonical(Fraction fraction, const io::Ring& ring) {
  if (!ring.generators.empty()) {
    fraction = algebra::Extension(ring.coefficients, ring.order.order).reduced(std::move(fraction));
  }
  if (fraction.denominator.empty()) {
    return fraction;
  }
  const io::Arithmetic exact = arithmetic_of(ring);
  const Fraction lowest = algebra::in_lowest_terms(fraction, exact.order().variables(),
                                                   ring.coefficients.characteristic());
  const algebra::Polynomial numerator = exact.collect(lowest.numerator);
  return algebra::total_degree(lowest.denominator) > 0
             ? Fraction{numerator, lowest.denominator}
             : Fraction{
                   exact.scale(numerator, exact.field().inverse(lowest.denominator[0].coefficient)),
                   {}};
}

Fraction from_text(const io::Ring& ring, std::string_view text) {
  io::PolynomialParser parser(ring, kernels::Workers(), text.size());
  return read_text(parser, ring, text);
}

Fraction from_terms(const io::Ring& ring, const std::vector<Term>& terms) {
  const io::Arithmetic exact = arithmetic_of(ring);
  io::PolynomialParser parser(ring, kernels::Workers(), 0);
  algebra::Polynomial whole;
  Fraction rest;
  for (const Term& term : terms) {
    Fraction value = read_text(parser, ring, term.coefficient);
    if (term.exponents.size() != ring.size() ||
        algebra::total_degree(value.numerator, ring.size()) > 0) {
      throw InputError(
          fmt::format("term {}: expected a coefficient without variables, and {} exponents",
                      &term - terms.data(), ring.size()));
    }
    algebra::Monomial monomial;
    for (algebra::Variable variable = 0; variable < ring.size(); ++variable) {
      monomial.push_back({variable, algebra::checked_exponent(term.exponents[variable])});
    }
    algebra::normalize(monomial);
    value.numerator = exact.scale(value.numerator, 1, monomial);
    if (value.denominator.empty()) {
      std::ranges::move(value.numerator, std::back_inserter(whole));
    } else {
      rest = sum_of(exact, rest, value);
    }
  }
  return sum_of(exact, {exact.collect(std::move(whole)), {}}, rest);
}

}  // namespace

Fraction Access::inner(const Polynomial& polynomial) {
  return polynomial.data_->polynomials[polynomial.index_];
}

algebra::Fractions Access::inner(const Polynomials& polynomials, const Ring& ring) {
  algebra::Fractions fractions;
  for (const Polynomial& polynomial : polynomials) {
    require_ring(polynomial, ring);
    fractions.push_back(inner(polynomial));
  }
  return fractions;
}

Polynomials Access::outer(const algebra::Fractions& fractions, const Ring& ring) {
  algebra::Fractions lowest;
  for (const Fraction& fraction : fractions) {
    lowest.push_back(canonical(fraction, inner(ring)));
  }
  return handles({ring, std::move(lowest)});
}

algebra::PolynomialList Access::inner(const Ideal& ideal) {
  algebra::PolynomialList list;
  for (const Polynomial& generator : ideal) {
    const algebra::PolynomialList& own = generator.data_->polynomials;
    list.push_back(own.numerators()[generator.index_], own.denominator(generator.index_),
                   generator.data_);
  }
  return list;
}

Ideal Access::outer(algebra::PolynomialTable basis, const Ring& ring) {
  return {ring, handles({ring, std::move(basis)})};
}

Polynomials Access::handles(PolynomialData data) {
  const std::size_t count = data.polynomials.size();
  const auto shared = std::make_shared<const PolynomialData>(std::move(data));
  Polynomials all;
  all.reserve(count);
  for (std::size_t index = 0; index < count; ++index) {
    all.push_back(Polynomial(shared, index));
  }
  return all;
}

Polynomial::Polynomial(const Ring& ring, std::string_view text)
    : Polynomial(Access::outer(from_text(Access::inner(ring), text), ring)) {}

Polynomial::Polynomial(const Ring& ring, const std::vector<Term>& terms)
    : Polynomial(Access::outer(from_terms(Access::inner(ring), terms), ring)) {}

const Ring& Polynomial::ring() const { return data_->ring; }
bool Polynomial::is_zero() const { return data_->polynomials.numerators()[index_].is_zero(); }
std::string Polynomial::to_string() const {
  return io::spell(Access::inner(*this), Access::inner(ring()));
}

std::string Polynomial::to_string(Notation notation) const {
  if (notation != Notation::plain && !Access::inner(ring()).coefficients.is_prime_field()) {
    throw InputError("msolve's notation holds only polynomials over Q or GF(p)");
  }
  return io::spell(Access::inner(*this), Access::inner(ring()), notation);
}

std::vector<Term> Polynomial::terms() const {
  const io::Ring& own = Access::inner(ring());
  const Fraction fraction = Access::inner(*this);
  std::vector<Term> all;
  for (auto term = fraction.numerator.begin(); term != fraction.numerator.end();) {
    const algebra::MonomialView monomial = algebra::before(term->monomial, own.size());
    Fraction coefficient{{}, fraction.denominator};
    for (; term != fraction.numerator.end() &&
           std::ranges::equal(algebra::before(term->monomial, own.size()), monomial);
         ++term) {
      coefficient.numerator.push_back(
          {algebra::quotient(term->monomial, monomial), term->coefficient});
    }
    all.push_back({own.coefficients.symbols() == 0 ? coefficient.numerator[0].coefficient.get_str()
                                                   : io::spell(canonical(coefficient, own), own),
                   std::vector<std::uint32_t>(own.size())});
    for (const algebra::Power& power : monomial) {
      all.back().exponents[power.variable] = power.exponent;
    }
  }
  return all;
}

Polynomial Polynomial::operator+(const Polynomial& other) const {
  require_ring(other, ring());
  return Access::outer(
      sum_of(arithmetic_of(Access::inner(ring())), Access::inner(*this), Access::inner(other)),
      ring());
}

Polynomial Polynomial::operator-(const Polynomial& other) const {
  return *this + other * Polynomial(other.ring(), "-1");
}

Polynomial Polynomial::operator*(const Polynomial& other) const {
  require_ring(other, ring());
  const io::Arithmetic exact = arithmetic_of(Access::inner(ring()));
  const Fraction a = Access::inner(*this);
  const Fraction b = Access::inner(other);
  const bool is_whole = a.denominator.empty() && b.denominator.empty();
  return Access::outer(
      Fraction{exact.multiply(a.numerator, b.numerator),
               is_whole ? algebra::Polynomial() : exact.multiply(a.divisor(), b.divisor())},
      ring());
}

bool Polynomial::operator==(const Polynomial& other) const {
  return ring() == other.ring() && Access::inner(*this) == Access::inner(other);
}

std::ostream& operator<<(std::ostream& stream, const Polynomial& polynomial) {
  return stream << polynomial.to_string();
}

Ideal::Ideal(Ring ring, Polynomials generators)
    : ring_(std::move(ring)), generators_(std::move(generators)) {
  for (const Polynomial& generator : generators_) {
    require_ring(generator, ring_);
  }
}

Ideal::Ideal(Ring ring, std::initializer_list<std::string_view> generators)
    : Ideal(std::move(ring), std::vector<std::string>(generators.begin(), generators.end())) {}

Polynomials Ideal::parse(const Ring& ring, const std::vector<std::string>& texts) {
  Polynomials all;
  for (const std::string& text : texts) {
    all.emplace_back(ring, text);
  }
  return all;
}

}  // namespace escalier
