#pragma once

#include <optional>
#include <string>

#include "escalier/escalier.hpp"

namespace escalier::cli {

enum class Command : std::uint8_t { run, bench, doctor };

struct Arguments {
  Command command = Command::run;
  std::string file;
  std::optional<std::string> output;
  std::optional<std::string> plot;
  std::optional<std::string> certificate;
  std::optional<std::string> solver;
  Format certificate_format = Format::certificate;
  Format format = Format::text;
  Overrides overrides;
  Options options;
  bool quiet = false;
  bool verbose = false;
};

/// Absent once it has printed the help or the version. Throws InputError for bad usage.
std::optional<Arguments> parse_arguments(int count, const char* const* words, bool may_print);

}  // namespace escalier::cli
