#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "escalier/options.hpp"
#include "escalier/polynomials.hpp"

// Problem files in, results out: all that the command line does.

namespace escalier {

namespace io {
struct Problem;
}  // namespace io
namespace tasks {
struct Result;
}  // namespace tasks

ESCALIER_API std::string_view version();

struct TaskSummary {
  std::string name;
  std::string summary;  ///< In a few words.
};

/// Every task that a problem file can name.
ESCALIER_API std::vector<TaskSummary> task_summaries();

struct Diagnosis {
  std::string report;
  bool passed = true;
};

/// Describes the processor, the GPUs and the libraries, and tests each back end that is available.
ESCALIER_API Diagnosis diagnose(const Options& options = {});

/// Settings that take the place of a problem file's own, spelt as they would be there.
struct Overrides {
  std::optional<std::string> task;
  std::optional<std::string> order;
  std::optional<std::string> field;
  /// Of the file, such as "plain" or "singular", if its content leaves a doubt.
  std::optional<std::string> format;
  /// The name of the ideal to take from a script, in place of the one that it asks about.
  std::optional<std::string> ideal;
  std::optional<std::string> normalize;  ///< "monic" or "primitive".
  /// The task is `solve`, and the polynomials are a `Family`, with or without instances.
  bool family = false;
};

/// The last two are a certificate of the answer, as JSON or for Lean 4. It is computed when it is
/// written.
enum class Format : std::uint8_t { text, json, msolve, svg, certificate, lean };

class ESCALIER_API Result {
 public:
  /// By increasing leading monomial. Throws InputError for a task that gives no basis.
  [[nodiscard]] std::vector<std::string> basis() const;
  /// The same as polynomials, in the ring of the result.
  [[nodiscard]] Ideal ideal() const;
  [[nodiscard]] const Report& report() const;

  /// Streams the result in pieces. The sink is called in order, one call at a time, but from any
  /// of the threads. Throws InputError, before any of it, if the format cannot hold the result.
  void write(Format format, const std::function<void(std::string_view)>& sink,
             const Options& options = {}) const;
  [[nodiscard]] std::string to_string(Format format) const;

 private:
  friend class Problem;
  explicit Result(std::shared_ptr<const tasks::Result> data) : data_(std::move(data)) {}

  std::shared_ptr<const tasks::Result> data_;
};

class ESCALIER_API Problem {
 public:
  /// Reads the bytes of a JSON problem or result, or of a file in any other format of the manual.
  static Problem parse(std::string bytes, const Overrides& overrides = {},
                       const Options& options = {});

  /// The equations, in the ring that the file declares or implies.
  [[nodiscard]] Ideal ideal() const;
  /// About the file. A result's report repeats them.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  [[nodiscard]] Result run(const Options& options = {}) const;

 private:
  friend class Family;
  explicit Problem(std::shared_ptr<const io::Problem> data) : data_(std::move(data)) {}

  std::shared_ptr<const io::Problem> data_;
};

}  // namespace escalier
