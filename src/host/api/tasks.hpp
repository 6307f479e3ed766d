#pragma once

#include "escalier/options.hpp"
#include "ideal/operations.hpp"
#include "io/result.hpp"

namespace escalier::api {

/// One task on its way from the problem to the result, which starts with the problem's ring.
struct Job {
  const io::Problem& problem;
  const ideal::Ideal& ideal;
  ideal::Solver& solver;
  io::Result& result;
  long precision;

  void add(io::Section section) const { result.sections.push_back(std::move(section)); }
};

/// Runs a problem as the options say.
io::Result answer(const io::Problem& problem, const Options& options,
                  const modular::Faults* faults = nullptr);

/// Fills in the title, the basis and the task's own keys.
void run_task(const Job& job);

// The tasks about points and shapes.
void solve(const Job& job);
void singularities(const Job& job);
void optimize(const Job& job);
void implicitize(const Job& job);
void offset(const Job& job);
void prove(const Job& job);

}  // namespace escalier::api
