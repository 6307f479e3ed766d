// Whether statements follow from hypotheses, over the algebraic closure or over the reals.

#include "tasks/theorem_task.hpp"

#include "tasks/point_sets.hpp"
#include "tasks/typed.hpp"

namespace escalier::tasks {
namespace {

using geometry::Effort;
using geometry::RealSet;

struct Theorems {
  std::vector<bool> hold;
  std::vector<std::optional<algebra::Solution>> counterexamples;
  bool operator==(const Theorems&) const = default;
};

bool is_over_the_reals(const io::Problem& problem) {
  return static_cast<algebra::Points>(problem[domain_key]) == algebra::Points::real ||
         !problem.inequalities.empty() ||
         std::ranges::any_of(problem.claims, [](const io::Statement& claim) {
           return !claim.inequalities.empty();
         });
}

std::vector<io::Claim> claims_of(const io::Problem& problem) {
  std::vector<io::Claim> claims = problem.claims;
  for (std::size_t i = claims.size(); i < problem[targets_key].size(); ++i) {
    claims.push_back({{problem[targets_key][i]}});
  }
  return claims;
}

/// For each part of the claim, the set on which the hypotheses hold and that part does not.
std::vector<RealSet> failures_of(const Job& job, const io::Statement& claim) {
  const RealSet hypotheses = real_set_of(job);
  const auto exact = job.solver.arithmetic(hypotheses.equations.order);
  std::vector<RealSet> sets;
  for (const algebra::Polynomial& condition : claim.nonzero) {
    sets.emplace_back(hypotheses).equations.generators.push_back({condition, {}});
  }
  if (claim.equation) {
    sets.emplace_back(hypotheses).nonzero.push_back({*claim.equation});
  }
  for (const auto& [polynomial, is_strict] : claim.inequalities) {
    sets.emplace_back(hypotheses)
        .inequalities.push_back({exact.subtract({}, polynomial), !is_strict});
  }
  return sets;
}

Theorems real_theorems(const Job& job) {
  Theorems found;
  for (const io::Statement& claim : claims_of(job.problem)) {
    std::optional<algebra::Solution>& point = found.counterexamples.emplace_back();
    for (const RealSet& set : failures_of(job, claim)) {
      point = point ? point : geometry::real_point(job.solver, set, job.precision);
    }
    found.hold.push_back(!point);
  }
  job.solver.context().evidence->cite("exact arithmetic");
  const auto is_vacuous = [&](ideal::Solver& solver) {
    return !geometry::real_point(solver, real_set_of(job), job.precision);
  };
  if (std::ranges::all_of(found.hold, std::identity()) &&
      geometry::with_effort(job.solver, Effort::within_budget, geometry::usual_budget, is_vacuous)
          .value_or(false)) {
    job.solver.warn("no real point meets the hypotheses, so every statement follows from them");
  }
  return found;
}

Theorems compute_theorems(const Job& job) {
  if (static_cast<algebra::Points>(job.problem[domain_key]) > algebra::Points::real) {
    job.solver.warn(R"(the task "prove" ignores a "domain" other than complex and real)");
  }
  if (is_over_the_reals(job.problem)) {
    return real_theorems(job);
  }
  Theorems found{ideal::theorems(job.solver, job.ideal(), conditions_of(job.problem),
                                 job.problem[targets_key])};
  const Effort effort = job.problem.ring.parameters.empty()
                            ? effort_for(job.problem, samples_key, Effort::within_budget)
                            : Effort::none;
  for (const io::Statement& claim : claims_of(job.problem)) {
    const std::size_t index = found.counterexamples.size();
    std::optional<algebra::Solution>& point = found.counterexamples.emplace_back();
    const bool has_equation = found.hold[index];
    for (std::size_t part = 0; const RealSet& set : failures_of(job, claim)) {
      if (part++ < claim.nonzero.size()
              ? ideal::is_inconsistent(job.solver, set.equations, set.nonzero)
              : has_equation) {
        continue;
      }
      found.hold[index] = false;
      point = geometry::with_effort(job.solver, effort, geometry::usual_budget,
                                    [&](ideal::Solver& own) {
                                      return geometry::some_point(own, set.equations, set.nonzero,
                                                                  job.precision);
                                    })
                  .value_or(std::nullopt);
      break;
    }
  }
  return found;
}

void show_theorems(const io::Problem& problem, const Theorems& theorems, io::Page& page) {
  io::Texts statements;
  for (const io::Claim& claim : claims_of(problem)) {
    statements.push_back(claim.equation && claim.nonzero.empty()
                             ? io::spell(*claim.equation, page.ring) + " = 0"
                             : claim.text);
  }
  if (is_over_the_reals(problem)) {
    page.title = "Real consequences of the hypotheses";
  }
  page.verdicts = theorems.hold;
  page.add(io::verdicts_section("theorems", theorems.hold, statements));
  page.add(io::counterexamples_section(theorems.counterexamples, statements, page.ring));
}

constexpr TaskOf prove_task{{.spellings = "prove",
                             .summary = "whether the targets hold wherever the hypotheses do",
                             .needs = &targets_key,
                             .may_take = {&nonzero_key, &samples_key, &domain_key},
                             .polynomials = io::Signature::Polynomials::optional,
                             .takes_relations = true,
                             .rings = all_fields,
                             .why_not = "a statement about points needs a field"},
                            "Consequences of the hypotheses",
                            compute_theorems,
                            show_theorems};

io::Problem statement_of(const Ideal& hypotheses, const std::vector<Polynomials>& nonzero,
                         const Polynomials& targets, bool with_points) {
  return problem_within({hypotheses, nonzero})
      .with(targets_key, Access::inner(targets, hypotheses.ring()))
      .with(samples_key, with_points);
}

/// Adds a claim for each equation of the target, and one for all else that it says.
void add_claims(const Constraints& target, const Ring& ring, io::Problem& problem) {
  if (target.equations.ring() != ring) {
    throw InputError("the hypotheses and the targets must have the same ring");
  }
  for (algebra::Fraction& equation : Access::inner(target.equations).expanded()) {
    problem.claims.push_back({{std::move(equation)}});
  }
  io::Statement& rest = problem.claims.emplace_back();
  rest.inequalities = problem_within(target).inequalities;
  for (const Polynomials& list : target.nonzero) {
    Polynomial squares(ring, "0");
    for (const Polynomial& member : list) {
      squares = list.size() == 1 ? member : squares + member * member;
    }
    rest.nonzero.push_back(Access::inner(squares).numerator);
  }
}

std::optional<Solution> as_solution(const std::optional<algebra::Solution>& point,
                                    const Ring& ring) {
  return point ? std::optional(as_solutions(std::vector{*point}, Access::inner(ring))[0])
               : std::nullopt;
}

}  // namespace

bool has_relations(const io::Problem& problem) {
  return is_over_the_reals(problem) || !problem.nonzero.empty() ||
         std::ranges::any_of(problem.claims,
                             [](const io::Statement& claim) { return !claim.nonzero.empty(); });
}

io::Signatures theorem_tasks() { return {&prove_task}; }

}  // namespace escalier::tasks

namespace escalier {

std::vector<bool> prove(const Ideal& hypotheses, const std::vector<Polynomials>& nonzero,
                        const Polynomials& targets, const Options& options) {
  return value_of(tasks::prove_task, tasks::statement_of(hypotheses, nonzero, targets, false),
                  options)
      .hold;
}

std::optional<Solution> counterexample(const Ideal& hypotheses,
                                       const std::vector<Polynomials>& nonzero,
                                       const Polynomial& target, const Options& options) {
  return tasks::as_solution(
      value_of(tasks::prove_task, tasks::statement_of(hypotheses, nonzero, {target}, true), options)
          .counterexamples[0],
      hypotheses.ring());
}

std::vector<Verdict> prove_real(const Constraints& hypotheses,
                                const std::vector<Constraints>& targets, const Options& options) {
  const Ring& ring = hypotheses.equations.ring();
  io::Problem problem = tasks::problem_within(hypotheses)
                            .with(tasks::domain_key, static_cast<io::Choice>(Domain::real));
  std::vector<std::size_t> owners;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    tasks::add_claims(targets[i], ring, problem);
    owners.resize(problem.claims.size(), i);
  }
  const tasks::Theorems found = value_of(tasks::prove_task, std::move(problem), options);
  std::vector<Verdict> verdicts(targets.size(), {true, {}});
  for (std::size_t claim = 0; claim < owners.size(); ++claim) {
    if (!found.hold[claim]) {
      verdicts[owners[claim]] = {false, tasks::as_solution(found.counterexamples[claim], ring)};
    }
  }
  return verdicts;
}

}  // namespace escalier
