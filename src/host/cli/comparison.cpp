#include "cli/comparison.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <nlohmann/json.hpp>

namespace escalier::cli {
namespace {

using Json = nlohmann::ordered_json;

/// FNV-1a of the text, less the comment lines, which say how sure a back end is.
std::string digest(const Result& result, const Options& options) {
  std::uint64_t hash = 0xcbf29ce484222325;
  bool in_comment = false;
  const auto take = [&](std::string_view text) {
    for (const char byte : text) {
      in_comment = byte == '#' || (in_comment && byte != '\n');
      hash = in_comment ? hash : (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
    }
  };
  result.write(Format::text, take, options);
  return fmt::format("{:016x}", hash);
}

Json measure(const Problem& problem, const Options& options) try {
  const Result result = problem.run(options);
  Json phases = Json::object();
  for (const auto& [name, seconds] : result.report().statistics.phases) {
    phases[name] = seconds;
  }
  return {{"status", "done"},
          {"seconds", result.report().statistics.seconds},
          {"phases", phases},
          {"digest", digest(result, options)}};
} catch (const BackendError& error) {
  return {{"status", "not available"}, {"reason", error.what()}};
} catch (const LimitError& error) {
  return {{"status", "cut off"}, {"reason", error.what()}};
} catch (const std::exception& error) {
  return {{"status", "failed"}, {"reason", error.what()}};
}

Json measure_in_child(const Problem& problem, const Options& options, std::optional<double> limit) {
  std::array<int, 2> ends{};
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0) {
    throw Error("cannot start a process for the benchmark");
  }
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    const std::string record = measure(problem, options).dump();
    _exit(write(ends[1], record.data(), record.size()) > 0 ? 0 : 1);
  }
  close(ends[1]);
  pollfd waiting{ends[0], POLLIN, 0};
  const bool in_time =
      poll(&waiting, 1, limit ? static_cast<int>(std::min(*limit * 1000, 2e9)) : -1) > 0;
  std::string text(1 << 16, '\0');
  text.resize(in_time ? std::max<ssize_t>(0, read(ends[0], text.data(), text.size())) : 0);
  close(ends[0]);
  kill(child, SIGKILL);
  rusage usage{};
  wait4(child, nullptr, 0, &usage);
  Json record = !in_time       ? Json{{"status", "cut off"},
                                {"reason", fmt::format("over {:.3g} s", limit.value_or(0))}}
                : text.empty() ? Json{{"status", "failed"}, {"reason", "the process ended early"}}
                               : Json::parse(text);
  record["peak_megabytes"] = usage.ru_maxrss / 1024;
  return record;
}

std::string as_table(const Json& records, bool agreed) {
  std::string table;
  std::string reasons;
  const auto row = [&](std::string_view title,
                       const std::function<std::string(const Json&)>& cell) {
    table += fmt::format("{:<22}", title);
    for (const Json& record : records) {
      table += fmt::format("{:>15}", cell(record));
    }
    table += '\n';
  };
  const auto numbers = [&](std::string_view title, const std::string& path, int digits) {
    row(title, [&](const Json& record) {
      const Json::json_pointer pointer(path);
      return record.contains("seconds") && record.contains(pointer)
                 ? fmt::format("{:.{}f}", record[pointer].get<double>(), digits)
                 : "-";
    });
  };
  row("", [](const Json& record) { return record["backend"]; });
  row("status", [](const Json& record) { return record["status"]; });
  numbers("seconds", "/seconds", 3);
  Json phases = Json::object();
  for (const Json& record : records) {
    phases.update(record.value("phases", Json::object()));
    if (record.contains("reason")) {
      reasons += fmt::format("{}: {}\n", record["backend"].get<std::string>(),
                             record["reason"].get<std::string>());
    }
  }
  for (const auto& phase : phases.items()) {
    numbers("  " + phase.key(), "/phases/" + phase.key(), 3);
  }
  numbers("peak host memory, MB", "/peak_megabytes", 0);
  numbers("speed-up over cpu", "/speed_up", 3);
  const auto finished =
      std::ranges::count_if(records, [](const Json& record) { return record.contains("digest"); });
  return table + "\n" + reasons +
         (!agreed        ? "THE RESULTS DIFFER.\n"
          : finished > 1 ? "The results agree.\n"
                         : "Too few back ends finished to compare results.\n");
}

}  // namespace

Comparison compare_backends(const Problem& problem, const Arguments& arguments) {
  Json records = Json::array();
  Options options = arguments.options;
  std::optional<double> limit = std::exchange(options.time_limit, std::nullopt);
  options.checkpoint.clear();  // One back end would resume from the other.
  Comparison comparison;
  std::string first_digest;
  for (const auto& [name, backend] : {std::pair{"cpu", Backend::cpu},
                                      {"cuda", Backend::cuda},
                                      {"buchberger", Backend::buchberger}}) {
    options.backend = backend;
    Json& record = records.emplace_back(Json{{"backend", name}});
    record.update(measure_in_child(problem, options, limit));
    comparison.has_failure = comparison.has_failure || record["status"] == "failed";
    if (record["status"] != "done") {
      continue;
    }
    const double seconds = record["seconds"];
    limit = limit.value_or(std::max(10.0, 10 * seconds));
    first_digest = first_digest.empty() ? record["digest"].get<std::string>() : first_digest;
    comparison.agreed = comparison.agreed && record["digest"] == first_digest;
    if (records[0].contains("seconds")) {
      record["speed_up"] = records[0]["seconds"].get<double>() / seconds;
    }
  }
  comparison.report =
      arguments.format == Format::json
          ? Json{{"format_version", 1}, {"agreed", comparison.agreed}, {"backends", records}}.dump(
                2) +
                "\n"
          : as_table(records, comparison.agreed);
  return comparison;
}

}  // namespace escalier::cli
