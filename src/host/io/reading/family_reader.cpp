#include "io/reading/family_reader.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "io/reading/ring_reader.hpp"
#include "io/text/circuit_reader.hpp"
#include "io/text/polynomial_writer.hpp"
#include "io/text/text.hpp"

namespace escalier::io {
namespace {

algebra::Rational exact_number(const JsonValue& value, const Ring& ring, PolynomialParser& parser) {
  if (value.kind() != JsonKind::number && value.kind() != JsonKind::string) {
    value.fail("expected a number");
  }
  const algebra::Polynomial number = read_polynomial(value, parser, ring).numerator;
  if (algebra::total_degree(number) > 0) {
    value.fail("expected a number, without variables or parameters");
  }
  return number.empty() ? 0 : number[0].coefficient;
}

double rounded_number(const JsonValue& value, const Ring& ring, PolynomialParser& parser) {
  if (value.kind() == JsonKind::null) {
    return NAN;
  }
  if (value.kind() == JsonKind::number || value.kind() == JsonKind::string) {
    const std::string_view text = value.text();
    double number = 0;
    if (const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
        error == std::errc() && end == text.data() + text.size()) {
      return number;
    }
  }
  return exact_number(value, ring, parser).get_d();
}

}  // namespace

algebra::Circuit read_circuit(const JsonValue& list, const Ring& ring, PolynomialParser& parser,
                              std::size_t file_bytes, Dialect dialect) {
  std::optional<CircuitReader> reader;
  at_place(list, [&] { reader.emplace(ring, parser.arithmetic().workers(), file_bytes, dialect); });
  for (const JsonValue& item : list.items("a list of polynomials")) {
    if (item.kind() == JsonKind::string) {
      in_string(item, [&](std::string_view text) { reader->add(text); });
    } else {
      const algebra::PolynomialTable table(
          algebra::Polynomials{read_polynomial(item, parser, ring).numerator});
      reader->add(PolynomialWriter(table, ring).text(0));
    }
  }
  return std::move(*reader).take();
}

algebra::Circuit read_circuit(const std::vector<std::string>& texts, const Ring& ring,
                              const kernels::Workers& workers) {
  std::size_t bytes = 0;
  for (const std::string& text : texts) {
    bytes += text.size();
  }
  CircuitReader reader(ring, workers, bytes);
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const std::string text = decode(texts[i]);
    try {
      reader.add(text);
    } catch (const SyntaxError& error) {
      error.rethrow(fmt::format("polynomials[{}]", i), text, 0);
    }
  }
  return std::move(reader).take();
}

Instances read_instances(const JsonValue& list, const Ring& ring, PolynomialParser& parser) {
  Instances instances;
  for (const JsonValue& row : list.items("a list of rows, such as [[1, 0.5], [2, 3]]")) {
    parser.arithmetic().poll();
    const std::vector<JsonValue> items = row.items("a row of numbers");
    if (items.size() != ring.parameters.size()) {
      row.fail(fmt::format("expected one number for each of the {} parameters, but there are {}",
                           ring.parameters.size(), items.size()));
    }
    for (const JsonValue& item : items) {
      if (ring.coefficients.characteristic() == 0) {
        instances.doubles.push_back(rounded_number(item, ring, parser));
      } else {
        instances.residues.push_back(exact_number(item, ring, parser).get_num());
      }
    }
  }
  return instances;
}

}  // namespace escalier::io
