#include "io/result.hpp"

#include <fmt/format.h>

#include "escalier/errors.hpp"
#include "io/sections.hpp"
#include "io/tasks.hpp"

namespace escalier::io {
namespace {

std::string statistics_json(const Statistics& statistics) {
  std::vector<std::string> phases;
  for (const auto& [name, seconds] : statistics.phases) {
    phases.push_back(fmt::format(R"("{}": {:.6f})", name, seconds));
  }
  return fmt::format(
      R"({{"backend": "{}", "seconds": {:.6f}, "primes": {}, "seed": "{}", "threads": {}, )"
      R"("simd": "{}", "phases": {{{}}}}})",
      statistics.backend, statistics.seconds, statistics.primes, statistics.seed,
      statistics.threads, statistics.simd, fmt::join(phases, ", "));
}

std::string field_json(const algebra::Domain& domain) {
  const std::string prime = domain.characteristic.get_str();
  return domain.integers                                     ? json_string("Z")
         : domain.characteristic == 0                        ? json_string("Q")
         : domain.characteristic < algebra::Integer(1) << 53 ? prime
                                                             : json_string(prime);
}

Section conditions_section(const Result& result) {
  return list_section("conditions", "Valid where none of these vanishes", result.report.conditions);
}

}  // namespace

void write_json(const Result& result, const Sink& sink, const kernels::Workers& workers) {
  const Ring& ring = result.ring;
  const auto member = [&](std::string_view key, std::string_view json) {
    sink(fmt::format(",\n  \"{}\": {}", key, json));
  };
  const auto optional_list = [&](std::string_view key, const std::vector<std::string>& texts) {
    if (!texts.empty()) {
      member(key, json_strings(texts));
    }
  };
  sink("{\n  \"format_version\": 1");
  member("task", json_string(result.task));
  member("variables", json_strings(ring.variables));
  optional_list("parameters", ring.parameters);
  member("field", field_json(ring.domain));
  member("order", ring.order.json());
  member("certainty", json_string(result.report.proved ? "proved" : "probable"));
  optional_list("proof", result.report.proof);
  optional_list("warnings", result.report.warnings);
  member("stats", statistics_json(result.report.statistics));
  if (result.basis) {
    member("basis", "[");
    PolynomialWriter(*result.basis, ring).write({"\n    \"", "\"", ","}, sink, workers);
    sink(result.basis->size() == 0 ? "]" : "\n  ]");
  }
  for (const Section& section : result.sections) {
    member(section.key, section.json);
  }
  if (result.basis && !ring.parameters.empty()) {
    member("conditions", conditions_section(result).json);
  }
  sink("\n}\n");
}

void write_text(const Result& result, const Sink& sink, const kernels::Workers& workers) {
  const Ring& ring = result.ring;
  sink(fmt::format(
      "# {} over {}{} ({})\n", result.title, domain_name(ring.domain, ring.parameters),
      result.basis
          ? fmt::format(", {} order: {}", ring.order.name, counted(result.basis->size(), "element"))
          : "",
      result.report.proved ? fmt::format("proved: {}", fmt::join(result.report.proof, ", "))
                           : "probable"));
  if (result.basis) {
    PolynomialWriter(*result.basis, ring).write({"", "\n", ""}, sink, workers);
  }
  for (const Section& section : result.sections) {
    sink(section.text);
  }
  if (result.basis && !ring.parameters.empty()) {
    sink(conditions_section(result).text);
  }
}

void write_svg(const Result& result, const Sink& sink, const kernels::Workers& workers) {
  if (!result.picture) {
    throw InputError(
        "there is nothing to draw: a picture needs a basis in two variables, solutions over Q, or "
        "a plane curve over Q");
  }
  sink(draw_svg(*result.picture, workers));
}

void write_msolve(const Result& result, const Sink& sink, const kernels::Workers& workers) {
  const Ring& ring = result.ring;
  if (!result.basis || ring.domain.integers || ring.domain.parameters > 0) {
    throw InputError("msolve's format holds only a basis over Q or GF(p); choose text or json");
  }
  const std::size_t size = result.basis->size();
  const bool rational = ring.domain.characteristic == 0;
  sink(fmt::format(
      "#Reduced Groebner basis data\n#---\n#field characteristic: {}\n#variable order:       {}\n"
      "#monomial order:       {}\n#length of basis:      {} {}\n#---\n[",
      ring.domain.characteristic.get_str(), fmt::join(ring.variables, ", "),
      ring.order.name == "grevlex" ? "graded reverse lexicographical" : ring.order.json(), size,
      size == 1 ? "element" : "elements sorted by increasing leading monomials"));
  PolynomialWriter(*result.basis, ring,
                   rational ? Notation::msolve_integers : Notation::msolve_residues)
      .write({"", "", rational ? ", \n" : ",\n"}, sink, workers);
  sink("]:\n");
}

}  // namespace escalier::io
