#include "tasks/certificates.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "exact/deduction.hpp"
#include "ideal/certificates.hpp"
#include "io/writing/certificates.hpp"
#include "runtime/running.hpp"
#include "tasks/theorem_task.hpp"

namespace escalier::tasks {
namespace {

/// Empty if it can have a certificate.
std::string obstacle_in(const io::Problem& problem) {
  constexpr std::array<std::string_view, 4> served{"member", "prove", "equal", "basis"};
  const algebra::CoefficientRing& ring = problem.ring.coefficients;
  if (std::ranges::count(served, problem.task) == 0) {
    return fmt::format("the task \"{}\" has no certificate; member, prove, equal and basis do",
                       problem.task);
  }
  if (ring.symbols() > 0 || ring.modulus() != 0) {
    return fmt::format(
        "certificates are for Q, Z and prime fields, not {}; state it over one of those, with {}",
        problem.ring.field_name(),
        ring.modulus() != 0 ? "the modulus among the polynomials"
                            : "the symbols as variables and their relations among the polynomials");
  }
  if (problem.ring.order.order.is_local()) {
    return "certificates are for global orders, such as grevlex";
  }
  if (!problem.ring.coefficient_variable.empty()) {
    return fmt::format("certificates are not for {}; list {} among the variables",
                       problem.ring.field_name(), problem.ring.coefficient_variable);
  }
  if (problem.task == "prove" && has_relations(problem)) {
    return R"(certificates are for equations over the complex numbers; move each != to "nonzero", )"
           "and leave out inequalities";
  }
  return problem.has(io::vectors_key) || problem[degree_bound_key]
             ? "certificates are for ideals, without vectors or a degree bound"
             : "";
}

algebra::Certificate certify(ideal::Solver& solver, const io::Problem& problem,
                             const io::Page& page) {
  const ideal::Ideal ideal{problem.ring.order.order, problem.polynomials};
  if (problem.task == "basis") {
    return ideal::certify_basis(solver, ideal, page.basis->polynomials());
  }
  if (problem.task == "equal") {
    return ideal::certify_equality(solver, ideal, problem[other_key], page.verdicts.at(0));
  }
  return ideal::certify_members(solver, ideal, problem[targets_key], page.verdicts,
                                problem.task == "prove" || problem[radical_key],
                                problem[nonzero_key]);
}

}  // namespace

std::vector<std::string> gaps_in_certificate(const Result& result) {
  std::vector<std::string> gaps;
  const std::vector<bool> verdicts =
      obstacle_in(*result.problem).empty() ? result.page().verdicts : std::vector<bool>();
  for (std::size_t target = 0; target < verdicts.size(); ++target) {
    if (!verdicts[target]) {
      gaps.push_back(
          result.problem->task == "equal"
              ? "the ideals differ, so the certificate claims only those generators of "
                "each that lie in the other"
              : fmt::format("targets[{}] is false, so the certificate has no claim for it",
                            target));
    }
  }
  return gaps;
}

void write_certificate(const Result& result, Format format, const io::Sink& sink, Options options) {
  const io::Problem& problem = *result.problem;
  if (const std::string obstacle = obstacle_in(problem); !obstacle.empty()) {
    throw InputError(obstacle);
  }
  if (format == Format::lean && problem.task == "member" && problem[radical_key] &&
      !problem.ring.coefficients.is_prime_field()) {
    throw InputError(
        "in Lean, a member of the radical needs a field; write this certificate as JSON");
  }
  options.backend = Backend::cpu;
  options.prove = false;
  runtime::Session session(
      options, runtime::identity_of("certificate", problem.ring, {&problem.polynomials}));
  ideal::Solver solver(problem.ring.coefficients, ideal::Solver::Algorithm::f4, session.context());
  io::CertifiedAnswer answer{problem.task, problem.ring, problem[radical_key],
                             certify(solver, problem, result.page())};
  const auto polled = [&](std::string_view text) {
    solver.context().workers.poll();
    sink(text);
  };
  if (format != Format::lean) {
    return io::write_certificate(answer, polled);
  }
  constexpr std::size_t most_pasted = 10'000;
  const auto arithmetic = solver.arithmetic(ideal::order_for_steps(problem.ring.order.order));
  answer.flat[0] = exact::expanded(answer.certificate.forward, most_pasted, arithmetic);
  if (const auto& converse = answer.certificate.converse) {
    answer.flat[1] = exact::expanded(
        *converse, most_pasted,
        problem.task == "basis" ? solver.arithmetic(problem.ring.order.order) : arithmetic);
  }
  io::write_lean(answer, polled);
}

}  // namespace escalier::tasks
