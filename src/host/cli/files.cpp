#include "cli/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

#include "escalier/errors.hpp"

namespace escalier::cli {
namespace {

std::string last_error() { return std::generic_category().message(errno); }

mode_t default_permissions() {
  const mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

}  // namespace

std::string read_file(const std::string& path) {
  constexpr std::size_t most_bytes = std::size_t{1} << 31;
  const auto close = [](std::FILE* file) { static_cast<void>(std::fclose(file)); };
  const std::unique_ptr<std::FILE, decltype(close)> owned(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), close);
  std::FILE* file = path == "-" ? stdin : owned.get();
  struct stat status {};
  if (file == nullptr || fstat(fileno(file), &status) != 0) {
    throw InputError("cannot be read: " + last_error());
  }
  std::string bytes;
  std::array<char, 1 << 16> piece;
  for (auto expected = static_cast<std::size_t>(status.st_size); std::feof(file) == 0;) {
    if (std::max(expected, bytes.size()) > most_bytes) {
      throw LimitError("the file passed the size limit of 2 GiB");
    }
    bytes.reserve(expected);
    bytes.append(piece.data(), std::fread(piece.data(), 1, piece.size(), file));
    if (std::ferror(file) != 0) {
      throw InputError("cannot be read: " + last_error());
    }
  }
  return bytes;
}

Output::Output(const std::optional<std::string>& path) : descriptor_(STDOUT_FILENO) {
  if (!path || *path == "-") {
    return;
  }
  name_ = *path;
  struct stat status {};
  const bool exists = stat(name_.c_str(), &status) == 0;
  if (name_.empty() || (exists && !S_ISREG(status.st_mode))) {
    descriptor_ = open(name_.c_str(), O_WRONLY | O_CLOEXEC);  // A device or a pipe is not replaced.
  } else if (exists && access(name_.c_str(), W_OK) != 0) {
    fail();
  } else {
    const std::filesystem::path target =
        exists ? std::filesystem::canonical(name_).string() : name_;
    target_ = target;
    temporary_ = target.parent_path() / ".escalier-XXXXXX";
    descriptor_ = mkostemp(temporary_.data(), O_CLOEXEC);
    if (descriptor_ >= 0) {
      fchmod(descriptor_, exists ? status.st_mode & 0777 : default_permissions());
    }
  }
  if (descriptor_ < 0) {
    fail();
  }
}

Output::~Output() {
  if (descriptor_ > STDERR_FILENO) {
    close(descriptor_);
  }
  if (!target_.empty()) {
    unlink(temporary_.c_str());
  }
}

void Output::fail() const { throw Error(fmt::format("cannot write {}: {}", name_, last_error())); }

void Output::write(std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor_, text.data(), text.size());
    if (written < 0 && errno != EINTR) {
      fail();
    }
    text.remove_prefix(std::max<ssize_t>(0, written));
  }
}

void Output::commit() {
  if (target_.empty()) {
    return;
  }
  if (close(std::exchange(descriptor_, -1)) != 0 ||
      std::rename(temporary_.c_str(), target_.c_str()) != 0) {
    fail();
  }
  target_.clear();
}

}  // namespace escalier::cli
