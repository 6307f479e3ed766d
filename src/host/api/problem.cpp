#include "escalier/problem.hpp"

#include "api/failures.hpp"
#include "api/running.hpp"
#include "api/tasks.hpp"

namespace escalier {

std::string_view version() { return ESCALIER_VERSION; }

Problem Problem::parse(std::string bytes, const Overrides& overrides, const Options& options) try {
  api::Monitor monitor(options);
  return Problem(std::make_shared<const io::Problem>(io::read_problem(
      std::move(bytes), {overrides.task, overrides.order, overrides.field}, monitor.workers())));
} catch (...) {
  api::rethrow_publicly();
}

io::Result api::answer(const io::Problem& problem, const Options& options,
                       const modular::Faults* faults) {
  const auto identity = [&] {
    std::string task = problem.task;
    for (std::size_t variable = 0; variable < problem.eliminated.size(); ++variable) {
      task += problem.eliminated[variable] ? " " + problem.ring.variables[variable] : "";
    }
    algebra::Fractions rest;
    for (const algebra::Fractions& list : problem.nonzero) {
      rest.insert(rest.end(), list.begin(), list.end());
    }
    for (const algebra::Fraction& fraction : {{problem.objective, {}}, problem.distance}) {
      if (!fraction.numerator.empty()) {
        rest.push_back(fraction);
      }
    }
    return api::identity_of(
        task, problem.ring,
        {&problem.polynomials, &problem.targets, &problem.other, &problem.map, &rest});
  };
  auto [result, report] = api::run(
      problem.ring, options, identity(),
      [&](ideal::Solver& solver) {
        io::Result filled{problem.task, problem.ring};
        api::run_task({problem,
                       {problem.ring.order.order, problem.polynomials},
                       solver,
                       filled,
                       options.precision});
        return filled;
      },
      faults);
  report.warnings.insert(report.warnings.begin(), problem.warnings.begin(), problem.warnings.end());
  if (options.report != nullptr) {
    *options.report = report;
  }
  result.report = std::move(report);
  return std::move(result);
}

Result Problem::run(const Options& options) const {
  return Result(std::make_shared<const io::Result>(api::answer(*data_, options)));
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

const Report& Result::report() const { return data_->report; }

void Result::write(Format format, const std::function<void(std::string_view)>& sink,
                   const Options& options) const try {
  constexpr std::array writers{io::write_text, io::write_json, io::write_msolve, io::write_svg};
  api::Monitor monitor(options);
  writers.at(static_cast<std::size_t>(format))(*data_, sink, monitor.workers());
} catch (...) {
  api::rethrow_publicly();
}

std::string Result::to_string(Format format) const {
  std::string text;
  write(format, [&](std::string_view piece) { text += piece; });
  return text;
}

}  // namespace escalier
