#include "api/running.hpp"

#include "f4/replayed_source.hpp"
#include "io/sections.hpp"
#include "io/tasks.hpp"

namespace escalier::api {

std::uint64_t identity_of(std::string_view task, const io::Ring& ring,
                          std::initializer_list<const algebra::Fractions*> lists) {
  std::uint64_t identity =
      modular::checksum(std::string(task) + io::json_strings(ring.names()) +
                        io::domain_name(ring.domain, ring.parameters) + ring.order.json());
  for (const algebra::Fractions* list : lists) {
    identity = list->empty() ? identity : kernels::random_word(identity, list->size());
    for (const algebra::Fraction& fraction : *list) {
      identity = f4::fingerprint({fraction.numerator, fraction.denominator}, identity);
    }
  }
  return identity;
}

Report report_of(const ideal::Solver& solver, const io::Ring& ring, Session& session) {
  const ideal::Evidence& evidence = solver.evidence();
  Report report{evidence.proved, {}, {}, evidence.warnings, session.statistics(evidence.primes)};
  if (evidence.proved) {
    report.proof.assign(evidence.arguments.begin(), evidence.arguments.end());
  }
  if (!ring.parameters.empty()) {
    report.conditions = io::spell(algebra::as_fractions(solver.conditions()), {ring.parameters});
  }
  report.warnings.insert(report.warnings.end(), session.warnings().begin(),
                         session.warnings().end());
  return report;
}

}  // namespace escalier::api
