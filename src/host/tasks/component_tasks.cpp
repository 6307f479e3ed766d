// The radical, and the components.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "components/components.hpp"
#include "tasks/plane_picture.hpp"
#include "tasks/typed.hpp"

namespace escalier::tasks {
namespace {

algebra::PolynomialTable compute_radical(const Job& job) {
  return components::radical(job.solver, job.ideal());
}

void show_radical(const io::Problem& /*problem*/, const algebra::PolynomialTable& basis,
                  io::Page& page) {
  page.add_basis(basis);
  page.has_conditions = false;  // A radical ideal need not stay one where its basis specialises.
}

constexpr TaskOf radical_task{{.spellings = "radical",
                               .summary = "the radical of the ideal",
                               .rings = all_fields,
                               .why_not = "a radical is computed over a field",
                               .gives_basis = true},
                              "Radical",
                              compute_radical,
                              show_radical};

std::vector<components::Piece> compute_components(const Job& job) {
  return components::minimal_primes(job.solver, job.ideal());
}

void show_components(const io::Problem& problem, const std::vector<components::Piece>& pieces,
                     io::Page& page) {
  io::Texts values;
  std::string lines = io::counted(pieces.size(), "component") + "\n";
  for (const components::Piece& piece : pieces) {
    const io::Texts basis = io::spell(algebra::as_fractions(piece.basis), page.ring);
    const std::string degree = piece.growth.degree.get_str();
    values.push_back(fmt::format(R"({{"basis": {}, "dimension": {}, "degree": "{}"}})",
                                 io::json_strings(basis), piece.growth.dimension, degree));
    lines += fmt::format("# Dimension {}, degree {}\n{}\n", piece.growth.dimension, degree,
                         fmt::join(basis.empty() ? io::Texts{"0"} : basis, "\n"));
  }
  page.add({"components", io::json_lines(values), lines});
  page.picture = [&, title = page.title] {
    algebra::Fractions curves;
    for (const components::Piece& piece : pieces) {
      if (piece.basis.size() == 1) {
        curves.push_back({piece.basis[0], {}});
      }
    }
    return problem.ring.size() == 2 && !curves.empty() ? plane_picture(title, problem.ring, curves)
                                                       : std::nullopt;
  };
}

constexpr TaskOf decompose_task{{.spellings = "decompose components",
                                 .summary = "the irreducible components, as minimal primes",
                                 .rings = all_fields,
                                 .why_not = "components are computed over a field"},
                                "Minimal primes",
                                compute_components,
                                show_components};

std::vector<components::PrimaryPiece> compute_primary(const Job& job) {
  return components::primary_decomposition(job.solver, job.ideal());
}

void show_primary(const io::Problem& /*problem*/,
                  const std::vector<components::PrimaryPiece>& pieces, io::Page& page) {
  const auto as_lines = [](const io::Texts& basis) {
    return fmt::to_string(fmt::join(basis.empty() ? io::Texts{"0"} : basis, "\n"));
  };
  io::Texts values;
  std::string lines = io::counted(pieces.size(), "component") + "\n";
  for (const auto& [primary, prime, is_embedded] : pieces) {
    const io::Texts basis = io::spell(algebra::as_fractions(primary.basis), page.ring);
    const io::Texts radical = io::spell(algebra::as_fractions(prime.basis), page.ring);
    const std::string degree = primary.growth.degree.get_str();
    values.push_back(fmt::format(
        R"({{"basis": {}, "prime": {}, "dimension": {}, "degree": "{}", "embedded": {}}})",
        io::json_strings(basis), io::json_strings(radical), prime.growth.dimension, degree,
        is_embedded));
    lines += fmt::format("# Dimension {}, degree {}{}\n{}\n", prime.growth.dimension, degree,
                         is_embedded        ? ", embedded"
                         : primary == prime ? ", prime"
                                            : "",
                         as_lines(basis));
    lines += primary == prime ? "" : fmt::format("# Its prime\n{}\n", as_lines(radical));
  }
  page.add({"components", io::json_lines(values), lines});
}

constexpr TaskOf primary_task{{.spellings = "primary primary_decomposition",
                               .summary = "a primary decomposition, with the associated primes",
                               .rings = all_fields,
                               .why_not = "components are computed over a field"},
                              "Primary decomposition",
                              compute_primary,
                              show_primary};

}  // namespace

io::Signatures component_tasks() { return {&radical_task, &decompose_task, &primary_task}; }

}  // namespace escalier::tasks

namespace escalier {

using api::Access;

Ideal radical(const Ideal& ideal, const Options& options) {
  return Access::outer(value_of(tasks::radical_task, tasks::problem_on(ideal), options),
                       ideal.ring());
}

std::vector<Component> decompose(const Ideal& ideal, const Options& options) {
  std::vector<Component> all;
  for (const components::Piece& piece :
       value_of(tasks::decompose_task, tasks::problem_on(ideal), options)) {
    all.push_back({Access::outer(algebra::PolynomialTable(piece.basis), ideal.ring()),
                   piece.growth.dimension, piece.growth.degree.get_str()});
  }
  return all;
}

std::vector<PrimaryComponent> primary(const Ideal& ideal, const Options& options) {
  std::vector<PrimaryComponent> all;
  for (const components::PrimaryPiece& piece :
       value_of(tasks::primary_task, tasks::problem_on(ideal), options)) {
    all.push_back({Access::outer(algebra::PolynomialTable(piece.primary.basis), ideal.ring()),
                   Access::outer(algebra::PolynomialTable(piece.prime.basis), ideal.ring()),
                   piece.prime.growth.dimension, piece.primary.growth.degree.get_str(),
                   piece.is_embedded});
  }
  return all;
}

}  // namespace escalier
