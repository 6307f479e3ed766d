#include "runtime/session.hpp"

#include <fmt/format.h>

#include "escalier/errors.hpp"
#include "kernels/automatic/automatic_backend.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cuda/cuda_backend.hpp"

namespace escalier::runtime {
namespace {

kernels::cpu::SimdTarget choose_simd(std::string_view name) {
  std::string available;
  for (const kernels::cpu::SimdTarget& target : kernels::cpu::simd_targets()) {
    if (name.empty() || name == target.name) {
      return target;
    }
    available += fmt::format("{}{}", available.empty() ? "" : ", ", target.name);
  }
  throw BackendError(fmt::format("the SIMD target \"{}\" is not available; this processor has {}",
                                 name, available));
}

}  // namespace

Session::Session(const Options& options, std::uint64_t input, modular::Team team,
                 const modular::Faults* faults)
    : options_(options), monitor_(options, team.poll) {
  context_.workers = monitor_.workers();
  context_.simd = choose_simd(options.simd);
  cpu_ = kernels::cpu::make_cpu_backend(context_.simd);
  const auto warning = [this](const std::string& text) { warn(text); };
  const auto start_device = [this, warning] {
    return kernels::cuda::make_cuda_backend(
        context_.workers, {options_.devices, options_.stream, warning}, context_.simd);
  };
  if (options.backend == Backend::cuda) {
    offloading_ = start_device();
    context_.signatures = false;
  } else if (options.backend == Backend::automatic) {
    // A thread does this many multiply-adds in the half second that starting CUDA is taken to cost.
    constexpr double least_work = 5e9;
    offloading_ = kernels::make_automatic_backend(
        *cpu_, {start_device, warning, least_work * context_.workers.threads()});
  }
  context_.backend = offloading_ ? offloading_.get() : cpu_.get();

  context_.seed = kernels::random_word(options.seed, input);
  context_.evidence = &evidence_;
  context_.faults = faults;
  context_.exact = options.prove;
  context_.first_primes = options.primes;
  context_.times = &times_;
  context_.team = std::move(team);
  context_.on_matrix = [this](const f4::MatrixReport& matrix) { report(matrix); };
  if (options.on_progress) {
    context_.on_lifting = [this](const modular::LiftingReport& lifting) { report(lifting); };
  }
}

void Session::open_checkpoint(const modular::ProblemIdentity& problem) {
  if (context_.team.rank == 0) {
    checkpoint_.emplace(options_.checkpoint, problem, true, context_.workers);
  }
  static_cast<void>(context_.team.all_gather(""));  // The others wait for the directory.
  context_.checkpoint =
      checkpoint_ ? &*checkpoint_
                  : &checkpoint_.emplace(options_.checkpoint, problem, false, context_.workers);
  context_.journal = &journal_.emplace(*context_.checkpoint, f4::Journal::Thrift());
}

void Session::report(const f4::MatrixReport& report) {
  if (!report.is_of_a_proof) {
    sizes_.highest_degree = std::max(sizes_.highest_degree, report.size.highest_degree);
    if (report.size.rows * report.size.columns > sizes_.largest_rows * sizes_.largest_columns) {
      sizes_.largest_rows = report.size.rows;
      sizes_.largest_columns = report.size.columns;
    }
  }
  if (!options_.on_progress) {
    return;
  }
  progress_.event =
      report.new_rows ? Progress::Event::matrix_reduced : Progress::Event::matrix_built;
  progress_.degree = report.degree;
  progress_.pairs = report.pairs;
  progress_.level = report.level;
  progress_.proving = report.is_of_a_proof;
  progress_.rows = report.size.rows;
  progress_.columns = report.size.columns;
  progress_.entries = report.size.entries;
  progress_.new_rows = report.new_rows.value_or(0);
  progress_.seconds = monitor_.seconds();

  options_.on_progress(progress_);
}

void Session::report(const modular::LiftingReport& report) {
  progress_.event =
      report.primes == 0 ? Progress::Event::plan_checked : Progress::Event::primes_added;
  progress_.primes = report.primes;
  progress_.share_lifted = report.share_lifted;
  progress_.seconds = monitor_.seconds();
  options_.on_progress(progress_);
}

void Session::warn(const std::string& text) {
  const std::lock_guard lock(warning_);
  if (std::ranges::find(warnings_, text) == warnings_.end()) {
    warnings_.push_back(text);
  }
}

Statistics Session::statistics(std::size_t primes) {
  Statistics statistics = sizes_;
  statistics.backend =
      options_.backend == Backend::buchberger ? "buchberger" : context_.backend->name();
  statistics.simd = context_.simd.name;
  statistics.threads = context_.workers.threads();
  statistics.seed = options_.seed;
  statistics.primes = primes;
  statistics.seconds = monitor_.seconds();
  statistics.serial_seconds = statistics.seconds - context_.workers.parallel_seconds();
  const auto seconds = times_.seconds();
  for (std::size_t phase = 0; phase < seconds.size(); ++phase) {
    statistics.phases.emplace_back(kernels::phase_names[phase], seconds[phase]);
  }
  return statistics;
}

}  // namespace escalier::runtime
