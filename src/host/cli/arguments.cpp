#include "cli/arguments.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <iostream>
#include <map>

namespace escalier::cli {
namespace {

constexpr const char* footer = R"(Examples:
  escalier examples/katsura6.json                 print the reduced basis
  escalier system.json --order lex -o basis.json  another order, saved as JSON
  escalier solve system.ms --threads 8            the solutions of an msolve file
  escalier bench system.json                      time each back end and compare their results
  escalier doctor                                 report the hardware and test each back end
  echo '{"variables": ["x", "y"], "polynomials": ["x^2 = y", "xy - 1"]}' | escalier -

Tasks:
@TASKS@

Exit codes: 0 answered, 1 internal or output failure, 2 bad usage or input, 3 a limit was
reached, 4 the back end is not available, 5 a check failed, 130 interrupted.)";

std::string footer_with_tasks() {
  constexpr std::string_view mark = "@TASKS@\n";
  std::string lines;
  for (const TaskSummary& task : task_summaries()) {
    lines += fmt::format("  {:<16}{}\n", task.name, task.summary);
  }
  return std::string(footer).replace(std::string_view(footer).find(mark), mark.size(), lines);
}

std::string lowered(std::string word) { return CLI::detail::to_lower(std::move(word)); }

Format choose_format(const std::optional<std::string>& name, const std::string& output) {
  if (!name) {
    return output.ends_with(".json") ? Format::json
           : output.ends_with(".ms") ? Format::msolve
                                     : Format::text;
  }
  const std::map<std::string, Format> formats{
      {"text", Format::text}, {"json", Format::json}, {"msolve", Format::msolve}};
  if (!formats.contains(lowered(*name))) {
    throw InputError(fmt::format("--format: expected text, json or msolve, not \"{}\"", *name));
  }
  return formats.at(lowered(*name));
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* words, bool may_print) {
  using Text = const std::string&;
  Arguments arguments;
  std::optional<std::string> format;
  std::vector<std::string> positional;

  CLI::App app("Escalier computes Gröbner bases and solves polynomial systems.", "escalier");
  app.get_formatter()->column_width(28);
  const auto own = [&](Text names, Text value, Text help, std::optional<std::string>& target) {
    app.add_option_function<std::string>(
           names, [&](Text text) { target = text; }, help)
        ->option_text(value);
  };
  const auto library = [&](Text name, Text value, Text help) {
    const auto set = [&arguments, name](Text text) {
      try {
        set_option(arguments.options, name, text);
      } catch (const InputError& error) {
        throw InputError(fmt::format("--{}", error.what()));
      }
    };
    app.add_option_function<std::string>("--" + name, set, help)->option_text(value);
  };
  app.add_option("FILE", positional,
                 "A problem file, or - for standard input; a TASK may precede it")
      ->option_text(" ");
  own("-o,--output", "FILE", "Write the result there, whole or not at all", arguments.output);
  own("--format", "NAME", "text (default), json or msolve; else by the extension of -o", format);
  own("--input-format", "NAME", "json, plain, msolve, singular, ...; else by the content",
      arguments.overrides.format);
  own("--ideal", "NAME", "The ideal of a script to take; else the one that it asks about",
      arguments.overrides.ideal);
  own("--plot", "FILE.svg", "Draw the staircase, the real solutions or the plane curve",
      arguments.plot);
  own("--certificate", "FILE", "Write steps that others can check: JSON, or Lean 4 for .lean",
      arguments.certificate);
  own("--write-cpp", "FILE.hpp", "Write a solver in doubles for any values of the parameters",
      arguments.solver);
  own("--order", "NAME", "grevlex, lex, grlex or an order's JSON, in place of the file's",
      arguments.overrides.order);
  own("--field", "F", "Q, Z, Z/n or a prime, in place of the file's", arguments.overrides.field);
  own("--normalize", "HOW", "monic, or over Q primitive, in place of the file's",
      arguments.overrides.normalize);
  library("precision", "BITS", "The accuracy of solutions; default: 64");
  app.add_flag("--check", arguments.options.check,
               "Recompute with Buchberger's algorithm and compare");
  app.add_flag("--prove", arguments.options.prove,
               "Prove the answer rather than leave it probable");
  library("backend", "NAME", "auto (default), cuda, cpu or buchberger");
  library("devices", "I,J,...", "The GPUs that share the work; default: 0");
  library("threads", "N", "Default: OMP_NUM_THREADS, or the cores that this process may use");
  library("simd", "NAME", "amx, avx512-vnni, avx512, avx2, neon or portable");
  library("seed", "N", "Seed of every random choice");
  library("primes", "P,Q,...", "Primes to use first, in this order");
  library("time-limit", "SECONDS", "Stop with exit code 3 after this long");
  library("memory-limit", "SIZE", "Stop with exit code 3 past this much, such as 512M or 8G");
  library("checkpoint", "DIR", "Save progress there, and resume from it");
  app.add_flag("-q,--quiet", arguments.quiet, "Show no progress");
  app.add_flag("-v,--verbose", arguments.verbose, "Show a line for each matrix");
  app.set_version_flag("--version", fmt::format("escalier {}", version()));

  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    if (may_print) {
      app.exit(request);
      // Newer versions of CLI11 would reflow the tables in a footer.
      std::cout << (app.get_help_ptr()->count() > 0 ? footer_with_tasks() + "\n" : "");
    }
    return std::nullopt;
  } catch (const CLI::Error& error) {
    throw InputError(fmt::format("{}\nRun escalier --help for the options.", error.what()));
  }
  if (positional.empty() || positional.size() > 2) {
    throw InputError("usage: escalier [TASK] FILE [options]\nRun escalier --help for more.");
  }
  arguments.file = positional.back();
  if (positional == std::vector<std::string>{"doctor"}) {
    arguments.command = Command::doctor;
  } else if (positional.size() == 2 && lowered(positional[0]) == "bench") {
    arguments.command = Command::bench;
  } else if (positional.size() == 2) {
    arguments.overrides.task = positional.front();
  }
  arguments.format = choose_format(format, lowered(arguments.output.value_or("")));
  arguments.options.certificate = arguments.certificate.has_value();
  if (lowered(arguments.certificate.value_or("")).ends_with(".lean")) {
    arguments.certificate_format = Format::lean;
  }
  if ((arguments.certificate || arguments.solver) && arguments.command != Command::run) {
    throw InputError("--certificate and --write-cpp are for a task, and not for bench or doctor");
  }
  arguments.overrides.family = arguments.solver.has_value();
  if (arguments.solver && lowered(arguments.overrides.task.value_or("solve")) != "solve") {
    throw InputError("--write-cpp is for the task solve");
  }
  return arguments;
}

}  // namespace escalier::cli
