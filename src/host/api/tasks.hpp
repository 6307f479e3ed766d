#pragma once

#include "ideal/operations.hpp"
#include "io/result.hpp"

namespace escalier::api {

/// One task on its way from the problem to the result, which starts with the problem's ring.
struct Job {
  const io::Problem& problem;
  const ideal::Ideal& ideal;
  ideal::Solver& solver;
  io::Result& result;
};

/// Fills in the title, the basis and the task's own keys.
void run_task(const Job& job);

}  // namespace escalier::api
