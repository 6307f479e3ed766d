#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "escalier/errors.hpp"
#include "escalier/options.hpp"
#include "escalier/statistics.hpp"

namespace escalier {

namespace io {
struct Problem;
struct Result;
}  // namespace io

ESCALIER_API std::string_view version();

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
};

enum class Format : std::uint8_t { text, json, msolve, svg };

/// An answer. Immutable, and cheap to copy.
class ESCALIER_API Result {
 public:
  /// The elements of the reduced basis, by increasing leading monomial.
  [[nodiscard]] std::vector<std::string> basis() const;
  /// False if the answer rests on random choices.
  [[nodiscard]] bool proved() const;
  [[nodiscard]] const Statistics& statistics() const;
  /// What the user should know, though it did not stop the run.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  /// Streams the result in pieces. The sink is called in order, one call at a time, but from any
  /// of the threads.
  void write(Format format, const std::function<void(std::string_view)>& sink,
             const Options& options = {}) const;
  [[nodiscard]] std::string to_string(Format format) const;

 private:
  friend class Problem;
  explicit Result(std::shared_ptr<const io::Result> data) : data_(std::move(data)) {}

  std::shared_ptr<const io::Result> data_;
};

/// The content of a problem file. Immutable, and cheap to copy.
class ESCALIER_API Problem {
 public:
  /// Reads the bytes of a JSON problem or result, or of a file in msolve's or GamBa's format.
  static Problem parse(std::string bytes, const Overrides& overrides = {},
                       const Options& options = {});

  [[nodiscard]] Result run(const Options& options = {}) const;

 private:
  explicit Problem(std::shared_ptr<const io::Problem> data) : data_(std::move(data)) {}

  std::shared_ptr<const io::Problem> data_;
};

}  // namespace escalier
