// Runs the `console` blocks of the README and the manual. A line "..." stands for any lines.

#include <gmock/gmock.h>

#include <sstream>

#include "support/shell.hpp"
#include "support/tasks.hpp"

namespace escalier::test {
namespace {

Texts lines_of(const std::string& text) {
  Texts lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    lines.push_back(line);
  }
  return lines;
}

bool lines_match(std::span<const std::string> shown, std::span<const std::string> printed) {
  if (shown.empty()) {
    return printed.empty();
  }
  if (shown[0] == "...") {
    return lines_match(shown.subspan(1), printed) ||
           (!printed.empty() && lines_match(shown, printed.subspan(1)));
  }
  return !printed.empty() && shown[0] == printed[0] &&
         lines_match(shown.subspan(1), printed.subspan(1));
}

TEST(Documentation, PrintsWhatItShows) {
  std::vector<std::filesystem::path> pages{ESCALIER_SOURCE "/README.md"};
  pages.insert(pages.end(), std::filesystem::directory_iterator(ESCALIER_SOURCE "/docs"), {});
  unsigned commands = 0;
  for (const std::filesystem::path& page : pages) {
    const Shell shell;
    const Texts lines = page.extension() == ".md" ? lines_of(content_of(page)) : Texts();
    bool inside = false;
    for (auto line = lines.begin(); line != lines.end(); ++line) {
      inside = line->starts_with("```") ? *line == "```console" : inside;
      if (inside && line->starts_with("$ ")) {
        const auto end = std::find_if(line + 1, lines.end(), [](const std::string& next) {
          return next.starts_with("$ ") || next.starts_with("```");
        });
        const Finished finished = shell(line->substr(2));
        EXPECT_TRUE(lines_match({line + 1, end}, lines_of(finished.out + finished.err)))
            << page << ": " << *line << "\n"
            << finished.out << finished.err;
        ++commands;
      }
    }
  }
  EXPECT_GT(commands, 0U);
}

TEST(Documentation, DescribesEveryOption) {
  const Texts options = lines_of(Shell()("escalier --help | grep -oE -- '--[a-z-]+'").out);
  const std::string manual = content_of(ESCALIER_SOURCE "/docs/command-line.md");
  std::string man_page = content_of(ESCALIER_SOURCE "/docs/man/escalier.1");
  std::erase(man_page, '\\');
  EXPECT_GT(options.size(), 10U);
  for (const std::string& option : options) {
    EXPECT_THAT(manual, testing::HasSubstr(option));
    EXPECT_THAT(man_page, testing::HasSubstr(option));
  }
}

TEST(Documentation, TheSchemaHasTheKeysAndTasksThatTheReaderKnows) {
  const Json keys =
      Json::parse(content_of(ESCALIER_SOURCE "/schema/problem.schema.json"))["properties"];
  const auto complaint = [](const Json& problem) -> std::string {
    try {
      Problem::parse(problem.dump());
      return "";
    } catch (const InputError& error) {
      return error.what();
    }
  };
  EXPECT_THAT(complaint({{"colour", 0}}), testing::HasSubstr("unknown key"));
  for (const auto& key : keys.items()) {
    EXPECT_THAT(complaint({{key.key(), 0}}), testing::Not(testing::HasSubstr("unknown key")));
  }
  for (const Json& task : keys["task"]["enum"]) {
    EXPECT_THAT(complaint({{"variables", Texts{"x"}}, {"task", task}}),
                testing::Not(testing::HasSubstr("unknown task")));
  }
  for (const auto& example : std::filesystem::directory_iterator(ESCALIER_SOURCE "/examples")) {
    const Json problem =
        example.path().extension() == ".json" ? Json::parse(content_of(example)) : Json::object();
    for (const auto& key : problem.items()) {
      EXPECT_TRUE(keys.contains(key.key())) << key.key();
    }
  }
}

TEST(Documentation, EveryExampleRuns) {
  const Finished finished =
      Shell()("set -e; for file in examples/*.json examples/*.ms; do escalier $file; done");
  EXPECT_EQ(finished.code, 0) << finished.err;
}

}  // namespace
}  // namespace escalier::test
