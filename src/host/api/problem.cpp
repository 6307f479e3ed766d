#include "escalier/problem.hpp"

#include "runtime/failures.hpp"
#include "runtime/monitor.hpp"
#include "runtime/printing_device.hpp"
#include "tasks/catalogue.hpp"
#include "tasks/certificates.hpp"
#include "tasks/families.hpp"
#include "tasks/result.hpp"
#include "values/access.hpp"

namespace escalier {
namespace {

const algebra::PolynomialTable& basis_on(const io::Page& page) {
  if (page.basis == nullptr) {
    throw InputError("the task \"" + page.task + "\" gives no basis");
  }
  return *page.basis;
}

}  // namespace

std::string_view version() { return ESCALIER_VERSION; }

std::vector<TaskSummary> task_summaries() {
  std::vector<TaskSummary> all;
  for (const io::Signature* task : tasks::catalogue()) {
    all.push_back({task->name(), std::string(task->summary)});
  }
  return all;
}

Problem Problem::parse(std::string bytes, const Overrides& overrides, const Options& options) try {
  runtime::Monitor monitor(options);
  io::Problem problem = tasks::read_problem(
      std::move(bytes),
      {overrides.family ? "solve" : overrides.task, overrides.order, overrides.field,
       overrides.format, overrides.ideal, overrides.normalize, overrides.family},
      monitor.workers());
  if (overrides.family && !problem.circuit) {
    problem.circuit = std::make_shared<const algebra::Circuit>(
        tasks::family_in(problem, monitor.workers()).circuit);
  }
  return Problem(std::make_shared<const io::Problem>(std::move(problem)));
} catch (...) {
  runtime::rethrow_publicly();
}

Ideal Problem::ideal() const {
  if (data_->circuit) {
    throw InputError("the polynomials of a family are not multiplied out; make a Family of it");
  }
  const Ring ring = api::Access::outer(data_->ring);
  return {ring, api::Access::outer(data_->polynomials.expanded(), ring)};
}

const std::vector<std::string>& Problem::warnings() const { return data_->warnings; }

Result Problem::run(const Options& options) const {
  tasks::Result result = tasks::run(tasks::task_named(data_->task), data_, options);
  if (options.certificate) {
    std::ranges::move(tasks::gaps_in_certificate(result),
                      std::back_inserter(result.report.warnings));
    if (options.report != nullptr) {
      *options.report = result.report;
    }
  }
  return Result(std::make_shared<const tasks::Result>(std::move(result)));
}

std::vector<std::string> Result::basis() const {
  const io::Page page = data_->page();
  const io::PolynomialWriter writer(basis_on(page), page.ring);
  std::vector<std::string> elements;
  for (std::size_t index = 0; index < page.basis->size(); ++index) {
    elements.push_back(writer.text(index));
  }
  return elements;
}

Ideal Result::ideal() const {
  const io::Page page = data_->page();
  const algebra::PolynomialTable& table = basis_on(page);
  const Ring ring = api::Access::outer(page.ring);
  const std::shared_ptr<const algebra::PolynomialTable> shared(data_, &table);
  return {ring, api::Access::handles({ring, algebra::PolynomialList(shared)})};
}

const Report& Result::report() const { return data_->report; }

void Result::write(Format format, const std::function<void(std::string_view)>& sink,
                   const Options& options) const try {
  if (format == Format::certificate || format == Format::lean) {
    return tasks::write_certificate(*data_, format, sink, options);
  }
  constexpr std::array writers{io::write_text, io::write_json, io::write_msolve, io::write_svg};
  runtime::Monitor monitor(options);
  const kernels::Workers workers = monitor.workers();
  const runtime::PrintingDevice device(options, report().statistics, workers);
  writers.at(static_cast<std::size_t>(format))(data_->page(), sink, {workers, device.backend()});
} catch (...) {
  runtime::rethrow_publicly();
}

std::string Result::to_string(Format format) const {
  std::string text;
  write(format, [&](std::string_view piece) { text += piece; });
  return text;
}

}  // namespace escalier
