#include "runtime/running.hpp"

#include "f4/trace/replayed_source.hpp"
#include "io/writing/sections.hpp"

namespace escalier::runtime {

std::uint64_t identity_of(std::string_view task, const io::Ring& ring,
                          const std::vector<const algebra::PolynomialList*>& lists) {
  std::uint64_t identity = modular::checksum(std::string(task) + io::json_strings(ring.names()) +
                                             ring.field_name() + ring.order.json());
  identity = f4::fingerprint(ring.coefficients.relations(), identity);
  for (const algebra::PolynomialList* list : lists) {
    identity = list->size() == 0 ? identity : kernels::random_word(identity, list->size());
    for (std::size_t i = 0; i < list->size(); ++i) {
      identity =
          f4::fingerprint(list->denominator(i), f4::fingerprint(list->numerators()[i], identity));
    }
  }
  return identity;
}

Report report_of(const ideal::Solver& solver, std::size_t primes, const io::Ring& ring,
                 Session& session) {
  const modular::Evidence& evidence = solver.evidence();
  if (session.context().exact && !evidence.is_proof()) {
    throw CheckError(
        "the proof failed: the answer rests on a value that no exact check has confirmed");
  }
  Report report{evidence.is_proof(), {}, {}, solver.warnings(), session.statistics(primes)};
  if (report.proved) {
    report.proof.assign(evidence.arguments().begin(), evidence.arguments().end());
  }
  if (!ring.parameters.empty()) {
    report.conditions = io::spell(algebra::as_fractions(solver.conditions()), {ring.parameters});
  }
  report.warnings.insert(report.warnings.end(), session.warnings().begin(),
                         session.warnings().end());
  return report;
}

}  // namespace escalier::runtime
