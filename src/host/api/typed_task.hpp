#pragma once

#include "api/access.hpp"
#include "api/running.hpp"
#include "io/tasks.hpp"

namespace escalier::api {

/// Runs body(solver, the inner ideal, the inner `more`) as the task of this name.
template <class Body>
auto run_typed(std::string_view task, const Ideal& ideal, const Polynomials& more,
               const Options& options, const Body& body) {
  const io::Ring& ring = Access::inner(ideal.ring());
  io::check_domain(task, ring.domain);
  const ideal::Ideal inner = Access::inner(ideal);
  const algebra::Fractions others = Access::inner(more, ideal.ring());
  return run(ring, options, identity_of(task, ring, {&inner.generators, &others}),
             [&](ideal::Solver& solver) { return body(solver, inner, others); })
      .first;
}

}  // namespace escalier::api
