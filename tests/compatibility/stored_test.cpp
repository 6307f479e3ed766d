// What users stored with a release still opens, and still means the same.

#include <gmock/gmock.h>

#include "support/shell.hpp"
#include "support/tasks.hpp"

namespace escalier::test {
namespace {

// A result is named PROBLEM.json, or PROBLEM.TASK.json if the task was not the file's own.
unsigned check_results_of(const std::filesystem::path& release) {
  unsigned results = 0;
  for (const auto& entry : std::filesystem::directory_iterator(release / "results")) {
    SCOPED_TRACE(entry.path().filename().string());
    const Json then = Json::parse(content_of(entry));
    std::filesystem::path file = release / "examples" / entry.path().stem();
    for (const char* extension : {".json", ".ms", ".txt"}) {
      if (exists(file.replace_extension(extension))) {
        break;
      }
    }
    const Json now = Json::parse(
        Problem::parse(content_of(file), {.task = then["task"]}).run().to_string(Format::json));
    for (const auto& item : then.items()) {
      EXPECT_TRUE(item.key() == "stats" || now.at(item.key()) == item.value()) << item.key();
    }
    const Json statistics = then["stats"].flatten();
    for (const auto& item : statistics.items()) {
      EXPECT_TRUE(now["stats"].contains(Json::json_pointer(item.key()))) << item.key();
    }
    if (then.contains("basis") && !then.contains("solutions") && then.value("complete", true)) {
      // A result does not say how its basis was scaled.
      const bool is_primitive = content_of(file).find("primitive") != std::string::npos;
      const Problem stored =
          Problem::parse(then.dump(), {.normalize = is_primitive ? "primitive" : "monic"});
      EXPECT_EQ(Json::parse(stored.run().to_string(Format::json))["basis"], then["basis"]);
    }
    ++results;
  }
  return results;
}

TEST(Compatibility, TheExamplesKeepEachResultKeyWithItsValue) {
  EXPECT_GT(check_results_of(ESCALIER_SOURCE "/tests/compatibility/0.1.0"), 20U);
  EXPECT_GT(check_results_of(ESCALIER_SOURCE "/tests/compatibility/0.2.0"), 15U);
  EXPECT_GT(check_results_of(ESCALIER_SOURCE "/tests/compatibility/0.3.0"), 15U);
}

class StoredVersion : public testing::Test {
 protected:
  explicit StoredVersion(const std::string& folder)
      : stored_(ESCALIER_SOURCE "/tests/data/" + folder + "/") {}

  /// Options that resume from a copy of the stored checkpoint.
  Options resuming(const std::string& name) {
    shell_("rm -rf saved; cp -r '" + stored_ + name + ".checkpoint' saved");
    plans_ = batches_ = 0;
    const auto count = [this](const Progress& progress) {
      plans_ += progress.event == Progress::Event::matrix_built ? 1 : 0;
      batches_ += progress.event == Progress::Event::primes_added ? 1 : 0;
    };
    return {.on_progress = count, .checkpoint = shell_.path("saved")};
  }

  const std::string stored_;
  Shell shell_;
  unsigned plans_ = 0;  ///< Matrices that were built to learn them.
  unsigned batches_ = 0;
};

struct VersionOne : StoredVersion {
  VersionOne() : StoredVersion("v1") {}
};
struct VersionTwo : StoredVersion {
  VersionTwo() : StoredVersion("v2") {}

  /// Once `removal` has taken batches away, the stored plan must make them again.
  void expect_replay(const std::string& file, const std::string& name, const std::string& removal) {
    const Problem problem = Problem::parse(content_of(stored_ + file));
    const Options options = resuming(name);
    shell_(removal);
    EXPECT_EQ(problem.run(options).basis(), problem.run(on(Backend::buchberger)).basis());
    EXPECT_EQ(plans_, 0U);
    EXPECT_GT(batches_, 0U);
  }
};

TEST_F(VersionTwo, PlansReplay) {
  expect_replay("../v1/lex.json", "lex", "set -- saved/*.batch; shift; rm $@");
}

TEST_F(VersionTwo, PlansWithSignaturesReplay) {
  expect_replay("signatures.json", "signatures", "rm saved/*.batch");
}

TEST_F(VersionOne, PlansReplayAndTheDirectoryMovesToTheCurrentVersion) {
  const Problem problem = Problem::parse(content_of(stored_ + "lex.json"));
  const Texts expected = problem.run(on(Backend::buchberger)).basis();
  const Options options = resuming("lex");
  shell_("set -- saved/*.batch; shift; rm $@");
  EXPECT_EQ(problem.run(options).basis(), expected);
  EXPECT_EQ(plans_, 0U);
  EXPECT_GT(std::exchange(batches_, 0), 0U);
  EXPECT_EQ(shell_("ls saved | grep -o 'problem-v.'").out, "problem-v3\n");
  // Pieces of both versions now lie side by side.
  EXPECT_EQ(problem.run(options).basis(), expected);
  EXPECT_EQ(plans_ + batches_, 0U);
}

TEST_F(VersionOne, KrylovSequencesReplay) {
  const Problem problem = Problem::parse(content_of(stored_ + "solve.json"));
  const Options options = resuming("solve");
  shell_("rm saved/*.batch");
  const auto points = [&](const Options& how) {
    return Json::parse(problem.run(how).to_string(Format::json))["solutions"];
  };
  EXPECT_EQ(points(options), points({.prove = true}));
  EXPECT_GT(batches_, 0U);
}

TEST_F(VersionOne, CheckpointsOfCallsResume) {
  const Ring ring({"x", "y"});
  const Ideal ideal(ring, {"3^40*x^2 + y - 1", "x*y^2 - 7"});
  EXPECT_EQ(eliminate(ideal, {"x"}, resuming("eliminate")),
            eliminate(ideal, {"x"}, on(Backend::buchberger)));
  EXPECT_EQ(plans_ + batches_, 0U);

  EXPECT_EQ(prove(Ideal(ring, {"x*(3^40*y - 1)"}), {{Polynomial(ring, "x")}},
                  {Polynomial(ring, "y - 2")}, resuming("prove")),
            std::vector{false});
  EXPECT_EQ(plans_ + batches_, 0U);

  const Ring line({"t"});
  const std::vector<RationalFunction> map{{Polynomial(line, "3^40*t"), Polynomial(line, "t^2 + 1")},
                                          {Polynomial(line, "t^2"), Polynomial(line, "t + 2")}};
  EXPECT_EQ(implicitize(map, ring, resuming("implicitize")),
            implicitize(map, ring, on(Backend::buchberger)));
  EXPECT_EQ(plans_ + batches_, 0U);
}

// Version 1 did not read the key, so it is no part of what ties the directory to the problem.
TEST_F(VersionOne, ACheckpointOfSolveWithNonzeroOpens) {
  const Result result =
      Problem::parse(content_of(stored_ + "nonzero.json")).run(resuming("nonzero"));
  EXPECT_EQ(Json::parse(result.to_string(Format::json))["degree"], "4");
}

}  // namespace
}  // namespace escalier::test
