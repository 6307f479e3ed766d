#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace escalier::cli {

/// The bytes of a file, or of standard input for "-". Throws InputError or LimitError.
std::string read_file(const std::string& path);

/// Standard output, or a file that appears whole at `commit` or not at all. Throws Error.
///
/// The text goes to a temporary file beside the target, which is created at once, so that a bad
/// path is reported before the work and not after it.
class Output {
 public:
  explicit Output(const std::optional<std::string>& path);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();

  void write(std::string_view text);
  void commit();

  /// To be removed if the process ends abruptly; empty if there is none.
  [[nodiscard]] const std::string& temporary() const { return temporary_; }

 private:
  [[noreturn]] void fail() const;

  std::string name_ = "standard output";
  std::string target_;
  std::string temporary_;
  int descriptor_;
};

}  // namespace escalier::cli
