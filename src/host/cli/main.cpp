#include <fmt/core.h>

#include <iostream>

#include "cli/abrupt_exit.hpp"
#include "cli/arguments.hpp"
#include "cli/comparison.hpp"
#include "cli/files.hpp"
#include "cli/progress_display.hpp"

namespace escalier::cli {
namespace {

Problem load(const Arguments& arguments) {
  const std::string name = arguments.file == "-" ? "standard input" : arguments.file;
  try {
    return Problem::parse(read_file(arguments.file), arguments.overrides, arguments.options);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  } catch (const LimitError& error) {
    throw LimitError(fmt::format("{}: {}", name, error.what()));
  }
}

Result compute(const Problem& problem, const Arguments& arguments) {
  ProgressDisplay display(arguments.quiet, arguments.verbose);
  Options options = arguments.options;
  if (display.active()) {
    options.on_progress = [&](const Progress& progress) { display.show(progress); };
  }
  Result result = problem.run(options);
  display.summarize(result.statistics());
  return result;
}

void answer(const Arguments& arguments, Output& output) {
  Output plot(arguments.plot);
  remove_on_abrupt_exit(plot.temporary());
  const Result result = compute(load(arguments), arguments);
  for (const std::string& warning : result.warnings()) {
    std::cerr << "escalier: warning: " + warning + "\n";
  }
  result.write(
      arguments.format, [&](std::string_view text) { output.write(text); }, arguments.options);
  if (arguments.plot) {
    output.commit();  // The answer stands even if there is nothing to draw.
    result.write(
        Format::svg, [&](std::string_view text) { plot.write(text); }, arguments.options);
    plot.commit();
  }
}

ExitCode run(Arguments arguments) {
  // A benchmark's time limit is for each back end.
  arm_abrupt_exits(arguments.command == Command::bench
                       ? std::nullopt
                       : std::exchange(arguments.options.time_limit, std::nullopt));
  Output output(arguments.output);
  remove_on_abrupt_exit(output.temporary());
  bool passed = true;
  if (arguments.command == Command::doctor) {
    const Diagnosis diagnosis = diagnose(arguments.options);
    output.write(diagnosis.report);
    passed = diagnosis.passed;
  } else if (arguments.command == Command::bench) {
    const Comparison comparison = compare_backends(load(arguments), arguments);
    output.write(comparison.report);
    passed = comparison.agreed;
  } else {
    answer(arguments, output);
  }
  output.commit();
  return passed ? answered : check_failed;
}

int report(const char* message, ExitCode code) {
  std::cerr << "escalier: " << message << '\n';
  return code;
}

}  // namespace
}  // namespace escalier::cli

int main(int argc, char** argv) {
  using namespace escalier;
  using namespace escalier::cli;
  try {
    std::optional<Arguments> arguments = parse_arguments(argc, argv);
    return arguments ? run(std::move(*arguments)) : answered;
  } catch (const InputError& error) {
    return report(error.what(), bad_input);
  } catch (const LimitError& error) {
    return report(error.what(), limit_reached);
  } catch (const std::bad_alloc&) {
    return report("the system's memory limit was reached: an allocation failed", limit_reached);
  } catch (const BackendError& error) {
    return report(error.what(), no_backend);
  } catch (const CheckError& error) {
    return report(error.what(), check_failed);
  } catch (const std::exception& error) {
    return report(error.what(), failed);
  }
}
