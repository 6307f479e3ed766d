#include "msolve/request.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "escalier/escalier.hpp"

namespace escalier::msolve {
namespace {

/// Callers compare what -V prints with the version of msolve that they need.
constexpr const char* imitated_version = "0.10.1";

void accept_tuning(CLI::App& app) {
  for (const char* flag : {"-l,--linear-algebra", "-L,--lifting-mulmat", "-c", "-d", "-m", "-q",
                           "-s", "-u", "-M", "-O", "-R", "-r,--reduce-gb", "--random-seed"}) {
    app.add_option_function<double>(flag, [](double) {})
        ->type_name("N")
        ->group("Accepted and ignored");
  }
}

void refuse_unbuilt(CLI::App& app) {
  const auto refuse = [](const std::string& flag, const std::string& instead) {
    throw InputError(flag + " is not supported; " + instead);
  };
  app.add_flag_callback("-C", [=] { refuse("-C", "use the task quotient of escalier"); })
      ->group("");
  app.add_option_function<std::string>(
         "-F", [=](const std::string&) { refuse("-F", "-P 2 prints the parametrization as text"); })
      ->group("");
  app.add_option_function<int>("-I,--isolate",
                               [=](int value) {
                                 if (value != 0) {
                                   refuse("-I", "give the system itself");
                                 }
                               })
      ->group("");
}

}  // namespace

std::optional<Request> parse_request(int count, const char* const* words) {
  Request request;
  request.options.threads = 1;
  unsigned bits = 128;
  CLI::App app(
      "This is Escalier " + std::string(version()) +
          ", not msolve. It takes the flags and files of msolve, and prints in its format.",
      "escalier-msolve");
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  app.set_version_flag("-V,--version", imitated_version, "Print the version of that format");
  app.add_option("-f,--file", request.file, "The system")->required();
  app.add_option("-o,--output-file", request.output, "Write here, not to standard output");
  app.add_option("-g,--groebner-basis", request.basis, "1: leading monomials; 2: the reduced basis")
      ->check(CLI::Range(0, 2));
  app.add_option("-e,--elimination", request.eliminated, "Eliminate the first N variables");
  app.add_flag("-S", request.saturates, "Saturate the other polynomials by the last");
  app.add_option("-n,--normal-form", request.reduced,
                 "Reduce the last N polynomials by the others");
  app.add_option("-p,--precision", bits, "Bits of real solutions; 128 by default")
      ->check(CLI::Range(0, 1 << 23));
  app.add_option("-P,--parametrization", request.parametrization,
                 "1: print the parametrization too; 2: print it alone")
      ->check(CLI::Range(0, 2));
  app.add_option("-t,--threads", request.options.threads, "1 by default");
  app.add_option("-v,--verbose", request.verbosity, "Above 0: log to standard error");
  app.add_option("-N", request.most_elements, "Over Q, print only the first N elements of a basis");
  // Release 0.2.0 took a number after -i, and msolve passes over one.
  app.add_option("-i", "The first polynomials are a basis already")
      ->expected(0, 1)
      ->group("Accepted and ignored");
  accept_tuning(app);
  refuse_unbuilt(app);
  try {
    app.parse(count, words);
  } catch (const CLI::Success& finished) {
    app.exit(finished);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; -h lists the flags");
  }
  request.reduced = request.saturates ? 0 : request.reduced;  // As in msolve, -S overrules -n.
  if (request.reduced > 0 && request.eliminated > 0) {
    throw InputError("-n cannot be combined with -e");
  }
  request.options.precision = bits + 2;  // A box is two radii wide, and is rounded outwards.
  return request;
}

}  // namespace escalier::msolve
