// The basis, and what is decided by dividing.

#include <fmt/format.h>

#include "ideal/modules.hpp"
#include "io/writing/sections.hpp"
#include "tasks/typed.hpp"

namespace escalier::tasks {
namespace {

using algebra::Fractions;
using io::Rows;

struct Basis {
  algebra::PolynomialTable elements;
  Rows cofactors;
  /// Cofactors are not unique, and are checked by multiplying out.
  bool operator==(const Basis& other) const { return elements == other.elements; }
};

Basis compute_basis(const Job& job) {
  Basis basis{job.solver.basis(job.problem.ring.order.order, job.problem.polynomials,
                               {.may_be_primitive = job.wants_primitive()}),
              {}};
  job.normalize(basis.elements);  // The cofactors must be those of the elements as they are given.
  if (basis.elements.size() == 1 && basis.elements.leads()[0].empty() &&
      !job.problem.ring.order.order.is_local()) {
    job.warn_of_rounding();
  }
  if (job.problem[cofactors_key]) {
    basis.cofactors =
        ideal::cofactors(job.solver, job.ideal(),
                         algebra::as_fractions(basis.elements.polynomials()), job.is_checked);
  }
  return basis;
}

void show_with_cofactors(const io::Problem& problem, const Basis& basis, io::Page& page) {
  if (problem.ring.order.order.is_local()) {
    page.title = "Minimal standard basis";
  }
  page.add_basis(basis.elements);
  if (problem[cofactors_key]) {
    page.add(
        io::rows_section("cofactors", "Cofactors of each element", basis.cofactors, page.ring));
  }
}

constexpr TaskOf basis_task{{.spellings = "basis groebner gb groebner_basis",
                             .summary = "the reduced Gröbner basis; the default",
                             .may_take = {&cofactors_key, &degree_bound_key},
                             .gives_basis = true,
                             .modules = Modules::with_vectors,
                             .takes_local_orders = true},
                            "Reduced Gröbner basis",
                            compute_basis,
                            show_with_cofactors};

std::optional<exact::Witness> compute_witness(const Job& job) {
  return job.solver.find_witness(job.problem.ring.order.order, job.problem.polynomials.expanded());
}

void show_witness(const io::Problem& /*problem*/, const std::optional<exact::Witness>& witness,
                  io::Page& page) {
  page.add(io::verdict_section(
      "is_basis", fmt::format("a basis in {} order", page.ring.shown_order().name), !witness));
  if (witness) {
    const io::Texts texts = io::spell({witness->s_polynomial, witness->remainder}, page.ring);
    page.add(
        {"witness",
         fmt::format(R"({{"pair": [{}, {}], "s_polynomial": "{}", "remainder": "{}"}})",
                     witness->first, witness->second, texts[0], texts[1]),
         fmt::format("S-polynomial of polynomials[{}] and polynomials[{}]: {}\nits remainder: {}\n",
                     witness->first, witness->second, texts[0], texts[1])});
  }
}

constexpr TaskOf verify_task{{.spellings = "verify",
                              .summary = "whether the polynomials are a basis as they stand",
                              .modules = Modules::with_vectors},
                             "Test for a Gröbner basis",
                             compute_witness,
                             show_witness};

Fractions compute_remainders(const Job& job) {
  return ideal::remainders(job.solver, job.ideal(), job.problem[targets_key]);
}

void show_remainders(const io::Problem& /*problem*/, const Fractions& remainders, io::Page& page) {
  page.add(io::list_section("remainders", "Remainders", io::spell(remainders, page.ring)));
}

constexpr TaskOf reduce_task{{.spellings = "reduce normal_forms",
                              .summary = "the normal forms of the targets",
                              .needs = &targets_key,
                              .modules = Modules::with_vectors},
                             "Normal forms",
                             compute_remainders,
                             show_remainders};

std::vector<exact::Division> compute_divisions(const Job& job) {
  return job.solver.divide(job.problem.ring.order.order, job.problem.polynomials.expanded(),
                           job.problem[targets_key]);
}

void show_divisions(const io::Problem& problem, const std::vector<exact::Division>& divisions,
                    io::Page& page) {
  Rows quotients;
  Fractions remainders;
  for (const exact::Division& division : divisions) {
    quotients.emplace_back(division.quotients);
    remainders.push_back(division.remainder);
  }
  page.add(io::rows_section("quotients", "Quotients of each target", quotients, page.ring));
  show_remainders(problem, remainders, page);
}

constexpr TaskOf divide_task{{.spellings = "divide",
                              .summary = "divide the targets by the polynomials in turn",
                              .needs = &targets_key},
                             "Division",
                             compute_divisions,
                             show_divisions};

struct Membership {
  std::vector<bool> members;
  Rows cofactors;
  bool operator==(const Membership& other) const { return members == other.members; }
};

Membership compute_membership(const Job& job) {
  const Fractions& targets = job.problem[targets_key];
  if (!job.problem[cofactors_key]) {
    return {(job.problem[radical_key] ? ideal::radical_members : ideal::members)(
                job.solver, job.ideal(), targets),
            {}};
  }
  Membership found{{}, ideal::cofactors(job.solver, job.ideal(), targets, job.is_checked)};
  for (const std::optional<Fractions>& row : found.cofactors) {
    found.members.push_back(row.has_value());
  }
  return found;
}

void show_membership(const io::Problem& problem, const Membership& found, io::Page& page) {
  page.verdicts = found.members;
  page.title += problem[radical_key] ? " in the radical" : "";
  page.add(
      io::verdicts_section("members", found.members, io::spell(problem[targets_key], page.ring)));
  if (problem[cofactors_key]) {
    page.add(io::rows_section("cofactors", "Cofactors of each target", found.cofactors, page.ring));
  }
}

constexpr TaskOf member_task{{.spellings = "member membership members",
                              .summary = "whether the targets lie in the ideal, or in its radical",
                              .needs = &targets_key,
                              .may_take = {&radical_key, &cofactors_key},
                              .modules = Modules::with_vectors,
                              .takes_local_orders = true},
                             "Membership",
                             compute_membership,
                             show_membership};

bool compute_equality(const Job& job) {
  return ideal::equal(job.solver, job.ideal(), job.problem[other_key]);
}

void show_equality(const io::Problem& /*problem*/, const bool& are_equal, io::Page& page) {
  page.verdicts = {are_equal};
  page.add(io::verdict_section("equal", "equal", are_equal));
}

constexpr TaskOf equal_task{{.spellings = "equal",
                             .summary = "whether two ideals are the same",
                             .needs = &other_key,
                             .modules = Modules::with_vectors,
                             .takes_local_orders = true},
                            "Comparison of two ideals",
                            compute_equality,
                            show_equality};

}  // namespace

void check_cofactors(const io::Problem& problem) {
  if (problem.task == "member" && problem[radical_key] && problem[cofactors_key]) {
    throw InputError("a member of the radical need not have cofactors; ask for one or the other");
  }
}

io::Signatures basis_tasks() {
  return {&basis_task, &verify_task, &divide_task, &reduce_task, &member_task, &equal_task};
}

}  // namespace escalier::tasks

namespace escalier {

using api::Access;

Ideal groebner_basis(const Ideal& ideal, const Options& options) {
  return Access::outer(value_of(tasks::basis_task, tasks::problem_on(ideal), options).elements,
                       ideal.ring());
}

std::optional<Witness> find_witness(const Ideal& ideal, const Options& options) {
  const std::optional<exact::Witness> found =
      value_of(tasks::verify_task, tasks::problem_on(ideal), options);
  if (!found) {
    return std::nullopt;
  }
  return Witness{found->first, found->second, Access::outer(found->s_polynomial, ideal.ring()),
                 Access::outer(found->remainder, ideal.ring())};
}

std::vector<Division> divide(const Ideal& divisors, const Polynomials& targets,
                             const Options& options) {
  std::vector<Division> divisions;
  for (const exact::Division& division :
       value_of(tasks::divide_task, tasks::with_targets(divisors, targets), options)) {
    divisions.push_back({Access::outer(division.quotients, divisors.ring()),
                         Access::outer(division.remainder, divisors.ring())});
  }
  return divisions;
}

Polynomials normal_forms(const Ideal& ideal, const Polynomials& targets, const Options& options) {
  return Access::outer(value_of(tasks::reduce_task, tasks::with_targets(ideal, targets), options),
                       ideal.ring());
}

std::vector<bool> members(const Ideal& ideal, const Polynomials& targets, const Options& options) {
  return value_of(tasks::member_task, tasks::with_targets(ideal, targets), options).members;
}

std::vector<bool> radical_members(const Ideal& ideal, const Polynomials& targets,
                                  const Options& options) {
  return value_of(tasks::member_task,
                  tasks::with_targets(ideal, targets).with(tasks::radical_key, true), options)
      .members;
}

std::vector<std::optional<Polynomials>> cofactors(const Ideal& ideal, const Polynomials& targets,
                                                  const Options& options) {
  io::Problem problem = tasks::with_targets(ideal, targets).with(tasks::cofactors_key, true);
  std::vector<std::optional<Polynomials>> rows;
  for (const auto& row : value_of(tasks::member_task, std::move(problem), options).cofactors) {
    rows.push_back(row ? std::optional(Access::outer(*row, ideal.ring())) : std::nullopt);
  }
  return rows;
}

bool equal(const Ideal& ideal, const Ideal& other, const Options& options) {
  return value_of(tasks::equal_task, tasks::with_other(ideal, other), options);
}

}  // namespace escalier
