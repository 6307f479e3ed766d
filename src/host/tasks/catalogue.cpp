#include "tasks/catalogue.hpp"

#include "io/formats/problem_file.hpp"

namespace escalier::tasks {

io::Signatures catalogue() {
  io::Signatures all;
  for (const auto list : {basis_tasks, ideal_tasks, graded_tasks, component_tasks, point_tasks,
                          shape_tasks, theorem_tasks, toric_tasks, milnor_tasks}) {
    std::ranges::copy(list(), std::back_inserter(all));
  }
  return all;
}

const Task& task_named(std::string_view word) {
  return static_cast<const Task&>(io::signature_named(word, catalogue()));
}

io::Problem read_problem(std::string bytes, const io::Overrides& overrides,
                         const kernels::Workers& workers) {
  return io::read_problem(std::move(bytes), catalogue(), overrides, workers);
}

}  // namespace escalier::tasks
