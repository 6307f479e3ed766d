#include "io/writing/page.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "escalier/errors.hpp"
#include "io/writing/sections.hpp"

namespace escalier::io {
namespace {

std::string statistics_json(const Statistics& statistics) {
  std::vector<std::string> phases;
  for (const auto& [name, seconds] : statistics.phases) {
    phases.push_back(fmt::format(R"("{}": {:.6f})", name, seconds));
  }
  return fmt::format(
      R"({{"backend": "{}", "seconds": {:.6f}, "primes": {}, "seed": "{}", "threads": {}, )"
      R"("simd": "{}", "phases": {{{}}}, "highest_degree": {}, )"
      R"("largest_matrix": {{"rows": {}, "columns": {}}}}})",
      statistics.backend, statistics.seconds, statistics.primes, statistics.seed,
      statistics.threads, statistics.simd, fmt::join(phases, ", "), statistics.highest_degree,
      statistics.largest_rows, statistics.largest_columns);
}

/// A prime is a number as long as every JSON reader can hold it.
std::string field_json(const Ring& ring) {
  const algebra::CoefficientRing coefficients = ring.coefficients.without_symbols();
  if (!ring.coefficient_variable.empty()) {
    return json_string(fmt::format("{}[{}]", coefficients.name(), ring.coefficient_variable));
  }
  const std::string prime = coefficients.characteristic().get_str();
  return !coefficients.is_finite() ? json_string(coefficients.name())
         : coefficients.characteristic() < algebra::Integer(1) << 53 ? prime
                                                                     : json_string(prime);
}

/// Square roots need none, since their names say what they are.
std::optional<std::string> minimal_polynomial(const Ring& ring) {
  if (ring.generators.empty() || !ring.coefficients.radicands().empty()) {
    return std::nullopt;
  }
  return spell({ring.coefficients.relations()[0], {}}, {ring.generators});
}

/// The task's own, and after a basis with parameters, where it is valid.
std::vector<Section> all_sections(const Page& page) {
  std::vector<Section> sections = page.sections;
  if (page.has_conditions && !page.ring.parameters.empty()) {
    sections.push_back(
        list_section("conditions", "Valid where none of these vanishes", page.report.conditions));
  }
  return sections;
}

}  // namespace

Section table_section(std::string key, const algebra::PolynomialTable& table, const Ring& ring) {
  const auto as_json = [&table, ring](const Sink& sink, const Press& press) {
    sink("[");
    PolynomialWriter(table, ring).write({"\n    \"", "\"", ","}, sink, press);
    sink(table.size() == 0 ? "]" : "\n  ]");
  };
  const auto as_text = [&table, ring](const Sink& sink, const Press& press) {
    PolynomialWriter(table, ring).write({"", "\n", ""}, sink, press);
  };
  return {std::move(key), Spelling(as_json), Spelling(as_text)};
}

void Page::add_basis(const algebra::PolynomialTable& table) {
  basis = &table;
  has_conditions = true;
  add(table_section("basis", table, ring));
}

std::optional<Picture> staircase(std::vector<algebra::Monomial> leads, const Ring& ring) {
  if (ring.size() != 2) {
    return std::nullopt;
  }
  return Picture{fmt::format("Leading monomials in {} order", ring.order.name),
                 {"exponent of " + ring.variables[0], "exponent of " + ring.variables[1]},
                 std::move(leads)};
}

void write_json(const Page& page, const Sink& sink, const Press& press) {
  const Ring& ring = page.ring;
  const auto member = [&](std::string_view key, std::string_view json) {
    sink(fmt::format(",\n  \"{}\": {}", key, json));
  };
  const auto optional_list = [&](std::string_view key, const std::vector<std::string>& texts) {
    if (!texts.empty()) {
      member(key, json_strings(texts));
    }
  };
  sink("{\n  \"format_version\": 1");
  member("task", json_string(page.task));
  member("variables",
         json_strings({ring.variables.begin(),
                       ring.variables.begin() + ring.shown_order().order.variables()}));
  optional_list("parameters", ring.parameters);
  member("field", field_json(ring));
  if (const std::optional<std::string> minimal = minimal_polynomial(ring)) {
    member("extension",
           fmt::format("{{{}: {}}}", json_string(ring.generators[0]), json_string(*minimal)));
  }
  member("order", ring.shown_order().json());
  member("certainty", json_string(page.is_approximate  ? "approximate"
                                  : page.report.proved ? "proved"
                                                       : "probable"));
  optional_list("proof", page.report.proof);
  optional_list("warnings", page.report.warnings);
  member("stats", statistics_json(page.report.statistics));
  for (const Section& section : all_sections(page)) {
    member(section.key, "");
    section.json(sink, press);
  }
  sink("\n}\n");
}

void write_text(const Page& page, const Sink& sink, const Press& press) {
  const Ring& ring = page.ring;
  const std::optional<std::string> minimal = minimal_polynomial(ring);
  sink(fmt::format("# {} over {}{}{} ({})\n", page.title, ring.field_name(),
                   minimal ? fmt::format(" with {} = 0", *minimal) : "",
                   page.basis ? fmt::format(", {} order: {}", ring.shown_order().name,
                                            counted(page.basis->size(), "element"))
                              : "",
                   page.is_approximate ? "approximate"
                   : page.report.proved
                       ? fmt::format("proved: {}", fmt::join(page.report.proof, ", "))
                       : "probable"));
  for (const Section& section : all_sections(page)) {
    section.text(sink, press);
  }
}

void write_svg(const Page& page, const Sink& sink, const Press& press) {
  std::optional<Picture> picture = page.picture ? page.picture() : std::nullopt;
  if (!picture && page.basis != nullptr) {
    picture = staircase(page.basis->leads(), page.ring);
  }
  if (!picture) {
    throw InputError(
        "there is nothing to draw: a picture needs a basis in two variables, solutions over Q, or "
        "a plane curve over Q");
  }
  sink(draw_svg(*picture, press.workers));
}

void write_msolve(const Page& page, const Sink& sink, const Press& press) {
  const Ring& ring = page.ring;
  if (page.basis == nullptr || !ring.coefficients.is_prime_field()) {
    throw InputError("msolve's format holds only a basis over Q or GF(p); choose text or json");
  }
  const std::size_t size = page.basis->size();
  const bool rational = ring.coefficients.is_rationals();
  sink(fmt::format(
      "#Reduced Groebner basis data\n#---\n#field characteristic: {}\n#variable order:       {}\n"
      "#monomial order:       {}\n#length of basis:      {} {}\n#---\n[",
      ring.coefficients.characteristic().get_str(), fmt::join(ring.variables, ", "),
      ring.order.name == "grevlex" ? "graded reverse lexicographical" : ring.order.json(), size,
      size == 1 ? "element" : "elements sorted by increasing leading monomials"));
  PolynomialWriter(*page.basis, ring, Notation::msolve_integers)
      .write({"", "", rational ? ", \n" : ",\n"}, sink, press);
  sink(size == 0 ? "0]:\n" : "]:\n");
}

}  // namespace escalier::io
