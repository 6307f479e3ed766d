// The tasks on ideals, for submodules and with degree bounds.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ideal/submodules.hpp"
#include "tasks/module_answers.hpp"

namespace escalier::tasks {
namespace for_modules {
namespace {

using algebra::Fractions;
using ideal::FreeModule;
using ideal::Submodule;

io::Rows entries_of(const FreeModule& free, const Fractions& vectors) {
  io::Rows rows;
  for (const algebra::Fraction& vector : vectors) {
    rows.emplace_back(free.entries(vector));
  }
  return rows;
}

io::Texts spell_rows(const io::Rows& rows, const io::Ring& ring, bool as_json) {
  io::Texts texts;
  for (const std::optional<Fractions>& row : rows) {
    const io::Texts entries = io::spell(row.value_or(Fractions()), ring);
    texts.push_back(as_json ? io::json_strings(entries)
                            : fmt::format("[{}]", fmt::join(entries, ", ")));
  }
  return texts;
}

void refuse(const Job& job, const io::Key<bool>& key) {
  if (job.problem[key]) {
    throw InputError(fmt::format(R"("{}" is for ideals, and not for vectors)", key.name));
  }
}

void add_completeness(const io::Problem& problem, bool is_complete, io::Page& page) {
  if (problem[degree_bound_key]) {
    page.add(io::value_section("complete", is_complete ? "true" : "false", "# Complete",
                               is_complete ? "yes"
                                           : fmt::format("not known beyond degree {}",
                                                         problem[degree_bound_key].value_or(0))));
  }
}

io::Rows factors_in_order(const Job& job, const Submodule& module, const Fractions& targets) {
  io::Rows rows = ideal::factors_of(job.solver, module, targets);
  const auto exact = job.solver.arithmetic(module.free.ring);
  for (std::optional<Fractions>& row : rows) {
    for (std::size_t i = 0; row && i < row->size(); ++i) {
      (*row)[i].numerator = exact.collect(std::move((*row)[i].numerator));
    }
  }
  return rows;
}

void show_generated(const io::Problem& problem, const Generated& found, io::Page& page) {
  const FreeModule& free = found.free;
  if (free.shifts.empty()) {
    page.add_basis(found.basis);
  } else {
    const std::string_view order = io::module_order_words[free.position_first ? 1 : 0];
    page.has_conditions = true;
    page.add({"module_order", io::json_string(order), ""});
    page.add({"shifts", fmt::format("[{}]", fmt::join(free.shifts, ", ")), ""});
    page.add(io::rows_section("basis",
                              fmt::format("{} order, {}: {}", page.ring.order.name, order,
                                          io::counted(found.basis.size(), "vector")),
                              entries_of(free, algebra::as_fractions(found.basis.polynomials())),
                              page.ring));
  }
  if (problem.task == "basis") {
    add_completeness(problem, found.is_complete, page);
    if (problem[cofactors_key]) {
      page.add(
          io::rows_section("cofactors", "Cofactors of each element", found.cofactors, page.ring));
    }
  }
}

Generated basis(const Job& job) {
  const Submodule module = submodule_of(job);
  ideal::Truncated found = ideal::truncated_basis(
      job.solver, module, job.problem[degree_bound_key].value_or(algebra::no_bound));
  Generated all{module.free, std::move(found.basis), found.is_complete};
  if (job.problem[cofactors_key]) {
    if (job.wants_primitive()) {  // The cofactors must be those of the elements as they are given.
      job.normalize(all.basis);
    }
    all.cofactors = factors_in_order(job, module, algebra::as_fractions(all.basis.polynomials()));
  }
  return all;
}

std::optional<exact::Witness> witness(const Job& job) {
  return job.solver.find_witness(free_module_of(job.problem).order(),
                                 vectors_of(job, io::vectors_key));
}

void show_witness(const io::Problem& problem, const std::optional<exact::Witness>& found,
                  io::Page& page) {
  page.add(io::verdict_section("is_basis", fmt::format("a basis in {} order", page.ring.order.name),
                               !found));
  if (found) {
    const io::Rows rows =
        entries_of(free_module_of(problem), {found->s_polynomial, found->remainder});
    const io::Texts json = spell_rows(rows, page.ring, true);
    const io::Texts texts = spell_rows(rows, page.ring, false);
    page.add({"witness",
              fmt::format(R"({{"pair": [{}, {}], "s_polynomial": {}, "remainder": {}}})",
                          found->first, found->second, json[0], json[1]),
              fmt::format("S-vector of vectors[{}] and vectors[{}]: {}\nits remainder: {}\n",
                          found->first, found->second, texts[0], texts[1])});
  }
}

Listed remainders(const Job& job) {
  const Submodule module = submodule_of(job);
  return {rows_of(job, module.free,
                  ideal::remainders(job.solver, module.flat(), vectors_of(job, targets_key)))};
}

void show_remainders(const io::Problem& /*problem*/, const Listed& found, io::Page& page) {
  page.add(io::rows_section("remainders", "Remainders", found.rows, page.ring));
}

Submodule graded_submodule(const Job& job) {
  const Submodule module = submodule_of(job);
  return {module.free.graded(), module.generators};
}

Members members(const Job& job) {
  refuse(job, radical_key);
  const Fractions targets = vectors_of(job, targets_key);
  if (!job.problem[cofactors_key]) {
    return {ideal::members(job.solver, graded_submodule(job).flat(), targets), {}};
  }
  Members found{{}, factors_in_order(job, submodule_of(job), targets)};
  for (const std::optional<Fractions>& row : found.cofactors) {
    found.verdicts.push_back(row.has_value());
  }
  return found;
}

void show_members(const io::Problem& problem, const Members& found, io::Page& page) {
  const std::vector<Fractions>& targets = problem.vectors_under(targets_key)->rows;
  page.add(io::verdicts_section("members", found.verdicts,
                                spell_rows({targets.begin(), targets.end()}, page.ring, false)));
  if (problem[cofactors_key]) {
    page.add(io::rows_section("cofactors", "Cofactors of each target", found.cofactors, page.ring));
  }
}

bool equality(const Job& job) {
  const ideal::Ideal flat = graded_submodule(job).flat();
  return job.solver.basis(flat.order, flat.generators) ==
         job.solver.basis(flat.order, vectors_of(job, other_key));
}

void show_equality(const io::Problem& /*problem*/, const bool& are_equal, io::Page& page) {
  page.add(io::verdict_section("equal", "equal", are_equal));
}

Generated intersection(const Job& job) {
  const Submodule module = submodule_of(job);
  return {module.free, ideal::intersection(job.solver, module, vectors_of(job, other_key))};
}

Generated quotient(const Job& job) {
  const Submodule module = submodule_of(job);
  if (job.problem.vectors_under(other_key) != nullptr) {
    return {{module.free.ring, {}},
            ideal::conductor(job.solver, module, vectors_of(job, other_key))};
  }
  return {module.free, ideal::quotient(job.solver, module, job.problem[other_key])};
}

Generated saturation(const Job& job) {
  const Submodule module = submodule_of(job);
  return {module.free, ideal::saturation(job.solver, module, job.problem[other_key])};
}

Generated elimination(const Job& job) {
  refuse(job, lowest_key);
  const Submodule module = submodule_of(job);
  return {module.free, ideal::eliminate(job.solver, module, job.problem[eliminate_key])};
}

void show_elimination(const io::Problem& problem, const Generated& found, io::Page& page) {
  page.ring = remaining_ring(problem);
  show_generated(problem, found, page);
}

Listed syzygies(const Job& job) {
  const bool is_minimal = job.problem[minimal_key];
  if (is_minimal && job.solver.coefficients().is(RingKind::integers)) {
    throw InputError("minimal syzygies need a field");
  }
  const Submodule module = is_minimal ? homogeneous_submodule_of(job) : submodule_of(job);
  const ideal::Relations found = ideal::relations_up_to(
      job.solver, module, job.problem[degree_bound_key].value_or(algebra::no_bound));
  const Submodule kept = is_minimal && found.module.generators.size() > 0
                             ? ideal::minimized(job.solver, found.module)
                             : found.module;
  return {rows_of(job, kept.free, kept.generators.expanded()), found.is_complete};
}

void show_syzygies(const io::Problem& problem, const Listed& found, io::Page& page) {
  page.add(io::rows_section("syzygies", "Generators of the relations", found.rows, page.ring));
  add_completeness(problem, found.is_complete, page);
}

ideal::Description description(const Job& job) {
  const Submodule module = submodule_of(job);
  const FreeModule plain{job.ideal().grevlex(), module.free.shifts};
  ideal::Description found;
  found.leads = job.solver.leads(plain.order(), module.generators);
  found.numerator = ideal::graded_numerator(plain, found.leads, job.solver.context().workers);
  found.growth = algebra::growth_of(found.numerator, plain.ring.variables());
  found.weighted = weighted_numerator(job, found.numerator);
  if (module.free != plain) {
    found.leads = job.solver.leads(module.free.order(), module.generators);
  }
  return found;
}

void show_description(const io::Problem& problem, const ideal::Description& found, io::Page& page) {
  const FreeModule free = free_module_of(problem);
  page.sections = io::growth_sections(found.growth);
  const std::string series =
      io::spell(found.numerator, found.growth, page.ring.size(), free.least_shift());
  page.add(io::value_section("hilbert_series", io::json_string(series), "Hilbert series", series));
  add_hilbert_data(problem, found, page);
  Fractions leads;
  for (const algebra::Monomial& lead : found.leads) {
    leads.push_back({{{lead, 1}}, {}});
  }
  page.add(io::rows_section("leading_monomials", "Leading monomials", entries_of(free, leads),
                            page.ring));
}

// What each one takes is said by the task of its name.
constexpr TaskOf basis_task{{"basis"}, "Reduced Gröbner basis", basis, show_generated};
constexpr TaskOf verify_task{{"verify"}, "Test for a Gröbner basis", witness, show_witness};
constexpr TaskOf reduce_task{{"reduce"}, "Normal forms", remainders, show_remainders};
constexpr TaskOf member_task{{"member"}, "Membership", members, show_members};
constexpr TaskOf equal_task{{"equal"}, "Comparison of two submodules", equality, show_equality};
constexpr TaskOf intersect_task{{"intersect"}, "Intersection", intersection, show_generated};
constexpr TaskOf quotient_task{{"quotient"}, "Quotient", quotient, show_generated};
constexpr TaskOf saturate_task{{"saturate"}, "Saturation", saturation, show_generated};
constexpr TaskOf eliminate_task{{"eliminate"}, "Elimination module", elimination, show_elimination};
constexpr TaskOf syzygies_task{{"syzygies"}, "Syzygies", syzygies, show_syzygies};
constexpr TaskOf describe_task{{"describe"}, "The quotient module", description, show_description};

constexpr auto variants = std::to_array<const Task*>(
    {&basis_task, &verify_task, &reduce_task, &member_task, &equal_task, &intersect_task,
     &quotient_task, &saturate_task, &eliminate_task, &syzygies_task, &describe_task});

}  // namespace
}  // namespace for_modules

const Task& variant_for(const Task& task, const io::Problem& problem) {
  if (problem.circuit) {
    return family_task();
  }
  const auto* const found = std::ranges::find(for_modules::variants, task.name(), &Task::name);
  const bool differs = problem.has(io::vectors_key) ||
                       (task.takes(degree_bound_key) && problem.has(degree_bound_key)) ||
                       (task.takes(minimal_key) && problem[minimal_key]);
  return differs && found != for_modules::variants.end() ? **found : task;
}

}  // namespace escalier::tasks
