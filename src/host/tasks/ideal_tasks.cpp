// New ideals from old ones, and an ideal's invariants.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ideal/modules.hpp"
#include "io/text/text.hpp"
#include "io/writing/sections.hpp"
#include "tasks/module_answers.hpp"
#include "tasks/typed.hpp"

namespace escalier::tasks {
namespace {

using algebra::Fractions;
using algebra::PolynomialTable;

template <class Other,
          PolynomialTable (*operation)(ideal::Solver&, const ideal::Ideal&, const Other&)>
PolynomialTable combine(const Job& job) {
  return operation(job.solver, job.ideal(), job.problem[other_key]);
}

constexpr TaskOf intersect_task{{.spellings = "intersect intersection",
                                 .summary = "the intersection of two ideals",
                                 .needs = &other_key,
                                 .gives_basis = true,
                                 .modules = Modules::with_vectors},
                                "Intersection",
                                combine<algebra::PolynomialList, ideal::intersection>,
                                show_basis};

constexpr TaskOf quotient_task{{.spellings = "quotient colon",
                                .summary = "the quotient of one ideal by another",
                                .needs = &other_key,
                                .gives_basis = true,
                                .modules = Modules::with_either},
                               "Quotient",
                               combine<algebra::PolynomialList, ideal::quotient>,
                               show_basis};

constexpr TaskOf saturate_task{{.spellings = "saturate saturation",
                                .summary = "the saturation of one ideal by another",
                                .needs = &other_key,
                                .gives_basis = true,
                                .modules = Modules::with_an_ideal},
                               "Saturation",
                               combine<algebra::Fractions, ideal::saturation>,
                               show_basis};

struct Elimination {
  PolynomialTable basis;
  std::optional<algebra::Polynomial> lowest;
  bool operator==(const Elimination&) const = default;
};

Elimination compute_elimination(const Job& job) {
  Elimination found{ideal::eliminate(job.solver, job.ideal(), job.problem[eliminate_key]), {}};
  if (job.problem[lowest_key]) {
    found.lowest =
        ideal::least_member(job.solver, remaining_ring(job.problem).order.order, found.basis);
  }
  return found;
}

void show_elimination(const io::Problem& problem, const Elimination& found, io::Page& page) {
  page.ring = remaining_ring(problem);
  page.title += fmt::format(
      " in {}",
      fmt::join(std::span(page.ring.variables).first(page.ring.shown_order().order.variables()),
                ", "));
  page.add_basis(found.basis);
  if (problem[lowest_key]) {
    const std::string text = found.lowest ? io::spell({*found.lowest, {}}, page.ring) : "none";
    page.add(io::value_section("polynomial", found.lowest ? io::json_string(text) : "null",
                               "# Of least degree", text));
  }
}

constexpr TaskOf eliminate_task{{.spellings = "eliminate elimination",
                                 .summary = "the part of the ideal that is free of some variables",
                                 .needs = &eliminate_key,
                                 .may_take = {&lowest_key},
                                 .gives_basis = true,
                                 .result_keys = {"polynomial"},
                                 .modules = Modules::with_vectors},
                                "Elimination ideal",
                                compute_elimination,
                                show_elimination};

io::Problem eliminating(const Ideal& ideal, const std::vector<std::string>& variables) {
  return problem_on(ideal).with(eliminate_key, variables_named(ideal.ring(), variables));
}

std::vector<Fractions> compute_syzygies(const Job& job) {
  return ideal::syzygies(job.solver, job.ideal(), job.is_checked);
}

void show_syzygies(const io::Problem& /*problem*/, const std::vector<Fractions>& rows,
                   io::Page& page) {
  page.add(io::rows_section("syzygies", "Generators of the relations", {rows.begin(), rows.end()},
                            page.ring));
}

constexpr TaskOf syzygies_task{{.spellings = "syzygies syzygy",
                                .summary = "the relations among the polynomials",
                                .may_take = {&minimal_key, &degree_bound_key},
                                .modules = Modules::with_vectors},
                               "Syzygies",
                               compute_syzygies,
                               show_syzygies};

constexpr io::Key<std::string> homogenizer_key{"homogenizer", "A new name, for the last variable."};

PolynomialTable compute_closure(const Job& job) {
  return ideal::projective_closure(job.solver, job.ideal());
}

void show_closure(const io::Problem& problem, const PolynomialTable& basis, io::Page& page) {
  page.ring.variables.push_back(problem[homogenizer_key]);
  page.ring.order = io::NamedOrder::make("grevlex", page.ring.size());
  page.add_basis(basis);
}

constexpr TaskOf homogenize_task{{.spellings = "homogenize homogenise",
                                  .summary = "the projective closure",
                                  .needs = &homogenizer_key,
                                  .gives_basis = true},
                                 "Projective closure",
                                 compute_closure,
                                 show_closure};

ideal::Description compute_description(const Job& job) {
  ideal::Description found = ideal::describe(job.solver, job.ideal());
  found.weighted = weighted_numerator(job, found.numerator);
  if (found.growth.dimension < 0 && !job.problem.ring.order.order.is_local()) {
    job.warn_of_rounding();
  }
  return found;
}

void show_description(const io::Problem& problem, const ideal::Description& found, io::Page& page) {
  const auto add_monomials = [&](std::string key, std::string_view label,
                                 const std::vector<algebra::Monomial>& monomials) {
    const io::Texts texts = io::spell(monomials, page.ring);
    page.add(io::value_section(std::move(key), io::json_strings(texts), label,
                               texts.empty() ? "none" : fmt::to_string(fmt::join(texts, ", "))));
  };
  page.title += problem.ring.order.order.is_local() ? " at the origin" : "";
  page.sections = io::growth_sections(found.growth);
  add_monomials("leading_monomials", "leading monomials", found.leads);
  const std::string series = io::spell(found.numerator, found.growth, page.ring.size());
  page.add(io::value_section("hilbert_series", io::json_string(series), "Hilbert series", series));
  add_hilbert_data(problem, found, page);
  if (found.standard) {
    add_monomials("standard_monomials", "standard monomials", *found.standard);
  }
  page.picture = [&] { return io::staircase(found.leads, problem.ring); };
}

constexpr TaskOf describe_task{
    {.spellings = "describe",
     .summary = "dimension, degree, Hilbert series and standard monomials",
     .rings = all_fields,
     .why_not = "dimension and degree need a field",
     .modules = Modules::with_vectors,
     .takes_local_orders = true},
    "The ideal",
    compute_description,
    show_description};

Polynomials as_polynomials(const std::vector<algebra::Monomial>& monomials, const Ring& ring) {
  Fractions fractions;
  for (const algebra::Monomial& monomial : monomials) {
    fractions.push_back({{{monomial, 1}}, {}});
  }
  return Access::outer(fractions, ring);
}

}  // namespace

io::Ring remaining_ring(const io::Problem& problem) {
  return problem.ring.without(problem[eliminate_key]);
}

io::Signatures ideal_tasks() {
  return {&intersect_task, &quotient_task,   &saturate_task, &eliminate_task,
          &syzygies_task,  &homogenize_task, &describe_task};
}

}  // namespace escalier::tasks

namespace escalier {

using api::Access;

Ideal intersect(const Ideal& ideal, const Ideal& other, const Options& options) {
  return Access::outer(value_of(tasks::intersect_task, tasks::with_other(ideal, other), options),
                       ideal.ring());
}

Ideal quotient(const Ideal& ideal, const Ideal& other, const Options& options) {
  return Access::outer(value_of(tasks::quotient_task, tasks::with_other(ideal, other), options),
                       ideal.ring());
}

Ideal saturate(const Ideal& ideal, const Ideal& other, const Options& options) {
  return Access::outer(value_of(tasks::saturate_task, tasks::with_other(ideal, other), options),
                       ideal.ring());
}

Ideal eliminate(const Ideal& ideal, const std::vector<std::string>& variables,
                const Options& options) {
  io::Problem problem = tasks::eliminating(ideal, variables);
  const Ring rest = Access::outer(tasks::remaining_ring(problem));
  return Access::outer(value_of(tasks::eliminate_task, std::move(problem), options).basis, rest);
}

std::optional<Polynomial> lowest_eliminant(const Ideal& ideal,
                                           const std::vector<std::string>& variables,
                                           const Options& options) {
  io::Problem problem = tasks::eliminating(ideal, variables).with(tasks::lowest_key, true);
  const Ring rest = Access::outer(tasks::remaining_ring(problem));
  const auto lowest = value_of(tasks::eliminate_task, std::move(problem), options).lowest;
  return lowest ? std::optional(Access::outer(algebra::Fraction{*lowest, {}}, rest)) : std::nullopt;
}

std::vector<Polynomials> syzygies(const Ideal& ideal, const Options& options) {
  std::vector<Polynomials> rows;
  for (const algebra::Fractions& row :
       value_of(tasks::syzygies_task, tasks::problem_on(ideal), options)) {
    rows.push_back(Access::outer(row, ideal.ring()));
  }
  return rows;
}

Ideal homogenize(const Ideal& ideal, const std::string& homogenizer, const Options& options) {
  std::vector<std::string> variables = ideal.ring().variables();
  variables.push_back(homogenizer);
  const Ring projective = ideal.ring().with_variables(variables);
  io::Problem problem = tasks::problem_on(ideal).with(tasks::homogenizer_key, homogenizer);
  return Access::outer(value_of(tasks::homogenize_task, std::move(problem), options), projective);
}

Description describe(const Ideal& ideal, const Options& options) {
  const ideal::Description found =
      value_of(tasks::describe_task, tasks::problem_on(ideal), options);
  return {found.growth.dimension, found.growth.degree.get_str(),
          tasks::as_polynomials(found.leads, ideal.ring()),
          io::spell(found.numerator, found.growth, Access::inner(ideal.ring()).size()),
          found.standard ? std::optional(tasks::as_polynomials(*found.standard, ideal.ring()))
                         : std::nullopt};
}

}  // namespace escalier
