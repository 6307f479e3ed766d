#include "escalier/escalier.hpp"

#include "api/session.hpp"
#include "api/tasks.hpp"
#include "io/problem.hpp"
#include "io/result.hpp"

namespace escalier {
namespace {

using Engine = ideal::Solver::Engine;

io::Result answer(const io::Problem& problem, Engine engine, const f4::Context& context,
                  long precision) {
  ideal::Solver solver(problem.ring.domain, engine, context);
  io::Result result{problem.task, problem.ring};
  api::run_task(
      {problem, {problem.ring.order.order, problem.polynomials}, solver, result, precision});
  const ideal::Evidence& evidence = solver.evidence();
  result.proved = evidence.proved;
  if (result.proved) {
    result.arguments.assign(evidence.arguments.begin(), evidence.arguments.end());
  }
  result.statistics.primes = evidence.primes;
  return result;
}

/// Conditions need only be sufficient, so they may differ.
bool agree(const io::Result& a, const io::Result& b) {
  const auto same = [](const io::Section& x, const io::Section& y) {
    return x == y || x.key == "conditions";
  };
  return std::ranges::equal(a.sections, b.sections, same) &&
         (!a.basis || a.basis->polynomials() == b.basis.value().polynomials());
}

io::Result compute(const io::Problem& problem, const Options& options) {
  api::Session session(options);
  const bool slowly = options.backend == Backend::buchberger;
  io::Result result = answer(problem, slowly ? Engine::buchberger : Engine::f4, session.context(),
                             options.precision);
  if (options.check) {
    io::Result other = answer(problem, slowly ? Engine::f4 : Engine::buchberger, session.context(),
                              options.precision);
    if (!agree(result, other)) {
      throw CheckError("the check failed: F4 and Buchberger's algorithm gave different answers");
    }
    if (other.proved && !result.proved) {
      result.proved = true;
      result.arguments = std::move(other.arguments);
    }
  }
  result.statistics = session.statistics(result.statistics.primes);
  result.warnings.insert(result.warnings.end(), session.warnings().begin(),
                         session.warnings().end());
  return result;
}

}  // namespace

std::string_view version() { return ESCALIER_VERSION; }

Problem Problem::parse(std::string bytes, const Overrides& overrides, const Options& options) try {
  api::Monitor monitor(options);
  return Problem(std::make_shared<const io::Problem>(io::read_problem(
      std::move(bytes), {overrides.task, overrides.order, overrides.field}, monitor.workers())));
} catch (...) {
  api::rethrow_publicly();
}

Result Problem::run(const Options& options) const try {
  return Result(std::make_shared<const io::Result>(compute(*data_, options)));
} catch (...) {
  api::rethrow_publicly();
}

std::vector<std::string> Result::basis() const {
  if (!data_->basis) {
    throw InputError("the task \"" + data_->task + "\" gives no basis");
  }
  const io::PolynomialWriter writer(*data_->basis, data_->ring);
  std::vector<std::string> elements;
  for (std::size_t index = 0; index < data_->basis->size(); ++index) {
    elements.push_back(writer.text(index));
  }
  return elements;
}

bool Result::proved() const { return data_->proved; }

const Statistics& Result::statistics() const { return data_->statistics; }

const std::vector<std::string>& Result::warnings() const { return data_->warnings; }

void Result::write(Format format, const std::function<void(std::string_view)>& sink,
                   const Options& options) const try {
  api::Monitor monitor(options);
  const auto writer = format == Format::json     ? io::write_json
                      : format == Format::svg    ? io::write_svg
                      : format == Format::msolve ? io::write_msolve
                                                 : io::write_text;
  writer(*data_, sink, monitor.workers());
} catch (...) {
  api::rethrow_publicly();
}

std::string Result::to_string(Format format) const {
  std::string text;
  write(format, [&](std::string_view piece) { text += piece; });
  return text;
}

}  // namespace escalier
