#include "support/shell.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace escalier::test {

std::string content_of(const std::filesystem::path& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

bool is_built(const std::string& program) {
  return std::filesystem::exists(std::filesystem::path(ESCALIER_PROGRAM).replace_filename(program));
}

Shell::Shell() {
  std::string pattern = std::filesystem::temp_directory_path() / "escalier-test-XXXXXX";
  root_ = mkdtemp(pattern.data());
  std::filesystem::create_directory(path(""));
  std::filesystem::create_directory_symlink(ESCALIER_SOURCE "/examples", path("examples"));
}

Shell::~Shell() { std::filesystem::remove_all(root_); }

void Shell::write(const std::string& name, const std::string& content) const {
  std::ofstream(path(name), std::ios::binary) << content;
}

Finished Shell::operator()(const std::string& command) const {
  write("../command", command);
  const int status = std::system(
      fmt::format(
          "cd '{}' && BUILD='{}' && PATH=$BUILD:$BUILD/examples:$BUILD/tests:$PATH bash ../command "
          "</dev/null >../out 2>../err",
          path("").string(), std::filesystem::path(ESCALIER_PROGRAM).parent_path().string())
          .c_str());
  return {WEXITSTATUS(status), read("../out"), read("../err")};
}

}  // namespace escalier::test
