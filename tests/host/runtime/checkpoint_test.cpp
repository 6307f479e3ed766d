#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>
#include <map>

#include "support/shell.hpp"
#include "support/tasks.hpp"

namespace escalier::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

class Checkpoints : public testing::Test {
 protected:
  struct Work {
    unsigned matrices = 0;
    unsigned batches = 0;
  };

  /// With the checkpoint, and cancelled after so many batches.
  Result run(const Problem& problem, Options options = {}, unsigned batches = -1) {
    work_ = {};
    options.checkpoint = shell_.path("saved");
    options.on_progress = [&](const Progress& progress) {
      work_.matrices += progress.event == Progress::Event::matrix_built ? 1 : 0;
      if (progress.event == Progress::Event::primes_added && ++work_.batches == batches) {
        throw Cancelled("");
      }
    };
    return problem.run(options);
  }

  [[nodiscard]] std::map<std::string, std::string> files() const {
    std::map<std::string, std::string> contents;
    for (const auto& entry : std::filesystem::directory_iterator(shell_.path("saved"))) {
      contents[entry.path().filename()] = content_of(entry.path());
    }
    return contents;
  }

  Shell shell_;
  Work work_;
  System system_{{"x", "y", "z"},
                 {"3^200 x^2 + 5^130 yz - 1", "7^110 xy - z + 2", "y^2 + 11^90 z^2 - x"}};
  Problem problem_ = Problem::parse(system_.json());
  Texts expected_ = system_.basis(on(Backend::buchberger));
};

TEST_F(Checkpoints, ResumeWithoutRepeatingAFinishedBatch) {
  EXPECT_EQ(run(problem_, {.threads = 1}).basis(), expected_);
  const unsigned batches = work_.batches;
  ASSERT_GT(batches, 3U);
  shell_("rm -r saved");
  EXPECT_THROW(run(problem_, {.threads = 1}, 3), Cancelled);
  EXPECT_EQ(run(problem_, {.threads = 1}).basis(), expected_);
  EXPECT_EQ(work_.matrices, 0U);
  EXPECT_LE(work_.batches, batches - 3);
  EXPECT_EQ(run(problem_).basis(), expected_);
  EXPECT_EQ(work_.batches, 0U);
}

TEST_F(Checkpoints, ResumeWithOtherSettings) {
  EXPECT_THROW(run(problem_, {.threads = 1, .simd = "portable"}, 2), Cancelled);
  EXPECT_EQ(run(problem_, {.threads = 2, .seed = 9, .prove = true}).basis(), expected_);
}

TEST_F(Checkpoints, RecomputeADamagedPiece) {
  run(problem_);
  const std::map<std::string, std::string> whole = files();
  Dice dice(1);
  for (const auto& [name, content] : whole) {
    std::string flipped = content + (content.empty() ? "?" : "");
    flipped[dice.below(flipped.size())] ^= 1;
    for (const std::string& damaged :
         {flipped, content.substr(0, content.size() / 2), whole.begin()->second + "?"}) {
      shell_.write("saved/" + name, damaged);
      EXPECT_EQ(run(problem_).basis(), expected_) << name;
      EXPECT_EQ(work_.matrices > 0, name.ends_with(".plan"));
    }
  }
}

TEST_F(Checkpoints, RefuseAnotherProblemAndLeaveItsDirectoryAlone) {
  system_.more = R"(, "task": "eliminate", "eliminate": ["x"])";
  run(Problem::parse(system_.json()));
  const auto before = files();
  System other_variable = system_;
  other_variable.more = R"(, "task": "eliminate", "eliminate": ["y"])";
  for (const Problem& other : {problem_, Problem::parse(other_variable.json()),
                               Problem::parse(with(system_, {"x - y"}).json()),
                               Problem::parse(system_.json(), {.order = "lex"})}) {
    EXPECT_THAT([&] { run(other); }, ThrowsMessage<InputError>(HasSubstr("another problem")));
  }
  EXPECT_EQ(files(), before);
}

TEST_F(Checkpoints, RefuseADirectoryInUse) {
  shell_.write("problem.json", system_.json());
  std::optional<Finished> second;
  const auto intrude = [&](const Progress&) {
    second = second ? second : shell_("escalier problem.json --checkpoint saved");
  };
  EXPECT_EQ(problem_.run({.on_progress = intrude, .checkpoint = shell_.path("saved")}).basis(),
            expected_);
  EXPECT_EQ(second.value().code, 2);
  EXPECT_THAT(second.value().err, HasSubstr("in use"));
}

TEST_F(Checkpoints, WaitForTheLockOfARunThatIsEnding) {
  const Finished second = shell_(
      "escalier examples/katsura6.json --checkpoint saved -o first && "
      "{ flock saved/escalier-problem-* sh -c 'touch locked; sleep 1' & } && "
      "until [ -e locked ]; do sleep 0.01; done; escalier examples/katsura6.json --checkpoint "
      "saved");
  EXPECT_EQ(second.code, 0) << second.err;
  EXPECT_EQ(second.out, shell_.read("first"));
}

TEST_F(Checkpoints, SayWhenTheyCannotBeWrittenAndResumeAfterwards) {
  const Finished full = shell_("ulimit -f 1; escalier examples/katsura6.json --checkpoint saved");
  EXPECT_EQ(full.code, 1);
  EXPECT_THAT(full.err, HasSubstr("cannot write saved/"));
  EXPECT_EQ(shell_("escalier examples/katsura6.json --checkpoint saved").out,
            shell_("escalier examples/katsura6.json").out);
  EXPECT_EQ(shell_("touch file; escalier examples/katsura6.json --checkpoint file").code, 2);
}

// A kill's moment is set by what has been saved, and then by a random pause, so that it falls
// within the run on a machine of any speed.
TEST_F(Checkpoints, SurviveAKillAtAnyMoment) {
  System system = katsura(6);
  system.polynomials[0] += " + 3^40";
  shell_.write("problem.json", system.json());
  const std::string command = "escalier problem.json --threads 1 --checkpoint saved";
  const std::string whole = shell_(command).out;
  const std::size_t pieces = files().size();
  Dice dice(2);
  unsigned killed = 0;
  for (unsigned round = 0; round < rounds(50, 5); ++round) {
    const Finished first = shell_(fmt::format(
        "rm -r saved; shopt -s nullglob; {} >/dev/null & until set -- saved/*; (($# >= {})); do :; "
        "done;"
        "for ((i = 0; i < {}; i++)); do :; done; kill -{} $!; wait $!",
        command, dice.below(pieces), dice.below(1000), round % 5 == 4 ? "TERM" : "KILL"));
    killed += first.code > 128 ? 1 : 0;
    ASSERT_EQ(shell_(command).out, whole);
  }
  EXPECT_GT(killed, 0U);
}

TEST_F(Checkpoints, OfVersionOneAreResumedAndItsResultsRead) {
  for (const std::string name : {"basis", "solve"}) {
    const std::string stored = ESCALIER_SOURCE "/tests/data/v1/" + name;
    shell_(fmt::format("rm -rf saved; cp -r '{}.checkpoint' saved", stored));
    const Problem problem = Problem::parse(content_of(stored + ".json"));
    const Json resumed = Json::parse(run(problem).to_string(Format::json));
    EXPECT_EQ(work_.batches, 0U);
    const Json afresh = Json::parse(problem.run().to_string(Format::json));
    EXPECT_EQ(resumed.value("basis", Json()), afresh.value("basis", Json()));
    EXPECT_EQ(resumed.value("solutions", Json()), afresh.value("solutions", Json()));
  }
  const std::string stored = ESCALIER_SOURCE "/tests/data/v1/basis";
  EXPECT_EQ(Problem::parse(content_of(stored + ".result.json")).run().basis(),
            Problem::parse(content_of(stored + ".json")).run(on(Backend::buchberger)).basis());
}

}  // namespace
}  // namespace escalier::test
