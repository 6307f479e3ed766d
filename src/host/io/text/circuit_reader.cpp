#include "io/text/circuit_reader.hpp"

#include "escalier/errors.hpp"
#include "io/text/numerals.hpp"
#include "kernels/support/random.hpp"

namespace escalier::io {
namespace {

Ring judges_ring(const Ring& ring) {
  if (ring.parameters.empty()) {
    throw InputError(R"(a family needs "parameters", which its instances give values to)");
  }
  if (ring.coefficients.generators() > 0) {
    throw InputError(
        "a family is over Q or a prime field; make each root a parameter, with its equation among "
        "the relations");
  }
  const algebra::Integer prime = (algebra::Integer(1) << 127) - 1;
  return {ring.variables, {}, algebra::CoefficientRing::prime_field(prime), ring.order};
}

bool accept(Lexer& lexer, Token::Kind kind) {
  const bool is_there = lexer.peek().kind == kind;
  if (is_there) {
    lexer.take();
  }
  return is_there;
}

}  // namespace

CircuitReader::CircuitReader(const Ring& ring, const kernels::Workers& workers,
                             std::size_t file_bytes, Dialect dialect)
    : ring_(ring),
      dialect_(dialect),
      names_(ring.names()),
      judge_(judges_ring(ring), workers, file_bytes, dialect),
      numbers_(ring.coefficients.numbers(), ring.order.order, workers),
      expansion_(numbers_, file_bytes),
      circuit_{ring.coefficients.parameters()} {
  for (std::size_t i = 0; i < ring.parameters.size(); ++i) {
    judge_.define(ring.parameters[i], {{{{}, kernels::random_word(1, i) | 1}}, {}});
  }
  one_ = constant(1);
}

void CircuitReader::add(std::string_view text) {
  if (const Statement statement = judge_.parse_statement(text);
      !statement.equation || !statement.nonzero.empty()) {
    throw SyntaxError(0, "a family takes only equations, in which no variable divides");
  }
  Lexer lexer(text, names_, dialect_);
  try {
    Value value = read_sum(lexer);
    if (accept(lexer, Token::Kind::equals)) {
      add_to(value, read_sum(lexer), true);
    }
    circuit_.polynomials.push_back(closed(value));
  } catch (const LimitError& error) {
    numbers_.poll();
    throw SyntaxError(offset_, error.what(), true);
  }
}

auto CircuitReader::read_sum(Lexer& lexer) -> Value {
  Value sum = read_product(lexer);
  while (lexer.peek().kind == Token::Kind::plus || lexer.peek().kind == Token::Kind::minus) {
    add_to(sum, read_product(lexer), false);
  }
  return sum;
}

auto CircuitReader::read_product(Lexer& lexer) -> Value {
  using Kind = Token::Kind;
  std::optional<Value> value;
  bool is_negative = false;
  for (bool is_divisor = false;;) {
    while (lexer.peek().kind == Kind::plus || lexer.peek().kind == Kind::minus) {
      is_negative = is_negative != (lexer.take().kind == Kind::minus);
    }
    Value factor = read_factor(lexer, is_divisor);
    value = value ? product(*value, factor) : std::move(factor);
    is_divisor = accept(lexer, Kind::slash);
    if (!is_divisor && !accept(lexer, Kind::times) && lexer.peek().kind != Kind::name &&
        lexer.peek().kind != Kind::open) {
      break;
    }
  }
  Value whole(algebra::Decreasing{&ring_.order.order});
  add_to(whole, *value, is_negative);
  return whole;
}

auto CircuitReader::read_factor(Lexer& lexer, bool is_divisor) -> Value {
  using Kind = Token::Kind;
  const Token token = lexer.take();
  const Value base = token.kind == Kind::number
                         ? single(constant(to_number(token, numbers_.field(), expansion_)))
                     : token.kind == Kind::open      ? read_sum(lexer)
                     : token.variable < ring_.size() ? single(one_, {{token.variable, 1}})
                                                     : single(token.variable - ring_.size());
  if (token.kind == Kind::open) {
    lexer.take();
  }
  offset_ = token.offset;
  algebra::Exponent exponent = 1;
  if (lexer.peek().kind == Kind::superscript) {
    exponent = to_exponent(lexer.take().text);
  } else if (accept(lexer, Kind::caret)) {
    const bool is_enclosed = accept(lexer, Kind::open) || accept(lexer, Kind::open_brace);
    is_divisor = is_divisor != accept(lexer, Kind::minus);
    exponent = to_exponent(lexer.take().text);
    if (is_enclosed) {
      lexer.take();
    }
  }
  return power(is_divisor ? reciprocal(base) : base, exponent);
}

void CircuitReader::add_to(Value& sum, const Value& addend, bool is_negative) {
  for (const auto& [monomial, products] : addend) {
    Sum& own = sum[monomial];
    for (const auto& [sign, left, right] : products) {
      own.push_back({sign != is_negative, left, right});
    }
  }
}

auto CircuitReader::single(Index coefficient, algebra::Monomial monomial) -> Value {
  Value value(algebra::Decreasing{&ring_.order.order});
  value[std::move(monomial)] = {{false, coefficient, one_}};
  return value;
}

auto CircuitReader::product(const Value& a, const Value& b) -> Value {
  constexpr std::size_t most_products = 1 << 24;
  if ((products_ += a.size() * b.size()) > most_products) {
    throw LimitError("the family passed the size limit of 2^24 products");
  }
  numbers_.poll();
  Value result(algebra::Decreasing{&ring_.order.order});
  const algebra::PolynomialOver<Index> right = closed(b);
  for (const auto& [monomial, left] : closed(a)) {
    for (const auto& term : right) {
      result[algebra::product(monomial, term.monomial)].push_back({false, left, term.coefficient});
    }
  }
  return result;
}

auto CircuitReader::power(const Value& base, algebra::Exponent exponent) -> Value {
  if (exponent <= 1) {
    return exponent == 1 ? base : single(one_);
  }
  const Value half = power(base, exponent / 2);
  return exponent % 2 == 0 ? product(half, half) : product(product(half, half), base);
}

auto CircuitReader::reciprocal(const Value& value) -> Value {
  const auto whole = value.find({});
  const Index divisor = node_for(whole == value.end() ? Sum() : whole->second);
  const algebra::Rational* number = constant_at(divisor);
  return single(number != nullptr ? constant(io::reciprocal(*number, numbers_.field(), offset_))
                                  : append({{}, divisor}));
}

auto CircuitReader::closed(const Value& value) -> algebra::PolynomialOver<Index> {
  algebra::PolynomialOver<Index> terms;
  for (const auto& [monomial, sum] : value) {
    const Index node = node_for(sum);
    if (const algebra::Rational* number = constant_at(node);
        number == nullptr || sgn(*number) != 0) {
      terms.push_back({monomial, node});
    }
  }
  return terms;
}

auto CircuitReader::node_for(Sum sum) -> Index {
  algebra::Rational number;
  std::erase_if(sum, [&](const algebra::Circuit::Product& product) {
    const algebra::Rational* left = constant_at(product.left);
    const algebra::Rational* right = constant_at(product.right);
    if (left != nullptr && right != nullptr) {
      number += (product.is_negative ? -1 : 1) * expansion_.multiply(*left, *right);
    }
    return left != nullptr && right != nullptr;
  });
  number = numbers_.field().from_rational(number);
  if (sum.empty()) {
    return constant(number);
  }
  if (sgn(number) != 0) {
    sum.push_back({false, constant(number), one_});
  }
  for (algebra::Circuit::Product& product : sum) {
    if (product.left == one_ || (product.right != one_ && product.left > product.right)) {
      std::swap(product.left, product.right);
    }
  }
  if (sum.size() == 1 && !sum[0].is_negative && sum[0].right == one_) {
    return sum[0].left;
  }
  std::sort(sum.begin(), sum.end());
  const auto [place, is_new] = sums_.try_emplace(sum);
  return is_new ? place->second = append({{}, {}, std::move(sum)}) : place->second;
}

auto CircuitReader::constant(const algebra::Rational& value) -> Index {
  const auto [place, is_new] = constants_.try_emplace(value);
  return is_new ? place->second = append({value}) : place->second;
}

const algebra::Rational* CircuitReader::constant_at(Index index) const {
  if (index < circuit_.parameters) {
    return nullptr;
  }
  const std::optional<algebra::Rational>& number =
      circuit_.nodes[index - circuit_.parameters].constant;
  return number ? &*number : nullptr;
}

auto CircuitReader::append(algebra::Circuit::Node node) -> Index {
  circuit_.nodes.push_back(std::move(node));
  return static_cast<Index>(circuit_.parameters + circuit_.nodes.size() - 1);
}

}  // namespace escalier::io
