#include "escalier/escalier.hpp"

#include "api/session.hpp"
#include "buchberger/buchberger.hpp"
#include "f4/basis.hpp"
#include "io/problem.hpp"
#include "io/result.hpp"

namespace escalier {
namespace {

io::Result compute(const io::Problem& problem, const Options& options) {
  api::Session session(options);
  const io::Ring& ring = problem.ring;
  const auto by_buchberger = [&] {
    return buchberger::groebner_basis(ring.order.order, ring.characteristic, problem.polynomials,
                                      session.context().workers);
  };
  const auto by_f4 = [&] {
    return f4::groebner_basis(ring.order.order,
                              static_cast<kernels::Residue>(ring.characteristic.get_ui()),
                              problem.polynomials, session.context());
  };
  const bool slowly = options.backend == Backend::buchberger;
  f4::Outcome basis =
      slowly ? f4::Outcome{algebra::PolynomialTable(by_buchberger()), true, 0} : by_f4();
  if (options.check &&
      basis.elements.polynomials() != (slowly ? by_f4().elements.polynomials() : by_buchberger())) {
    throw CheckError("the check failed: F4 and Buchberger's algorithm gave different bases");
  }
  return {ring, std::move(basis.elements), basis.exact || options.check,
          session.statistics(basis.primes), session.warnings()};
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
  const io::PolynomialWriter writer(data_->basis, data_->ring.variables);
  std::vector<std::string> elements;
  for (std::size_t index = 0; index < data_->basis.size(); ++index) {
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
