#pragma once

#include "io/reading/problem.hpp"
#include "io/text/json_document.hpp"
#include "io/text/polynomial_parser.hpp"
#include "io/text/text.hpp"

namespace escalier::io {

/// Calls read(the string), and gives a fault in it its place.
template <class Read>
auto in_string(const JsonValue& value, const Read& read) {
  const std::string_view text = value.text();
  try {
    return read(text);
  } catch (const SyntaxError& error) {
    error.rethrow(value.place() + ", offset " +
                      std::to_string(count_characters(text.substr(0, error.offset))),
                  text, 0);
  }
}

/// Reads a string, a number or a term list. Only symbols may divide, unless there is a list for the
/// divisors with variables.
Fraction read_polynomial(const JsonValue& value, PolynomialParser& parser, const Ring& ring,
                         algebra::Polynomials* divisors = nullptr);

/// A polynomial, which is to be zero, or any relation.
Statement read_statement(const JsonValue& value, PolynomialParser& parser, const Ring& ring);
/// Throws SyntaxError.
Statement read_statement(std::string_view text, PolynomialParser& parser, const Ring& ring);

/// A list of coordinates, or an object with one for each variable.
Point read_point(const JsonValue& value, PolynomialParser& parser, const Ring& ring);

/// These add one of a problem's polynomials to it, or if the task takes them, a relation. The one
/// that takes plain text throws SyntaxError.
void add_polynomial(const JsonValue& value, PolynomialParser& parser, bool takes_relations,
                    Problem& problem);
void add_polynomial(std::string_view text, PolynomialParser& parser, bool takes_relations,
                    Problem& problem);

/// Throws InputError if the ring is one in which inequalities mean nothing.
void require_real_numbers(const Ring& ring);

/// Why a polynomial that was read over Q does not lie in the domain; empty if it does.
std::string_view misfit(const algebra::Polynomial& polynomial,
                        const algebra::CoefficientRing& coefficients);

}  // namespace escalier::io
