#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace escalier {

/// How a result was computed.
struct Statistics {
  std::string backend;
  std::string simd;
  unsigned threads = 1;
  std::uint64_t seed = 0;
  std::size_t primes = 0;
  double seconds = 0;
  double serial_seconds = 0;  ///< Of those, the time outside parallel regions.
  std::vector<std::pair<std::string, double>> phases;  ///< Seconds by phase.
};

}  // namespace escalier
