#include "cli/program.hpp"

#include <fmt/core.h>

#include <iostream>
#include <utility>

#include "cli/abrupt_exit.hpp"
#include "cli/arguments.hpp"
#include "cli/comparison.hpp"
#include "cli/files.hpp"
#include "cli/progress_display.hpp"

namespace escalier::cli {
namespace {

/// Whatever the first rank gets from `read`, or fails with, all of them get.
std::string from_first_rank(Cluster* cluster, const std::function<std::string()>& read) {
  if (cluster == nullptr) {
    return read();
  }
  const auto share = [&](const std::string& bytes) {
    return std::move(cluster->exchange(std::vector<std::string_view>(cluster->size(), bytes))[0]);
  };
  std::string bytes;
  try {
    bytes = cluster->rank() == 0 ? read() : "";
  } catch (...) {
    share("failed");
    throw;
  }
  if (!share("").empty()) {
    throw Error("the first rank could not read its input");
  }
  return share(bytes);
}

template <class Read>
auto naming_the_file(const Arguments& arguments, const Read& read) {
  const std::string name = arguments.file == "-" ? "standard input" : arguments.file;
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  } catch (const LimitError& error) {
    throw LimitError(fmt::format("{}: {}", name, error.what()));
  }
}

Problem load(const Arguments& arguments, const std::function<void()>& prepare) {
  std::string bytes = from_first_rank(arguments.options.cluster, [&] {
    std::string content = naming_the_file(arguments, [&] { return read_file(arguments.file); });
    prepare();
    return content;
  });
  // Ranks must all leave at the same point, and a limit may strike only some of them.
  const Options options = arguments.options.cluster == nullptr ? arguments.options : Options();
  return naming_the_file(
      arguments, [&] { return Problem::parse(std::move(bytes), arguments.overrides, options); });
}

Result compute(const Problem& problem, const Arguments& arguments) {
  ProgressDisplay display(arguments.quiet, arguments.verbose);
  Options options = arguments.options;
  if (display.active()) {
    options.on_progress = [&](const Progress& progress) { display.show(progress); };
  }
  Result result = problem.run(options);
  display.summarize(result.report().statistics);
  return result;
}

/// The files are opened before the work, so that a bad path is reported at once.
class Outputs {
 public:
  void open(const Arguments& arguments) {
    remove_on_abrupt_exit(answer_.emplace(arguments.output).temporary());
    if (arguments.plot) {
      remove_on_abrupt_exit(plot_.emplace(arguments.plot).temporary());
    }
  }

  void write(const std::string& report) {
    answer_->write(report);
    answer_->commit();
  }

  void write(const Result& result, const Arguments& arguments) {
    for (const std::string& warning : result.report().warnings) {
      std::cerr << "escalier: warning: " + warning + "\n";
    }
    const auto write_to = [&](Output& output, Format format) {
      result.write(
          format, [&](std::string_view text) { output.write(text); }, arguments.options);
      output.commit();
    };
    write_to(*answer_, arguments.format);  // It stands even if there is nothing to draw.
    if (plot_) {
      write_to(*plot_, Format::svg);
    }
  }

 private:
  std::optional<Output> answer_;
  std::optional<Output> plot_;
};

ExitCode run(Arguments arguments, const Placement& placement) {
  Options& options = arguments.options;
  const bool is_first = placement.cluster == nullptr || placement.cluster->rank() == 0;
  if (placement.cluster != nullptr) {
    if (arguments.command != Command::run) {
      throw InputError("bench and doctor run in one process; use escalier for them");
    }
    options.cluster = placement.cluster;
    const int device = options.devices.empty()
                           ? 0
                           : options.devices[placement.rank_on_node % options.devices.size()];
    options.devices = std::vector{device};
    arguments.quiet = arguments.quiet || !is_first;
  }
  // A benchmark's time limit is for each back end, and ranks stop together by themselves.
  const bool is_timed = arguments.command != Command::bench && placement.cluster == nullptr;
  const AbruptExits exits(is_timed ? std::exchange(options.time_limit, std::nullopt)
                                   : std::nullopt);
  Outputs outputs;
  if (arguments.command == Command::doctor) {
    outputs.open(arguments);
    const Diagnosis diagnosis = diagnose(options);
    outputs.write(diagnosis.report);
    return diagnosis.passed ? answered : check_failed;
  }
  const Problem problem = load(arguments, [&] { outputs.open(arguments); });
  if (arguments.command == Command::bench) {
    const Comparison comparison = compare_backends(problem, arguments);
    outputs.write(comparison.report);
    return comparison.agreed ? answered : check_failed;
  }
  const Result result = compute(problem, arguments);
  if (is_first) {
    outputs.write(result, arguments);
  }
  return answered;
}

}  // namespace

int run_program(int count, const char* const* words, const Placement& placement) {
  const bool is_first = placement.cluster == nullptr || placement.cluster->rank() == 0;
  const auto report = [&](const char* message, int code) {
    if (is_first) {
      std::cerr << "escalier: " << message << '\n';
    }
    return code;
  };
  try {
    std::optional<Arguments> arguments = parse_arguments(count, words, is_first);
    return arguments ? run(std::move(*arguments), placement) : answered;

  } catch (const Error& error) {
    return report(error.what(), error.status());
  } catch (const std::bad_alloc&) {
    return report("the system's memory limit was reached: an allocation failed", limit_reached);
  } catch (const std::exception& error) {
    return report(error.what(), failed);
  }
}

}  // namespace escalier::cli
