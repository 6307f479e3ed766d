#include "escalier/polynomials.hpp"

#include <fmt/format.h>

#include <ostream>

#include "algebra/multivariate.hpp"
#include "escalier/errors.hpp"
#include "io/reading/polynomial_reader.hpp"
#include "io/reading/ring_reader.hpp"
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
  return polynomial.data_->polynomial(polynomial.index_);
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
  return handles(fractions.size(),
                 {ring, [all = std::move(lowest)](std::size_t index) { return all[index]; }});
}

Ideal Access::outer(algebra::PolynomialTable basis, const Ring& ring) {
  const std::size_t count = basis.size();
  return {ring, handles(count, {ring, [table = std::move(basis)](std::size_t index) {
                                  return Fraction{table.polynomial(index), {}};
                                }})};
}

Polynomials Access::handles(std::size_t count, PolynomialData data) {
  const auto shared = std::make_shared<const PolynomialData>(std::move(data));
  Polynomials all;
  all.reserve(count);
  for (std::size_t index = 0; index < count; ++index) {
    all.push_back(Polynomial(shared, index));
  }
  return all;
}

Ring::Ring(const std::vector<std::string>& variables, std::string_view field,
           std::string_view order, const std::vector<std::string>& parameters) {
  io::Ring ring;
  io::Declarations declarations;
  const auto declare = [&](const std::string& name) { return declarations.add(io::decode(name)); };
  std::ranges::transform(variables, std::back_inserter(ring.variables), declare);
  std::ranges::transform(parameters, std::back_inserter(ring.parameters), declare);
  ring.coefficients = io::read_field(io::decode(std::string(field)));
  if (variables.empty()) {
    throw InputError("at least one variable is needed");
  }
  ring.coefficients = ring.coefficients.with_parameters(parameters.size());
  ring.order = io::read_order(io::decode(std::string(order)), ring.size());
  data_ = std::make_shared<const io::Ring>(std::move(ring));
}

Ring Ring::with_root_of(const std::string& name, std::string_view polynomial) const {
  io::Ring ring = *data_;
  io::Declarations declarations;
  for (const std::string& known : ring.generators.empty() ? ring.names() : ring.variables) {
    declarations.add(known);
  }
  io::adjoin_root(ring, declarations.add(io::decode(name)), io::decode(std::string(polynomial)));
  return Access::outer(std::move(ring));
}

Ring Ring::with_square_roots(const std::vector<std::string>& numbers) const {
  const io::Ring constants{{}, {}, {}, io::NamedOrder::make("lex", 0)};
  std::vector<algebra::Rational> radicands;
  for (const std::string& number : numbers) {
    const algebra::Polynomial value = from_text(constants, number).numerator;
    radicands.push_back(value.empty() ? 0 : value[0].coefficient);
  }
  io::Ring ring = *data_;
  ring.adjoin_square_roots(radicands);
  return Access::outer(std::move(ring));
}

Ring Ring::with_variables(const std::vector<std::string>& variables, std::string_view order) const {
  const Ring bare(variables, "Q", order, parameters());
  for (const std::string& name : generators()) {
    if (std::ranges::count(bare.variables(), name) > 0) {
      throw InputError(io::in_quotes(name) + " is declared twice");
    }
  }
  return Access::outer(data_->with_variables(bare.variables(), bare.data_->order));
}

const std::vector<std::string>& Ring::variables() const { return data_->variables; }
const std::vector<std::string>& Ring::parameters() const { return data_->parameters; }
const std::vector<std::string>& Ring::generators() const { return data_->generators; }
std::string Ring::field() const { return data_->coefficients.without_symbols().name(); }

std::string Ring::order() const {
  const std::string json = data_->order.json();
  return json.starts_with('{') ? json : data_->order.name;
}

bool Ring::operator==(const Ring& other) const {
  return data_ == other.data_ ||
         (variables() == other.variables() && parameters() == other.parameters() &&
          generators() == other.generators() && data_->coefficients == other.data_->coefficients &&
          data_->order.order == other.data_->order.order);
}

Polynomial::Polynomial(const Ring& ring, std::string_view text)
    : Polynomial(Access::outer(from_text(Access::inner(ring), text), ring)) {}

Polynomial::Polynomial(const Ring& ring, const std::vector<Term>& terms)
    : Polynomial(Access::outer(from_terms(Access::inner(ring), terms), ring)) {}

const Ring& Polynomial::ring() const { return data_->ring; }
bool Polynomial::is_zero() const { return Access::inner(*this).numerator.empty(); }
std::string Polynomial::to_string() const {
  return io::spell(Access::inner(*this), Access::inner(ring()));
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
    : ring_(std::move(ring)) {
  for (const std::string_view text : generators) {
    generators_.emplace_back(ring_, text);
  }
}

}  // namespace escalier
