#include "cli/progress_display.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <iostream>

namespace escalier::cli {
namespace {

std::string describe(const Progress& progress) {
  if (progress.event == Progress::Event::primes_added) {
    return fmt::format("{:8.3f} s  {} primes, {:.0f}% lifted", progress.seconds, progress.primes,
                       100 * progress.share_lifted);
  }
  if (progress.level > 0) {
    return fmt::format("{:8.3f} s  level {}, degree {}, matrix {} x {}", progress.seconds,
                       progress.level, progress.degree, progress.rows, progress.columns);
  }
  return fmt::format("{:8.3f} s  {}degree {}, {} pairs, matrix {} x {}", progress.seconds,
                     progress.proving ? "proving " : "", progress.degree, progress.pairs,
                     progress.rows, progress.columns);
}

}  // namespace

ProgressDisplay::ProgressDisplay(bool quiet, bool verbose)
    : verbose_(verbose && !quiet), on_terminal_(!quiet && isatty(STDERR_FILENO) != 0) {}

ProgressDisplay::~ProgressDisplay() {
  if (drawn_) {
    std::cerr << "\r\033[K";
  }
}

void ProgressDisplay::show(const Progress& progress) {
  constexpr double interval = 0.05;
  if (progress.event == Progress::Event::plan_checked) {
    return;
  }
  if (!verbose_) {
    // A matrix that has just been built may be the last news for a long time.
    if (progress.seconds >= next_drawing_ && progress.event != Progress::Event::matrix_reduced) {
      std::cerr << "\r" + describe(progress) + "\033[K";
      drawn_ = true;
      next_drawing_ = progress.seconds + interval;
    }
  } else if (progress.event == Progress::Event::matrix_reduced) {
    std::cerr << fmt::format("{}, {} entries, {} new rows\n", describe(progress), progress.entries,
                             progress.new_rows);
  } else if (progress.event == Progress::Event::primes_added) {
    std::cerr << describe(progress) + "\n";
  }
}

void ProgressDisplay::summarize(const Statistics& statistics) const {
  std::string phases;
  for (const auto& [name, seconds] : statistics.phases) {
    phases += fmt::format("{}{} {:.3f}", phases.empty() ? "" : ", ", name, seconds);
  }
  if (verbose_) {
    std::cerr << fmt::format("Seconds on one thread: {:.3f}\nSeconds by phase: {}\n",
                             statistics.serial_seconds, phases);
  }
}

}  // namespace escalier::cli
