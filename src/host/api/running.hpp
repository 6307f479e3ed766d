#pragma once

#include "api/ranks.hpp"
#include "api/session.hpp"
#include "escalier/errors.hpp"
#include "ideal/solver.hpp"
#include "io/problem.hpp"

namespace escalier::api {

/// What ties a checkpoint to a problem.
std::uint64_t identity_of(std::string_view task, const io::Ring& ring,
                          std::initializer_list<const algebra::Fractions*> lists);

Report report_of(const ideal::Solver& solver, const io::Ring& ring, Session& session);

/// Runs task(solver) as the options say: on every rank, within the limits, and once more on the
/// other engine if it is to be checked. Returns the answer and its report.
template <class Task, class Identity>
auto run(const io::Ring& ring, const Options& options, const Identity& identity, const Task& task) {
  using Engine = ideal::Solver::Engine;
  Ranks ranks(options.cluster);
  auto outcome = ranks.together([&] {
    Session session(options, ranks.team());
    if (!options.checkpoint.empty()) {
      session.open_checkpoint(identity());
    }
    const bool slowly = options.backend == Backend::buchberger;
    ideal::Solver solver(ring.domain, slowly ? Engine::buchberger : Engine::f4, session.context());
    auto answer = task(solver);
    if (options.check) {
      ideal::Solver other(ring.domain, slowly ? Engine::f4 : Engine::buchberger, session.context());
      if (!(task(other) == answer)) {
        throw CheckError("the check failed: F4 and Buchberger's algorithm gave different answers");
      }
      solver.confirm(other.evidence());
    }
    return std::pair(std::move(answer), report_of(solver, ring, session));
  });
  if (options.report != nullptr) {
    *options.report = outcome.second;
  }
  return outcome;
}

}  // namespace escalier::api
