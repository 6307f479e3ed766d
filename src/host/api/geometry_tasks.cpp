#include <fmt/format.h>

#include "algebra/multivariate.hpp"
#include "api/tasks.hpp"
#include "geometry/critical_points.hpp"
#include "geometry/implicit.hpp"
#include "io/solution_sections.hpp"

namespace escalier::api {
namespace {

using algebra::Points;
using io::spell;

/// Only a real picture makes sense: none modulo a prime or with parameters.
io::Picture* start_picture(const Job& job, bool needs_a_plane) {
  const io::Ring& ring = job.result.ring;
  if (ring.domain != algebra::Domain() || (needs_a_plane && ring.size() != 2)) {
    job.result.picture.reset();
    return nullptr;
  }
  return &job.result.picture.emplace(
      io::Picture{job.result.title, {ring.variables[0], ring.size() > 1 ? ring.variables[1] : ""}});
}

void add_curves(io::Picture& picture, const algebra::Fractions& equations, const io::Ring& ring) {
  constexpr std::size_t most_curves = 10;
  for (const algebra::Fraction& equation : equations) {
    if (ring.size() == 2 && picture.curves.size() < most_curves && !equation.numerator.empty()) {
      picture.curves.push_back({spell(equation, ring) + " = 0", equation.numerator});
    }
  }
}

void add_solutions(const Job& job, const solving::Solved& solved, std::string_view what,
                   bool has_values = false) {
  const io::Ring& ring = job.result.ring;
  std::vector<io::Section> sections = io::growth_sections(solved.growth);
  const std::int64_t dimension = solved.growth.dimension;
  sections[0].text =
      dimension < 0 ? fmt::format("There are no {}.\n", what)
      : dimension == 0
          ? fmt::format(
                "Finitely many {}: {}, counted with multiplicity in the algebraic closure.\n", what,
                solved.growth.degree.get_str())
          : fmt::format(
                "Infinitely many {}: in the algebraic closure, a set of dimension {} and degree "
                "{}.\n",
                what, dimension, solved.growth.degree.get_str());
  sections[1].text.clear();
  sections.push_back(io::solutions_section(solved.solutions, ring, has_values));
  sections.back().text.resize(dimension < 0 ? 0 : sections.back().text.size());
  if (!has_values) {
    const auto& found = solved.parametrization;
    sections.push_back(found ? io::parametrization_section(
                                   {found->form, found->polynomial, found->numerators, ring}, ring,
                                   job.problem.points == Points::none)
                             : io::Section{"parametrization", "null", ""});
  }
  std::ranges::move(sections, std::back_inserter(job.result.sections));

  if (io::Picture* picture = start_picture(job, !solved.solutions)) {
    add_curves(*picture, job.ideal.generators, ring);
    picture->points_label = solved.solutions ? fmt::format("real {}", what) : "";
    for (const algebra::Solution& solution :
         solved.solutions.value_or(std::vector<algebra::Solution>())) {
      const auto point = std::span(solution.point).subspan(has_values ? 1 : 0);
      if (solution.real) {
        picture->points.push_back(
            {point[0].re.get_d(), point.size() > 1 ? point[1].re.get_d() : 0});
      }
    }
  }
}

}  // namespace

void solve(const Job& job) {
  add_solutions(
      job,
      solving::solve(job.solver, ideal::where_nonzero(job.solver, job.ideal, job.problem.nonzero),
                     {job.problem.points, job.precision}),
      "solutions");
}

void singularities(const Job& job) {
  const ideal::Ideal locus = ideal::where_nonzero(
      job.solver, geometry::singular_locus(job.solver, job.ideal), job.problem.nonzero);
  job.result.basis = ideal::reduced_basis(job.solver, locus);
  add_solutions(job, solving::solve(job.solver, locus, {job.problem.points, job.precision}),
                "singular points");
}

void optimize(const Job& job) {
  constexpr std::string_view note =
      "The least and greatest critical values are the extrema only if the real set is compact.";
  const geometry::Extrema extrema = geometry::optimize(job.solver, job.ideal, job.problem.objective,
                                                       job.problem.nonzero, job.precision);
  add_solutions(job, extrema.critical, "critical points", true);
  const std::string_view absent = extrema.critical.solutions ? "none" : "not determined";
  job.add(io::box_section("minimum", extrema.minimum, absent));
  job.add(io::box_section("maximum", extrema.maximum, absent));
  job.add({"note", io::json_string(note), fmt::format("{}\n", note)});
}

void implicitize(const Job& job) {
  io::Ring& ring = job.result.ring;
  const std::vector<std::string> sources = std::exchange(ring.variables, job.problem.coordinates);
  ring.order = io::NamedOrder::make(ring.order.name, ring.size());
  geometry::Implicit implicit =
      geometry::implicitize(job.solver, job.ideal.variables(), job.problem.map, ring.order.order);
  io::Texts members;
  io::Texts lines;
  for (std::size_t i = 0; implicit.inverse && i < sources.size(); ++i) {
    const std::string text = spell((*implicit.inverse)[i], ring);
    members.push_back(fmt::format(R"("{}": "{}")", sources[i], text));
    lines.push_back(fmt::format("{} = {}", sources[i], text));
  }
  job.add({"inverse", implicit.inverse ? fmt::format("{{{}}}", fmt::join(members, ", ")) : "null",
           io::list_section("", "Inverse", lines).text});
  if (io::Picture* picture = start_picture(job, true)) {
    add_curves(*picture, algebra::as_fractions(implicit.basis.polynomials()), ring);
  }
  job.result.basis = std::move(implicit.basis);
}

void offset(const Job& job) {
  job.result.basis = geometry::offset(job.solver, job.ideal, job.problem.distance);
  if (io::Picture* picture = start_picture(job, true)) {
    add_curves(*picture, job.ideal.generators, job.result.ring);
    // Where an offset shrinks to a point too, every element is a multiple of its curve.
    picture->curves.push_back({"offset at distance " + spell(job.problem.distance, job.result.ring),
                               algebra::common_divisor(job.result.basis->polynomials(), 2)});
  }
}

void prove(const Job& job) {
  const std::vector<bool> theorems =
      ideal::theorems(job.solver, job.ideal, job.problem.nonzero, job.problem.targets);
  io::Texts statements = spell(job.problem.targets, job.result.ring);
  for (std::string& statement : statements) {
    statement += " = 0";
  }
  job.add(io::verdicts_section("theorems", theorems, statements));
}

}  // namespace escalier::api
