// escalier-msolve: a client of the public interface, for the programs that call msolve.

#include <fmt/format.h>

#include <iostream>
#include <set>

#include "cli/abrupt_exit.hpp"
#include "cli/files.hpp"
#include "cli/progress_display.hpp"
#include "msolve/printing.hpp"
#include "msolve/request.hpp"

namespace escalier::msolve {
namespace {

/// Splits the polynomials into those before the last `count`, and the last `count`.
std::pair<Ideal, Ideal> split(const Ideal& all, std::size_t count, std::string_view flag) {
  if (count >= all.size()) {
    throw InputError(fmt::format("{} needs more than {} polynomials", flag, count));
  }
  const auto middle = all.end() - static_cast<std::ptrdiff_t>(count);
  return {{all.ring(), Polynomials(all.begin(), middle)},
          {all.ring(), Polynomials(middle, all.end())}};
}

/// Over Q msolve prints what is left after elimination, and modulo a prime the whole basis.
std::string elimination_text(const Ideal& ideal, const Request& request) {
  const std::vector<std::string>& names = ideal.ring().variables();
  const unsigned count = request.eliminated;
  if (count >= names.size()) {
    throw InputError(fmt::format("-e must be less than the number of variables, {}", names.size()));
  }
  if (ideal.ring().field() == "Q") {
    return basis_text(eliminate(ideal, {names.begin(), names.begin() + count}, request.options), 0,
                      request);
  }
  const Ring ring = ideal.ring().with_variables(
      names, fmt::format(R"({{"blocks": [{{"size": {}}}, {{"size": {}}}]}})", count,
                         names.size() - count));
  Polynomials generators;
  for (const Polynomial& generator : ideal) {
    generators.emplace_back(ring, generator.to_string());
  }
  return basis_text(groebner_basis({ring, generators}, request.options), count, request);
}

std::string solutions_text(const Ideal& ideal, const Request& request) {
  const bool is_modular = ideal.ring().field() != "Q";
  const bool has_boxes = !is_modular && request.parametrization < 2;
  const Solutions found = solve(ideal, has_boxes ? Domain::real : Domain::none, request.options);
  if (found.dimension != 0) {
    return found.dimension < 0 ? "[-1]:\n"
                               : fmt::format("[1, {}, -1, []]:\n", ideal.ring().variables().size());
  }
  std::string text;
  if (is_modular || request.parametrization > 0) {
    const std::optional<Parametrization> parametrization =
        found.parametrization
            ? found.parametrization
            : solve(radical(ideal, request.options), Domain::none, request.options).parametrization;
    if (!parametrization) {
      throw InputError(
          "no linear form over this small field was found to separate the solutions; escalier "
          "solve lists them");
    }
    text = parametrization_text(*parametrization, found.degree) + (has_boxes ? "," : "");
  }
  return fmt::format("[0, {}{}]:\n", text,
                     has_boxes ? boxes_text(found.points, request.options.precision) : "");
}

std::string answer(Ideal ideal, const Request& request) {
  if (request.reduced > 0) {
    const auto [divisors, targets] = split(ideal, request.reduced, "-n");
    return list_text({ideal.ring(), normal_forms(divisors, targets.generators(), request.options)},
                     false);
  }
  if (request.saturates) {
    const auto [rest, last] = split(ideal, 1, "-S");
    ideal = saturate(rest, last, request.options);
  }
  if (request.eliminated > 0) {
    return elimination_text(ideal, request);
  }
  if (request.basis > 0) {
    return basis_text(request.saturates ? ideal : groebner_basis(ideal, request.options), 0,
                      request);
  }
  return solutions_text(ideal, request);
}

void run(Request request) {
  const cli::AbruptExits exits(std::nullopt);
  cli::ProgressDisplay display(request.verbosity == 0, request.verbosity > 0);
  if (display.active()) {
    request.options.on_progress = [&](const Progress& progress) { display.show(progress); };
  }
  std::optional<Problem> problem;
  try {
    problem = Problem::parse(cli::read_file(request.file), {.format = "msolve"}, request.options);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", request.file, error.what()));
  }
  std::set<std::string> shown;
  const auto warn = [&](const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) {
      if (shown.insert(warning).second) {
        std::cerr << "escalier-msolve: warning: " << warning << '\n';
      }
    }
  };
  warn(problem->warnings());
  Report report;
  request.options.report = &report;
  cli::Output output(request.output);
  cli::remove_on_abrupt_exit(output.temporary());
  if (request.basis == 2 && request.eliminated + request.reduced == 0 && !request.saturates &&
      request.most_elements <= 0) {
    problem
        ->run(request.options)  // This streams, on all threads.
        .write(
            Format::msolve, [&](std::string_view piece) { output.write(piece); }, request.options);
  } else {
    output.write(answer(problem->ideal(), request));
  }
  output.commit();
  warn(report.warnings);
}

}  // namespace
}  // namespace escalier::msolve

int main(int argc, char** argv) try {
  escalier::cli::reserve_standard_descriptors();
  if (auto request = escalier::msolve::parse_request(argc, argv)) {
    escalier::msolve::run(std::move(*request));
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << "escalier-msolve: " << error.what() << '\n';
  const auto* known = dynamic_cast<const escalier::Error*>(&error);
  return known != nullptr ? known->status() : 1;
}
