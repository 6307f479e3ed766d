#include "tasks/result.hpp"

#include <fmt/format.h>

#include <deque>

#include "runtime/running.hpp"

namespace escalier::tasks {
namespace {

/// The polynomials in an argument. Switches, words and names have none.
algebra::Fractions polynomials_in(const io::Argument& argument) {
  algebra::Fractions all;
  if (const auto* list = std::get_if<algebra::Fractions>(&argument)) {
    all = *list;
  } else if (const auto* one = std::get_if<algebra::Fraction>(&argument)) {
    all.assign(one->numerator.empty() ? 0 : 1, *one);
  } else if (const auto* point = std::get_if<io::Point>(&argument)) {
    all = point->coordinates;
  } else if (const auto* map = std::get_if<io::RationalMap>(&argument)) {
    all = map->functions;
  } else if (const auto* vectors = std::get_if<io::Vectors>(&argument)) {
    all = polynomials_in(vectors->rows);
  } else if (const auto* conditions = std::get_if<io::Conditions>(&argument)) {
    for (const algebra::Fractions& members : *conditions) {
      all.insert(all.end(), members.begin(), members.end());
    }
  }
  return all;
}

/// Switches, words and bounds are left out, so that a checkpoint serves a rerun that asks for other
/// output.
modular::ProblemIdentity identity_of(const Task& task, const io::Problem& problem,
                                     const Options& options, const Extras& extras) {
  std::string question = problem.task;
  std::vector<algebra::PolynomialList> lists;
  for (const io::AnyKey* key : task.keys()) {
    const auto argument = problem.arguments.find(key->name);
    if (argument == problem.arguments.end()) {
      continue;
    }
    lists.emplace_back(polynomials_in(argument->second));
    if (const auto* matrix = std::get_if<io::IntegerRows>(&argument->second)) {
      for (const std::vector<algebra::Integer>& row : *matrix) {
        for (const algebra::Integer& entry : row) {
          question += " " + entry.get_str();
        }
      }
    }
    if (const auto* shifts = std::get_if<io::Degrees>(&argument->second)) {
      for (const std::int64_t shift : *shifts) {
        question += " " + std::to_string(shift);
      }
    }
    if (const auto* chosen = std::get_if<io::VariableSet>(&argument->second)) {
      for (std::size_t variable = 0; variable < chosen->size(); ++variable) {
        question += (*chosen)[variable] ? " " + problem.ring.variables[variable] : "";
      }
    }
  }
  lists.emplace_back(algebra::as_fractions(problem.nonzero));
  for (const algebra::Inequality& inequality : problem.inequalities) {
    lists.emplace_back(algebra::Fractions{{inequality.polynomial, {}}});
  }
  for (const io::Statement& claim : problem.claims) {
    lists.emplace_back(algebra::as_fractions(claim.nonzero));
    for (const algebra::Inequality& inequality : claim.inequalities) {
      lists.emplace_back(algebra::Fractions{{inequality.polynomial, {}}});
    }
  }
  std::vector<const algebra::PolynomialList*> all{&problem.polynomials};
  for (const algebra::PolynomialList& list : lists) {
    all.push_back(&list);
  }
  modular::ProblemIdentity identity{runtime::identity_of(question, problem.ring, all), {}};
  if (!options.checkpoint.empty()) {
    // Some calls of version 1 hashed neither the variables nor the optional keys.
    all.resize(task.needs != nullptr ? 2 : 1);
    std::deque<algebra::PolynomialList> given;
    for (const algebra::Fractions* list : extras.version_one_lists) {
      all.resize(given.size());
      all.push_back(&given.emplace_back(*list));
    }
    identity.in_version_one.push_back(runtime::identity_of(problem.task, problem.ring, all));
  }
  return identity;
}

/// Throws InputError if the problem asks for more than a local order or k[t] can give.
void check_special_rings(const Task& task, const io::Problem& problem) {
  const io::Ring& ring = problem.ring;
  const auto require_global = [&](bool is_refused, std::string_view what) {
    if (is_refused) {
      ring.order.require_global(what);
    }
  };
  const auto uses = [&](const auto& key) { return task.takes(key) && problem.has(key); };
  const std::string name = fmt::format(R"(the task "{}")", task.name());
  require_global(!task.takes_local_orders, name);
  require_global(ring.coefficients.is(RingKind::integers), "a ring such as Z");
  require_global(uses(io::vectors_key), R"(the key "vectors")");
  require_global(uses(degree_bound_key), R"(the key "degree_bound")");
  require_global(uses(cofactors_key) && problem[cofactors_key], R"(the key "cofactors")");

  // What needs no field is the same question with t as a variable, unless it counts degrees.
  const std::string refused = (task.rings & io::rings_of<RingKind::integers>) == 0 ||
                                      task.name() == "homogenize" || task.name() == "toric"
                                  ? name
                              : uses(io::vectors_key)  ? R"(the key "vectors")"
                              : uses(degree_bound_key) ? R"(the key "degree_bound")"
                              : uses(minimal_key) && problem[minimal_key] ? R"(the key "minimal")"
                              : uses(lowest_key) && problem[lowest_key]   ? R"(the key "lowest")"
                                                                          : "";
  if (!ring.coefficient_variable.empty() && !refused.empty()) {
    throw InputError(fmt::format(
        R"({} does not work over {}; list {} among the "variables", or the "parameters")", refused,
        ring.field_name(), ring.coefficient_variable));
  }
}

struct Comparable {
  std::shared_ptr<Answer> answer;
  bool operator==(const Comparable& other) const { return answer->equals(*other.answer); }
};

}  // namespace

io::Page Result::page() const {
  io::Page page{problem->task, "", problem->ring, report};
  answer->render(*problem, page);
  return page;
}

Result run(const Task& task, std::shared_ptr<const io::Problem> problem, const Options& options,
           const Extras& extras) {
  check_special_rings(task, *problem);
  const Task& own = variant_for(task, *problem);
  const auto compute = [&](ideal::Solver& solver) {
    return Comparable{own.answer({*problem, solver, options.precision, options.check})};
  };
  auto [found, report] = runtime::run(
      problem->ring, options, identity_of(task, *problem, options, extras), compute, extras.faults);
  report.warnings.insert(report.warnings.begin(), problem->warnings.begin(),
                         problem->warnings.end());
  if (options.report != nullptr) {
    *options.report = report;
  }
  return {std::move(problem), std::move(found.answer), std::move(report)};
}

}  // namespace escalier::tasks
