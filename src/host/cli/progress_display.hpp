#pragma once

#include "escalier/options.hpp"
#include "escalier/report.hpp"

namespace escalier::cli {

/// Progress on standard error: one line that rewrites itself on a terminal, or a log if verbose.
class ProgressDisplay {
 public:
  ProgressDisplay(bool quiet, bool verbose);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay();

  [[nodiscard]] bool active() const { return verbose_ || on_terminal_; }
  void show(const Progress& progress);
  void summarize(const Statistics& statistics) const;

 private:
  bool verbose_;
  bool on_terminal_;
  bool drawn_ = false;
  double next_drawing_ = 0.1;  ///< Quick runs show nothing.
};

}  // namespace escalier::cli
