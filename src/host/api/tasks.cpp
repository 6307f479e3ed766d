#include "api/tasks.hpp"

#include <fmt/format.h>

#include <map>

#include "ideal/modules.hpp"
#include "io/sections.hpp"

namespace escalier::api {
namespace {

using algebra::Fractions;
using io::spell;
using io::Texts;

void draw_staircase(const Job& job, std::vector<algebra::Monomial> leads) {
  if (const io::Ring& ring = job.result.ring; ring.size() == 2) {
    job.result.picture = {fmt::format("Leading monomials in {} order", ring.order.name),
                          {"exponent of " + ring.variables[0], "exponent of " + ring.variables[1]},
                          std::move(leads)};
  }
}

void add_verdict(const Job& job, std::string key, std::string_view question, bool verdict) {
  job.add(io::value_section(std::move(key), verdict ? "true" : "false", question,
                            verdict ? "yes" : "no"));
}

template <class Rows>
void add_rows(const Job& job, std::string key, std::string_view heading, const Rows& rows) {
  std::vector<std::optional<Texts>> texts;
  for (const auto& row : rows) {
    const std::optional<Fractions>& entries = row;
    texts.push_back(entries ? std::optional(spell(*entries, job.result.ring)) : std::nullopt);
  }
  job.add(io::rows_section(std::move(key), heading, texts));
}

void basis(const Job& job) {
  job.result.basis = ideal::reduced_basis(job.solver, job.ideal);
  if (job.problem.cofactors) {
    add_rows(job, "cofactors", "Cofactors of each element",
             ideal::cofactors(job.solver, job.ideal,
                              algebra::as_fractions(job.result.basis->polynomials())));
  }
}

void verify(const Job& job) {
  const std::optional<generic::Witness> witness =
      job.solver.find_witness(job.ideal.order, job.ideal.generators);
  add_verdict(job, "is_basis", fmt::format("a basis in {} order", job.result.ring.order.name),
              !witness);
  if (witness) {
    const Texts texts = spell({witness->s_polynomial, witness->remainder}, job.result.ring);
    job.add(
        {"witness",
         fmt::format(R"({{"pair": [{}, {}], "s_polynomial": "{}", "remainder": "{}"}})",
                     witness->first, witness->second, texts[0], texts[1]),
         fmt::format("S-polynomial of polynomials[{}] and polynomials[{}]: {}\nits remainder: {}\n",
                     witness->first, witness->second, texts[0], texts[1])});
  }
}

void divide(const Job& job) {
  std::vector<Fractions> quotients;
  Fractions remainders;
  for (generic::Division& division :
       job.solver.divide(job.ideal.order, job.ideal.generators, job.problem.targets)) {
    quotients.push_back(std::move(division.quotients));
    remainders.push_back(std::move(division.remainder));
  }

  add_rows(job, "quotients", "Quotients of each target", quotients);
  job.add(io::list_section("remainders", "Remainders", spell(remainders, job.result.ring)));
}

void reduce(const Job& job) {
  job.add(io::list_section(
      "remainders", "Remainders",
      spell(ideal::remainders(job.solver, job.ideal, job.problem.targets), job.result.ring)));
}

void member(const Job& job) {
  const Fractions& targets = job.problem.targets;
  job.result.title += job.problem.radical ? " in the radical" : "";
  job.add(io::verdicts_section("members",
                               (job.problem.radical ? ideal::radical_members : ideal::members)(
                                   job.solver, job.ideal, targets),
                               spell(targets, job.result.ring)));
  if (job.problem.cofactors) {
    add_rows(job, "cofactors", "Cofactors of each target",
             ideal::cofactors(job.solver, job.ideal, targets));
  }
}

void equal(const Job& job) {
  add_verdict(job, "equal", "equal", ideal::equal(job.solver, job.ideal, job.problem.other));
}

template <algebra::PolynomialTable (*operation)(ideal::Solver&, const ideal::Ideal&,
                                                const Fractions&)>
void combine(const Job& job) {
  job.result.basis = operation(job.solver, job.ideal, job.problem.other);
}

void eliminate(const Job& job) {
  io::Ring& ring = job.result.ring;
  ring = ring.without(job.problem.eliminated);
  job.result.title += fmt::format(" in {}", fmt::join(ring.variables, ", "));
  job.result.basis = ideal::eliminate(job.solver, job.ideal, job.problem.eliminated);
  if (job.problem.lowest) {
    // The first element in grevlex is the first linear dependence among normal forms of monomials.
    const auto grevlex = algebra::MonomialOrder::grevlex(ring.size());
    algebra::Polynomials graded = job.result.basis->polynomials();
    if (ring.order.order != grevlex) {
      graded = job.solver.basis(grevlex, std::move(graded)).polynomials();
    }
    const std::string text =
        graded.empty()
            ? "none"
            : spell({job.solver.arithmetic(ring.order.order).collect(graded[0]), {}}, ring);
    job.add(io::value_section("polynomial", graded.empty() ? "null" : io::json_string(text),
                              "# Of least degree", text));
  }
}

void syzygies(const Job& job) {
  add_rows(job, "syzygies", "Generators of the relations", ideal::syzygies(job.solver, job.ideal));
}

void homogenize(const Job& job) {
  io::Ring& ring = job.result.ring;
  ring.variables.push_back(job.problem.homogenizer);
  ring.order = io::NamedOrder::make("grevlex", ring.size());
  job.result.basis = ideal::projective_closure(job.solver, job.ideal);
}

void describe(const Job& job) {
  const io::Ring& ring = job.result.ring;
  const ideal::Description found = ideal::describe(job.solver, job.ideal);
  const auto add_monomials = [&](std::string key, std::string_view label,
                                 const std::vector<algebra::Monomial>& monomials) {
    const Texts texts = spell(monomials, ring);
    job.add(io::value_section(std::move(key), io::json_strings(texts), label,
                              texts.empty() ? "none" : fmt::to_string(fmt::join(texts, ", "))));
  };
  std::ranges::move(io::growth_sections(found.growth), std::back_inserter(job.result.sections));
  add_monomials("leading_monomials", "leading monomials", found.leads);
  const std::string series = spell(found.numerator, found.growth, ring.size());
  job.add(io::value_section("hilbert_series", io::json_string(series), "Hilbert series", series));
  draw_staircase(job, found.leads);
  if (found.standard) {
    add_monomials("standard_monomials", "standard monomials", *found.standard);
  }
}

}  // namespace

void run_task(const Job& job) {
  static const std::map<std::string_view, std::pair<std::string_view, void (*)(const Job&)>>
      runners{{"basis", {"Reduced Gröbner basis", basis}},
              {"verify", {"Test for a Gröbner basis", verify}},
              {"divide", {"Division", divide}},
              {"reduce", {"Normal forms", reduce}},
              {"member", {"Membership", member}},
              {"equal", {"Comparison of two ideals", equal}},
              {"intersect", {"Intersection", combine<ideal::intersection>}},
              {"quotient", {"Quotient", combine<ideal::quotient>}},
              {"saturate", {"Saturation", combine<ideal::saturation>}},
              {"eliminate", {"Elimination ideal", eliminate}},
              {"syzygies", {"Syzygies", syzygies}},
              {"homogenize", {"Projective closure", homogenize}},
              {"describe", {"The ideal", describe}},
              {"solve", {"Solutions", solve}},
              {"singularities", {"Singular locus", singularities}},
              {"optimize", {"Critical points", optimize}},
              {"implicitize", {"Implicit equations", implicitize}},
              {"offset", {"Offset", offset}},
              {"prove", {"Consequences of the hypotheses", prove}}};
  const auto& [title, run] = runners.at(job.problem.task);
  job.result.title = title;
  run(job);
  if (job.result.basis && !job.result.picture && job.result.ring.size() == 2) {
    draw_staircase(job, job.result.basis->leads());
  }
}

}  // namespace escalier::api
