#include <NTL/version.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmp.h>

#include "algebra/flint_integer.hpp"
#include "escalier/escalier.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/reference/self_test.hpp"
#include "kernels/support/thread_count.hpp"
#include "runtime/failures.hpp"
#include "runtime/monitor.hpp"

namespace escalier {
namespace {

/// Two conics, whose eliminant is their resultant.
bool solves_a_known_system(Options options, Backend backend, std::vector<std::string>& warnings) {
  options.backend = backend;
  options.checkpoint.clear();
  const Problem problem = Problem::parse(
      R"({"variables": ["x", "y"], "order": "lex", "polynomials": ["x^2 + y^2 - 5", "3xy - 2"]})");
  const Result result = problem.run(options);
  warnings = result.report().warnings;
  return result.basis() == std::vector<std::string>{"y^4 - 5*y^2 + 4/9", "x + 3/2*y^3 - 15/2*y"};
}

}  // namespace

Diagnosis diagnose(const Options& options) try {
  const runtime::Monitor validated(options);
  Diagnosis diagnosis;
  const auto line = [&](std::string_view topic, std::string_view text) {
    diagnosis.report += fmt::format("{:<21} {}\n", topic, text);
  };
  std::vector<std::string> warnings;
  const auto test = [&](const std::string& name, const std::function<bool()>& passes) {
    std::string verdict;
    try {
      verdict = passes() ? "passed" : "FAILED";
    } catch (const BackendError& error) {
      verdict = fmt::format("skipped: {}", error.what());
    } catch (const Error& error) {
      verdict = fmt::format("FAILED: {}", error.what());
    }
    diagnosis.passed = diagnosis.passed && !verdict.starts_with("FAILED");
    line("self-test " + name, verdict);
    for (const std::string& warning : std::exchange(warnings, {})) {
      line("warning", warning);
    }
  };

  std::vector<std::string_view> targets;
  for (const kernels::cpu::SimdTarget& target : kernels::cpu::simd_targets()) {
    targets.push_back(target.name);
  }
  line("escalier", version());
  line("processor",
       fmt::format("{} cores; {}", kernels::default_threads(), fmt::join(targets, ", ")));
  line("libraries", fmt::format("GMP {}, NTL {}, FLINT {}, CUDA {}", gmp_version, NTL_VERSION,
                                FLINT_VERSION, kernels::cuda::toolkit_version()));
  std::vector<std::string> devices;
  try {
    devices = kernels::cuda::describe_devices();
  } catch (const std::runtime_error& error) {
    line("GPU", error.what());
  }
  for (std::size_t device = 0; device < devices.size(); ++device) {
    line(fmt::format("GPU {}", device), devices[device]);
  }

  test("buchberger", [&] { return solves_a_known_system(options, Backend::buchberger, warnings); });
  test("cpu", [&] { return solves_a_known_system(options, Backend::cpu, warnings); });
  for (const kernels::cpu::SimdTarget& target : kernels::cpu::simd_targets()) {
    test(fmt::format("{}", target.name), [&] {
      if (target.unit.works != nullptr && !target.unit.works(target)) {
        throw BackendError(
            "the system refused this unit, or it disagreed with the lanes, which do its work");
      }
      return kernels::passes_self_test(*make_cpu_backend(target, kernels::cpu::Method::lanes)) &&
             kernels::passes_self_test(*make_cpu_backend(target, kernels::cpu::Method::sweep));
    });
  }
  for (int device = 0; device < std::max(1, static_cast<int>(devices.size())); ++device) {
    Options on_device = options;
    on_device.devices = {device};
    test(devices.empty() ? "cuda" : fmt::format("cuda {}", device),
         [&] { return solves_a_known_system(on_device, Backend::cuda, warnings); });
  }
  return diagnosis;
} catch (...) {
  runtime::rethrow_publicly();
}

}  // namespace escalier
