#include "cli/program.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <iostream>
#include <map>
#include <utility>

#include "cli/abrupt_exit.hpp"
#include "cli/arguments.hpp"
#include "cli/comparison.hpp"
#include "cli/files.hpp"
#include "cli/progress_display.hpp"

namespace escalier::cli {
namespace {

/// An error with its exit code.
class Failure : public Error {
 public:
  Failure(int code, const std::string& message) : Error(message), code_(code) {}
  [[nodiscard]] int status() const override { return code_; }

 private:
  int code_;
};

/// Of the exception being handled.
Failure current_failure() {
  try {
    throw;
  } catch (const Error& error) {
    return {error.status(), error.what()};
  } catch (const std::bad_alloc&) {
    return {limit_reached, "the system's memory limit was reached: an allocation failed"};
  } catch (const std::exception& error) {
    return {failed, error.what()};
  }
}

std::vector<std::string> all_gather(Cluster& cluster, std::string_view own) {
  return cluster.exchange(std::vector<std::string_view>(cluster.size(), own));
}

/// Runs `body`, and returns on every rank or throws on every rank. A rank that left on its own
/// would enter another collective call than the rest.
void in_step(Cluster* cluster, const std::function<void()>& body) {
  if (cluster == nullptr) {
    return body();
  }
  std::string outcome;
  try {
    body();
  } catch (const std::exception&) {
    const Failure failure = current_failure();
    outcome = std::string(1, static_cast<char>(failure.status())) + failure.what();
  }
  const std::vector<std::string> all = all_gather(*cluster, outcome);
  for (std::size_t rank = 0; rank < all.size(); ++rank) {
    if (!all[rank].empty()) {
      throw Failure(static_cast<unsigned char>(all[rank][0]),
                    (rank == 0 ? "" : fmt::format("on rank {}: ", rank)) + all[rank].substr(1));
    }
  }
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

/// The content decides the format. The file's name does where that fails, and for algebraic normal
/// form, which is plain text too.
Problem parse(std::string bytes, const Arguments& arguments) {
  const std::map<std::string, std::string> formats{{".anf", "anf"},   {".m2", "macaulay2"},
                                                   {".mag", "magma"}, {".magma", "magma"},
                                                   {".sage", "sage"}, {".sing", "singular"}};
  const auto named = formats.find(std::filesystem::path(arguments.file).extension());
  Overrides overrides = arguments.overrides;
  if (named != formats.end() && !overrides.format) {
    try {
      if (named->second != "anf") {
        return Problem::parse(bytes, overrides, arguments.options);
      }
    } catch (const InputError&) {  // The reader that the name stands for says why.
    }
    overrides.format = named->second;
  }
  return Problem::parse(std::move(bytes), overrides, arguments.options);
}

Problem load(const Arguments& arguments, const std::function<void()>& prepare) {
  Cluster* cluster = arguments.options.cluster;
  std::string bytes;
  in_step(cluster, [&] {
    if (cluster == nullptr || cluster->rank() == 0) {
      bytes = naming_the_file(arguments, [&] { return read_file(arguments.file); });
      prepare();
    }
  });
  if (cluster != nullptr) {
    bytes = std::move(all_gather(*cluster, bytes)[0]);
  }
  std::optional<Problem> problem;
  in_step(cluster, [&] {
    problem = naming_the_file(arguments, [&] { return parse(std::move(bytes), arguments); });
  });
  return problem.value();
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
      if (plot_->collides_with(*answer_)) {
        throw InputError("--output and --plot name the same file, so one would replace the other");
      }
    }
    if (arguments.solver) {
      remove_on_abrupt_exit(solver_.emplace(arguments.solver).temporary());
      refuse_collisions(*solver_, *arguments.solver, "--write-cpp", arguments);
    }
    if (arguments.certificate) {
      open_certificate(arguments);
    }
  }

  void write(const std::string& report) {
    answer_->write(report);
    answer_->commit();
  }

  void write(const Problem& problem, const Result& result, const Arguments& arguments) {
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
    if (solver_) {
      const std::string name = std::filesystem::path(arguments.solver.value()).stem();
      solver_->write(Family(problem, arguments.options).write_cpp(name));
      solver_->commit();
    }
    if (arguments.certificate) {
      try {
        if (!certificate_) {
          remove_on_abrupt_exit(certificate_.emplace(arguments.certificate).temporary());
        }
        write_to(*certificate_, arguments.certificate_format);
      } catch (const std::exception&) {
        const Failure failure = current_failure();
        throw Failure(failure.status(),
                      fmt::format("no certificate was written: {}", failure.what()));
      }
    }
  }

 private:
  void open_certificate(const Arguments& arguments) {
    try {
      remove_on_abrupt_exit(certificate_.emplace(arguments.certificate).temporary());
    } catch (const Error&) {
      return;  // The answer is still wanted. It is tried again after that.
    }
    refuse_collisions(*certificate_, arguments.certificate.value(), "--certificate", arguments);
  }

  void refuse_collisions(const Output& output, const std::string& path, std::string_view option,
                         const Arguments& arguments) const {
    std::error_code unknown;
    bool collides = std::filesystem::equivalent(arguments.file, path, unknown);
    for (const std::optional<Output>* other : {&answer_, &plot_, &solver_}) {
      collides = collides || (*other && &**other != &output && output.collides_with(**other));
    }
    if (collides) {
      throw InputError(fmt::format(
          "{} names the problem's file or another output, which it would replace", option));
    }
  }

  std::optional<Output> solver_;
  std::optional<Output> answer_;
  std::optional<Output> plot_;
  std::optional<Output> certificate_;
};

ExitCode run(Arguments arguments, const Placement& placement) {
  Options& options = arguments.options;
  const bool is_first = placement.cluster == nullptr || placement.cluster->rank() == 0;
  if (placement.cluster != nullptr) {
    options.cluster = placement.cluster;
    const int device = options.devices.empty()
                           ? 0
                           : options.devices[placement.rank_on_node % options.devices.size()];
    options.devices = std::vector{device};
    arguments.quiet = arguments.quiet || !is_first;
  }
  if (!placement.allows_threads && std::exchange(options.threads, 1) != 1 && is_first) {
    std::cerr << "escalier: warning: this MPI does not provide MPI_THREAD_FUNNELED, so each rank "
                 "uses one thread; start more ranks instead\n";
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
    return comparison.agreed && !comparison.has_failure ? answered : check_failed;
  }
  const Result result = compute(problem, arguments);
  if (is_first) {
    outputs.write(problem, result, arguments);
  }
  return answered;
}

}  // namespace

int run_program(int count, const char* const* words, const Placement& placement) {
  const bool is_first = placement.cluster == nullptr || placement.cluster->rank() == 0;
  try {
    std::optional<Arguments> arguments;
    in_step(placement.cluster, [&] {
      arguments = parse_arguments(count, words, is_first);
      if (placement.cluster != nullptr && arguments && arguments->command != Command::run) {
        throw InputError("bench and doctor run in one process; use escalier for them");
      }
    });
    return arguments ? run(std::move(*arguments), placement) : answered;
  } catch (const std::exception&) {
    const Failure failure = current_failure();
    if (is_first) {
      std::cerr << "escalier: " << failure.what() << '\n';
    }
    return failure.status();
  }
}

}  // namespace escalier::cli
