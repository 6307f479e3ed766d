#pragma once

#include "escalier/options.hpp"
#include "tasks/task.hpp"

namespace escalier::tasks {

/// An answer as values, with all that it takes to write it in any format.
struct Result {
  std::shared_ptr<const io::Problem> problem;
  std::shared_ptr<Answer> answer;
  Report report;

  /// It must not outlive the result.
  [[nodiscard]] io::Page page() const;
};

/// What only some callers of `run` have.
struct Extras {
  /// The lists by which version 1 knew this call's checkpoint, if they are not the problem's own.
  std::vector<const algebra::Fractions*> version_one_lists;
  const modular::Faults* faults = nullptr;
};

/// Answers a problem as the options say. Every interface comes through here.
Result run(const Task& task, std::shared_ptr<const io::Problem> problem, const Options& options,
           const Extras& extras = {});

}  // namespace escalier::tasks
