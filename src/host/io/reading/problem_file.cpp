#include "io/reading/problem_file.hpp"

#include <fmt/core.h>

#include "io/reading/json_reader.hpp"
#include "io/reading/msolve_reader.hpp"
#include "io/text/text.hpp"

namespace escalier::io {

Problem read_problem(std::string bytes, const Signatures& tasks, const Overrides& overrides,
                     const kernels::Workers& workers) {
  const Signature& task = signature_named(overrides.task.value_or("basis"), tasks);
  const std::string text = decode(std::move(bytes));
  const std::string_view content = trim(text);
  if (content.empty()) {
    throw InputError("the file is empty");
  }
  if (content[0] == '{' || content[0] == '[') {
    return read_json_problem(text, tasks, overrides, workers);
  }
  if (task.needs != nullptr) {
    throw InputError(fmt::format(R"(the task "{}" needs a JSON file with the key "{}")",
                                 task.name(), task.needs->name));
  }
  Problem problem = read_msolve_problem(text, overrides, workers);
  problem.task = task.name();
  task.check_ring(problem.ring.coefficients);
  return problem;
}

}  // namespace escalier::io
