#include "io/result.hpp"

#include <fmt/format.h>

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

}  // namespace

void write_json(const Result& result, const Sink& sink, const kernels::Workers& workers) {
  const Ring& ring = result.ring;
  sink(fmt::format(
      "{{\n  \"format_version\": 1,\n  \"task\": \"basis\",\n  \"variables\": [\"{}\"],\n"
      "  \"field\": {},\n  \"order\": {},\n  \"certainty\": \"{}\",\n  \"stats\": {},\n"
      "  \"basis\": [",
      fmt::join(ring.variables, "\", \""),
      ring.characteristic == 0 ? "\"Q\"" : ring.characteristic.get_str(), ring.order.json,
      result.proved ? "proved" : "probable", statistics_json(result.statistics)));
  PolynomialWriter(result.basis, ring.variables).write({"\n    \"", "\"", ","}, sink, workers);
  sink(result.basis.size() == 0 ? "]\n}\n" : "\n  ]\n}\n");
}

void write_msolve(const Result& result, const Sink& sink, const kernels::Workers& workers) {
  const Ring& ring = result.ring;
  const std::size_t size = result.basis.size();
  const bool rational = ring.characteristic == 0;
  sink(fmt::format(
      "#Reduced Groebner basis data\n#---\n#field characteristic: {}\n#variable order:       {}\n"
      "#monomial order:       {}\n#length of basis:      {} {}\n#---\n[",
      ring.characteristic.get_str(), fmt::join(ring.variables, ", "),
      ring.order.name == "grevlex" ? "graded reverse lexicographical" : ring.order.json, size,
      size == 1 ? "element" : "elements sorted by increasing leading monomials"));
  PolynomialWriter(result.basis, ring.variables,
                   rational ? Notation::msolve_integers : Notation::msolve_residues)
      .write({"", "", rational ? ", \n" : ",\n"}, sink, workers);
  sink("]:\n");
}

void write_text(const Result& result, const Sink& sink, const kernels::Workers& workers) {
  const Ring& ring = result.ring;
  sink(fmt::format("# Reduced Gröbner basis over {}, {} order: {} element{} ({})\n",
                   ring.characteristic == 0 ? "Q" : "GF(" + ring.characteristic.get_str() + ")",
                   ring.order.name, result.basis.size(), result.basis.size() == 1 ? "" : "s",
                   result.proved ? "proved" : "probable"));
  PolynomialWriter(result.basis, ring.variables).write({"", "\n", ""}, sink, workers);
}

}  // namespace escalier::io
