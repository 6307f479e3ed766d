#include "io/writing/solution_sections.hpp"

#include <fmt/format.h>

#include "io/text/text.hpp"

namespace escalier::io {
namespace {

using algebra::Box;
using algebra::Integer;
using algebra::Rational;

/// All the places, unless the number is known to end sooner.
std::string decimal(const Rational& value, long digits, bool ends) {
  Integer scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, digits);
  std::string text = Rational(abs(value) * scale).get_num().get_str();
  text.insert(0, std::max<long>(0, digits + 1 - static_cast<long>(text.size())), '0');
  text.insert(text.size() - digits, ".");
  if (ends || value == 0) {
    text.erase(text.find_last_not_of('0') + 1);
    text.resize(text.size() - (text.ends_with('.') ? 1 : 0));
  }
  return (value < 0 ? "-" : "") + text;
}

std::string box_json(const Box& box, bool in_finite_field) {
  const SpeltBox text = spell(box);
  const std::string exact = text.exact ? fmt::format(R"("exact": "{}")", *text.exact) : "";
  return in_finite_field ? "{" + exact + "}"
                         : fmt::format(R"({{"re": "{}", "im": "{}", "radius": "{}"{}{}}})", text.re,
                                       text.im, text.radius, text.exact ? ", " : "", exact);
}

std::string box_text(const Box& box) {
  const std::string re = box.exact ? box.exact->get_str() : decimal(box.re, box.digits, false);
  return box.im == 0 ? re
                     : fmt::format("{} {} {}i", re, box.im < 0 ? '-' : '+',
                                   decimal(abs(box.im), box.digits, false));
}

/// Columns that are aligned on the left, with room for a minus sign.
std::string as_table(std::vector<Texts> rows) {
  std::vector<std::size_t> widths(rows[0].size());
  for (Texts& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      row[i].insert(0, i == 0 || row[i].starts_with('-') ? "" : " ");
      widths[i] = std::max(widths[i], count_characters(row[i]));
    }
  }
  std::string table;
  for (const Texts& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      table +=
          row[i] +
          (i + 1 < row.size() ? std::string(widths[i] + 2 - count_characters(row[i]), ' ') : "\n");
    }
  }
  return table;
}

}  // namespace

SpeltBox spell(const Box& box) {
  const bool ends = box.exact == box.re;
  return {decimal(box.re, box.digits, ends), decimal(box.im, box.digits, false),
          ends ? "0" : fmt::format("1e-{}", box.digits),
          box.exact ? std::optional(box.exact->get_str()) : std::nullopt};
}

Section solutions_section(const std::optional<std::vector<algebra::Solution>>& solutions,
                          const Ring& ring, bool has_values) {
  if (!solutions) {
    return {"solutions", "null", ""};
  }
  const bool finite = ring.coefficients.is_finite();
  const std::size_t first = has_values ? 1 : 0;
  Texts values;
  std::vector<Texts> rows{{"multiplicity"}};
  rows[0].insert(rows[0].end(), first, "value");
  rows[0].insert(rows[0].end(), ring.variables.begin(), ring.variables.end());
  for (const algebra::Solution& solution : *solutions) {
    Texts members;
    for (std::size_t i = 0; i < ring.variables.size(); ++i) {
      members.push_back(json_string(ring.variables[i]) + ": " +
                        box_json(solution.point[first + i], finite));
    }
    values.push_back(fmt::format(
        R"({{"point": {{{}}}{}, "real": {}, "multiplicity": {}}})", fmt::join(members, ", "),
        has_values ? R"(, "value": )" + box_json(solution.point[0], finite) : "", solution.real,
        solution.multiplicity));
    rows.push_back({std::to_string(solution.multiplicity)});
    std::ranges::transform(solution.point, std::back_inserter(rows.back()), box_text);
  }
  const auto real = std::ranges::count_if(*solutions, &algebra::Solution::real);
  return {"solutions", json_lines(values),
          fmt::format("points listed: {}{}\n{}", solutions->size(),
                      finite ? "" : fmt::format(", of which {} real", real),
                      solutions->empty() ? "" : as_table(std::move(rows)))};
}

Section box_section(const std::string& key, const std::optional<Box>& box,
                    std::string_view absent) {
  return value_section(key, box ? box_json(*box, false) : "null", key,
                       box ? box_text(*box) : std::string(absent));
}

ParametrizationParts::ParametrizationParts(const std::vector<Integer>& linear,
                                           const std::vector<Integer>& roots,
                                           const std::vector<std::vector<Integer>>& coordinates,
                                           const Ring& ring)
    : line{{"T"}, {}, ring.coefficients, NamedOrder::make("lex", 1)} {
  while (std::ranges::find(ring.variables, line.variables[0]) != ring.variables.end()) {
    line.variables[0] += '_';
  }
  const algebra::Arithmetic exact(ring.coefficients.numbers(), algebra::MonomialOrder::lex(1));
  const auto in_one_variable = [&](const std::vector<Integer>& coefficients) {
    algebra::Polynomial terms;
    for (auto power = static_cast<algebra::Exponent>(coefficients.size()); power-- > 0;) {
      terms.push_back({algebra::Monomial(power > 0 ? 1 : 0, {0, power}), coefficients[power]});
    }
    return exact.collect(std::move(terms));
  };
  for (algebra::Variable variable = 0; variable < linear.size(); ++variable) {
    form.numerator.push_back({{{variable, 1}}, linear[variable]});
  }
  form.numerator = exact.in(ring.order.order).collect(std::move(form.numerator));
  polynomial.numerator = in_one_variable(roots);
  denominator.numerator = exact.derivative(polynomial.numerator, 0);
  for (const std::vector<Integer>& coordinate : coordinates) {
    numerators.push_back({in_one_variable(coordinate), {}});
  }
}

Section parametrization_section(const std::function<ParametrizationParts()>& parts,
                                const Ring& ring, bool shown) {
  const auto spelling = [&](bool as_json) {
    return Spelling([parts, ring, as_json](const Sink& sink, const kernels::Workers&) {
      const ParametrizationParts all = parts();
      const std::string& name = all.line.variables[0];
      const std::string meaning = spell(all.form, ring);
      const std::string roots = spell(all.polynomial, all.line);
      const std::string denominator = spell(all.denominator, all.line);
      sink(as_json ? fmt::format("{{\n    \"variable\": \"{}\",\n    \"form\": \"{}\",\n    "
                                 "\"polynomial\": \"{}\",\n"
                                 "    \"denominator\": \"{}\",\n    \"numerators\": {{",
                                 name, meaning, roots, denominator)
                   : fmt::format("# With {} = {}, at each root of\n{}\n# each variable is its "
                                 "numerator over\n{}\n",
                                 name, meaning, roots, denominator));
      for (std::size_t i = 0; i < all.numerators.size(); ++i) {
        const std::string text = spell(all.numerators[i], all.line);
        sink(as_json ? fmt::format("{}\n      \"{}\": \"{}\"", i == 0 ? "" : ",", ring.variables[i],
                                   text)
                     : fmt::format("{}: {}\n", ring.variables[i], text));
      }
      sink(as_json ? "\n    }\n  }" : "");
    });
  };
  return {"parametrization", spelling(true), shown ? spelling(false) : Spelling()};
}

}  // namespace escalier::io
