#include <fmt/core.h>

#include <iostream>

#include "cli/abrupt_exit.hpp"
#include "cli/arguments.hpp"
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

void run(Arguments arguments) {
  arm_abrupt_exits(std::exchange(arguments.options.time_limit, std::nullopt));
  const Problem problem = load(arguments);
  Output output(arguments.output);
  remove_on_abrupt_exit(output.temporary());
  const Result result = compute(problem, arguments);
  result.write(
      arguments.format, [&](std::string_view text) { output.write(text); }, arguments.options);
  output.commit();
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
    if (std::optional<Arguments> arguments = parse_arguments(argc, argv)) {
      run(std::move(*arguments));
    }
    return answered;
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
