#pragma once

#include <map>

#include "algebra/circuit.hpp"
#include "algebra/decreasing.hpp"
#include "io/text/polynomial_parser.hpp"

namespace escalier::io {

/// Reads polynomials with parameters, and expands them in the variables alone. Equal parts of the
/// coefficients become one node.
class CircuitReader {
 public:
  /// Throws InputError unless the ring is over Q or a prime field, with parameters. It must outlive
  /// the reader.
  CircuitReader(const Ring& ring, const kernels::Workers& workers, std::size_t file_bytes,
                Dialect dialect = {});

  /// Throws SyntaxError.
  void add(std::string_view text);
  algebra::Circuit take() && { return std::move(circuit_); }

 private:
  using Index = algebra::Circuit::Index;
  using Sum = std::vector<algebra::Circuit::Product>;
  /// A coefficient becomes a node only once it is a factor.
  using Value = std::map<algebra::Monomial, Sum, algebra::Decreasing>;

  Value read_sum(Lexer& lexer);
  Value read_product(Lexer& lexer);
  Value read_factor(Lexer& lexer, bool is_divisor);
  static void add_to(Value& sum, const Value& addend, bool is_negative);
  Value single(Index coefficient, algebra::Monomial monomial = {});
  Value product(const Value& a, const Value& b);
  Value power(const Value& base, algebra::Exponent exponent);
  Value reciprocal(const Value& value);
  algebra::PolynomialOver<Index> closed(const Value& value);
  Index node_for(Sum sum);
  Index constant(const algebra::Rational& value);
  [[nodiscard]] const algebra::Rational* constant_at(Index index) const;
  Index append(algebra::Circuit::Node node);

  const Ring& ring_;
  Dialect dialect_;
  Names names_;
  /// It has numbers in place of the parameters, and reports every fault of the text.
  PolynomialParser judge_;
  Arithmetic numbers_;
  Expansion expansion_;
  algebra::Circuit circuit_;
  std::map<algebra::Rational, Index> constants_;
  std::map<Sum, Index> sums_;
  std::size_t products_ = 0;
  std::size_t offset_ = 0;
  Index one_ = 0;
};

}  // namespace escalier::io
