#pragma once

#include "escalier/options.hpp"

// The options of objects that are learned once and applied many times.

namespace escalier::api {

/// There is nothing for ranks to share or for a checkpoint to hold.
inline Options without_sharing(Options options) {
  options.cluster = nullptr;
  options.checkpoint.clear();
  return options;
}

/// What belongs to the caller need not outlive the call that it was given to.
inline Options settings_alone(Options options) {
  options.stream = nullptr;
  options.cancel = nullptr;
  options.on_progress = nullptr;
  options.report = nullptr;
  return without_sharing(std::move(options));
}

}  // namespace escalier::api
