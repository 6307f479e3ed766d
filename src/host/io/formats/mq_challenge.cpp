// The Fukuoka MQ challenge: a header of "key : value" lines, a line of stars, and for each quadric
// all its coefficients in grevlex, with a semicolon after them. Those of GF(2^k) are hexadecimal,
// and their bits are the coefficients of the generator's powers.

#include <fmt/format.h>

#include <charconv>

#include "algebra/finite_field.hpp"
#include "io/formats/readers.hpp"

namespace escalier::io {
namespace {

struct Header {
  Ring ring;
  std::optional<std::size_t> count;
};

void read_field_line(const Source& source, std::string_view value, Ring& ring) {
  const std::size_t bracket = value.find('[');
  ring.coefficients = source.at(value, [&] { return read_field(value.substr(0, bracket)); });
  if (bracket != std::string_view::npos) {
    const std::size_t slash = value.find('/');
    if (slash == std::string_view::npos || ring.coefficients.characteristic() != 2) {
      source.fail(value, "expected a field such as GF(31) or GF(2)[x] / x^8 + x^4 + x^3 + x^2 + 1");
    }
    source.at(value, [&] { adjoin_root(ring, "x", value.substr(slash + 1)); });
    ring.generators = {"t"};
  }
}

Header read_header(const Source& source, std::string_view& rest) {
  Header header;
  std::string_view line = take_line(rest);
  for (; !line.starts_with('*'); line = take_line(rest)) {
    const std::size_t colon = line.find(':');
    if (colon == std::string_view::npos) {
      source.fail(line, "expected a line of the header, or the stars that end it");
    }
    const std::string key = folded(line.substr(0, colon));
    const std::string_view value = trim(line.substr(colon + 1));
    if (key == "galois field" && header.ring.coefficients.is_rationals()) {
      read_field_line(source, value, header.ring);
    } else if (key.starts_with("number of variables") && header.ring.variables.empty()) {
      Declarations declarations;
      while (header.ring.size() < small_number(value).value_or(0)) {
        header.ring.variables.push_back(
            declarations.add(fmt::format("x{}", header.ring.size() + 1)));
      }
    } else if (key.starts_with("number of") && key.ends_with("(m)") && !header.count) {
      header.count = small_number(value);
    } else if (key != "seed" &&
               (key != "order" || !folded(value).starts_with("graded reverse lex"))) {
      source.fail(line, "this line of the header is not known, or is repeated");
    }
  }
  if (!header.ring.coefficients.is_finite() || header.ring.variables.empty() || !header.count) {
    source.fail(line,
                "the header needs a finite field, and the numbers of variables and polynomials");
  }
  return header;
}

algebra::Polynomial read_quadric(const Source& source, std::string_view row, const Ring& ring) {
  const auto field = algebra::FiniteField::of(ring.coefficients);
  const algebra::Integer elements = field.place_value(field.degree());
  const algebra::Variable last = ring.size();
  const std::string_view whole = row;
  algebra::Polynomial terms;
  // The products x_i x_j with i <= j, where the variable after the last stands for 1.
  for (algebra::Variable j = 0; j <= last; ++j) {
    for (algebra::Variable i = 0; i <= j; ++i) {
      const std::string_view word = row.substr(0, row.find_first_of(" \t\n"));
      std::uint64_t value = 0;
      if (word.empty()) {
        source.fail(whole, "this polynomial has too few coefficients");
      }
      if (const auto [end, error] =
              std::from_chars(word.begin(), word.end(), value, field.minimal.empty() ? 10 : 16);
          end != word.end() || error != std::errc() || elements <= value) {
        source.fail(word, "expected an element of " + ring.field_name());
      }
      algebra::Monomial monomial{{i, i < last ? 1U : 0U}, {j, j < last ? 1U : 0U}};
      algebra::normalize(monomial);
      for (algebra::Term& term : field.decoded(value, last)) {
        terms.push_back({algebra::product(monomial, term.monomial), std::move(term.coefficient)});
      }
      row = trim(row.substr(word.size()));
    }
  }
  if (!row.empty()) {
    source.fail(row, "this polynomial has too many coefficients, or a ; is missing");
  }
  return terms;
}

}  // namespace

Problem read_mq_challenge(Source& source) {
  std::string_view rest = source.text;
  Header header = read_header(source, rest);
  if (source.overrides.field) {
    throw InputError("the field option: this format's coefficients belong to its own field");
  }
  source.complete(header.ring, {}, {});
  Problem problem = source.empty_problem(std::move(header.ring));
  const Ring& ring = problem.ring;
  const algebra::Arithmetic exact(ring.coefficients.numbers(),
                                  ring.coefficients.flat(ring.order.order), source.workers);
  for (const std::string_view row : split_outside(rest, ";")) {
    exact.poll();
    problem.polynomials.push_back({exact.collect(read_quadric(source, row, ring)), {}});
  }
  if (problem.polynomials.size() != header.count ||
      !(trim(rest).empty() || trim(rest).ends_with(';'))) {
    source.fail(rest.substr(rest.size()),
                fmt::format("the header says {} polynomials, each with a ; after it",
                            header.count.value_or(0)));
  }
  return problem;
}

}  // namespace escalier::io
