#pragma once

#include "escalier/tasks.hpp"
#include "tasks/result.hpp"
#include "values/access.hpp"

// From the public values to a task, for the functions of <escalier/tasks.hpp>.

namespace escalier::tasks {

using api::Access;

inline io::Problem problem_on(const Ideal& ideal) {
  return {Access::inner(ideal.ring()), Access::inner(ideal)};
}

inline io::Problem with_targets(const Ideal& ideal, const Polynomials& targets) {
  return problem_on(ideal).with(targets_key, Access::inner(targets, ideal.ring()));
}

inline io::Problem with_other(const Ideal& ideal, const Ideal& other) {
  if (ideal.ring() != other.ring()) {
    throw InputError("ideals of different rings cannot be used together");
  }
  return problem_on(ideal).with(other_key, Access::inner(other).expanded());
}

/// Checks the problem as the reader of a file would, and answers it.
template <class Value>
Value value_of(const TaskOf<Value>& task, io::Problem problem, const Options& options,
               const Extras& extras = {}) {
  problem.task = task.name();
  task.check_ring(problem.ring.coefficients);
  for (const io::AnyKey* key : task.keys()) {
    if (key->check != nullptr) {
      key->check(problem);
    }
  }
  const Result result =
      run(task, std::make_shared<const io::Problem>(std::move(problem)), options, extras);
  return std::move(static_cast<typename TaskOf<Value>::Held&>(*result.answer).value);
}

}  // namespace escalier::tasks
