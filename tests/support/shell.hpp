#pragma once

#include <filesystem>
#include <string>

#include "support/dice.hpp"

namespace escalier::test {

struct Finished {
  int code = 0;
  std::string out;
  std::string err;
};

std::string content_of(const std::filesystem::path& path);

/// Whether the build made this optional program, given by its path from the main one's folder.
bool is_built(const std::string& program);

/// A temporary folder in which commands run, with the program on the path and the examples at hand.
class Shell {
 public:
  Shell();
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;
  ~Shell();

  Finished operator()(const std::string& command) const;
  void write(const std::string& name, const std::string& content) const;
  [[nodiscard]] std::string read(const std::string& name) const { return content_of(path(name)); }
  [[nodiscard]] std::filesystem::path path(const std::string& name) const {
    return root_ / "work" / name;
  }

 private:
  std::filesystem::path root_;
};

}  // namespace escalier::test
