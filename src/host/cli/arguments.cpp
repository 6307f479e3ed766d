#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>
#include <cmath>

namespace escalier::cli {
namespace {

constexpr const char* examples = R"(Examples:
  escalier examples/katsura6.json                 print the reduced basis
  escalier system.json --order lex -o basis.json  another order, saved as JSON
  escalier system.ms --field 32003 --threads 8    an msolve file, modulo a prime
  echo '{"variables": ["x", "y"], "polynomials": ["x^2 = y", "xy - 1"]}' | escalier -
  escalier bench system.json                      time each back end and compare their results
  escalier doctor                                 report the hardware and test each back end

Tasks: basis (default), verify, divide, reduce, member, equal, intersect, quotient, saturate,
eliminate, syzygies, homogenize, describe, solve, singularities, optimize, implicitize, offset,
prove.

Exit codes: 0 answered, 1 internal or output failure, 2 bad usage or input, 3 a limit was
reached, 4 the back end is not available, 5 a check failed, 130 interrupted.)";

std::string lowered(std::string word) { return CLI::detail::to_lower(std::move(word)); }

/// The whole text as a number, in plain decimal.
template <class Number>
Number to_number(std::string_view text, std::string_view flag, std::string_view expected) {
  Number value{};
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || stop != text.data() + text.size()) {
    throw InputError(fmt::format("{}: expected {}, not \"{}\"", flag, expected, text));
  }
  return value;
}

template <class Number>
Number to_positive(std::string_view text, std::string_view flag, std::string_view expected) {
  const auto value = to_number<Number>(text, flag, expected);
  if (!(value > 0) || !std::isfinite(static_cast<double>(value))) {
    throw InputError(fmt::format("{}: expected {} above zero, not \"{}\"", flag, expected, text));
  }
  return value;
}

std::size_t to_bytes(const std::string& text) {
  constexpr std::string_view units = "kmgt";
  std::string size = lowered(text);
  size.resize(size.size() - (size.ends_with("ib") ? 2 : size.ends_with('b') ? 1 : 0));
  const std::size_t unit = size.empty() ? std::string_view::npos : units.find(size.back());
  const bool has_unit = unit != std::string_view::npos;
  const auto count =
      to_positive<double>(CLI::detail::trim_copy(size.substr(0, size.size() - (has_unit ? 1 : 0))),
                          "--memory-limit", "a size such as 512M or 8G");
  return static_cast<std::size_t>(
      std::min(0x1p62, std::ldexp(count, has_unit ? 10 * static_cast<int>(unit + 1) : 0)));
}

template <class Value>
Value choose(const std::string& word, std::string_view flag,
             std::initializer_list<std::pair<std::string_view, Value>> choices) {
  std::string names;
  for (const auto& [name, value] : choices) {
    if (name == lowered(word)) {
      return value;
    }
    names += fmt::format("{}{}", names.empty() ? "" : ", ", name);
  }
  throw InputError(fmt::format("{}: expected one of {}, not \"{}\"", flag, names, word));
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* words) {
  using Text = const std::string&;
  Arguments arguments;
  Options& options = arguments.options;
  std::optional<Format> format;
  std::vector<std::string> positional;

  CLI::App app("Escalier computes Gröbner bases and solves polynomial systems.", "escalier");
  app.footer(examples);
  app.get_formatter()->column_width(28);
  const auto option = [&](Text names, Text value, Text help,
                          const std::function<void(Text)>& read) {
    app.add_option_function<std::string>(names, read, help)->option_text(value);
  };
  app.add_option("FILE", positional,
                 "A problem file, or - for standard input; a TASK may precede it")
      ->option_text(" ");
  option("-o,--output", "FILE", "Write the result there, whole or not at all",
         [&](Text path) { arguments.output = path; });
  option("--format", "NAME", "text (default), json or msolve; else chosen by the extension of -o",
         [&](Text word) {
           format = choose<Format>(
               word, "--format",
               {{"text", Format::text}, {"json", Format::json}, {"msolve", Format::msolve}});
         });
  option("--order", "NAME", "grevlex, lex, grlex or an order's JSON, in place of the file's",
         [&](Text order) { arguments.overrides.order = order; });
  option("--field", "F", "Q, Z or a prime, in place of the file's",
         [&](Text field) { arguments.overrides.field = field; });
  option("--backend", "NAME", "auto (default), cuda, cpu or buchberger", [&](Text word) {
    options.backend = choose<Backend>(word, "--backend",
                                      {{"auto", Backend::automatic},
                                       {"cuda", Backend::cuda},
                                       {"cpu", Backend::cpu},
                                       {"buchberger", Backend::buchberger}});
  });
  option("--devices", "I,J,...", "The GPUs that share the primes; default: 0", [&](Text list) {
    for (const std::string& device : CLI::detail::split(list, ',')) {
      options.devices.push_back(
          to_number<int>(CLI::detail::trim_copy(device), "--devices", "device numbers"));
    }
  });
  option("--threads", "N", "Default: the cores that this process may use", [&](Text text) {
    options.threads = to_positive<unsigned>(text, "--threads", "a whole number");
  });
  option("--simd", "NAME", "avx512, avx2, neon or portable; default: the best available",
         [&](Text word) { options.simd = lowered(word); });
  app.add_flag("--check", options.check, "Recompute with Buchberger's algorithm and compare");
  app.add_flag("--prove", options.prove, "Prove the answer rather than leave it probable");
  option("--precision", "BITS", "The accuracy of solutions; default: 64", [&](Text text) {
    options.precision = to_positive<unsigned>(text, "--precision", "a whole number");
  });
  option("--plot", "FILE.svg", "Draw the staircase, the real solutions or the plane curve",
         [&](Text path) { arguments.plot = path; });
  option("--seed", "N", "Seed of every random choice", [&](Text text) {
    options.seed = to_number<std::uint64_t>(text, "--seed", "a whole number below 2^64");
  });
  option("--primes", "P,Q,...", "Primes to use first, in this order", [&](Text list) {
    for (const std::string& prime : CLI::detail::split(list, ',')) {
      options.primes.push_back(
          to_number<std::uint32_t>(CLI::detail::trim_copy(prime), "--primes", "primes below 2^31"));
    }
  });
  option("--time-limit", "SECONDS", "Stop with exit code 3 after this long", [&](Text text) {
    options.time_limit = to_positive<double>(text, "--time-limit", "a number of seconds");
  });
  option("--memory-limit", "SIZE", "Stop with exit code 3 past this much, such as 512M or 8G",
         [&](Text text) { options.memory_limit = to_bytes(text); });
  app.add_flag("-q,--quiet", arguments.quiet, "Show no progress");
  app.add_flag("-v,--verbose", arguments.verbose, "Show a line for each matrix");
  app.set_version_flag("--version", fmt::format("escalier {}", version()));

  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    app.exit(request);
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
  const std::string output = lowered(arguments.output.value_or(""));
  arguments.format = format.value_or(output.ends_with(".json") ? Format::json
                                     : output.ends_with(".ms") ? Format::msolve
                                                               : Format::text);
  return arguments;
}

}  // namespace escalier::cli
