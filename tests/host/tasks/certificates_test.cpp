// The checker is the judge here. tests/python tests the checker itself.

#include <gmock/gmock.h>

#include "support/shell.hpp"
#include "support/tasks.hpp"

namespace escalier::test {
namespace {

using testing::HasSubstr;

class Certificates : public testing::Test {
 protected:
  /// The checker's exit code.
  int judged(const std::string& problem, unsigned threads = 1) {
    std::string text;
    Problem::parse(problem).run().write(
        Format::certificate, [&](std::string_view piece) { text += piece; }, {.threads = threads});
    certificate_ = Json::parse(text);
    shell_.write("problem.json", problem);
    shell_.write("proof.json", text);
    const Finished finished = shell_("escalier-check problem.json proof.json");
    EXPECT_THAT(finished.out, HasSubstr("accepted")) << problem;
    return finished.code;
  }

  Shell shell_;
  Json certificate_;
};

TEST_F(Certificates, OfRandomBasesAndMembersAreAccepted) {
  const Texts fields{"Q", "2", "Z", "32003", "170141183460469231731687303715884105727"};
  for (unsigned round = 0; round < rounds(10); ++round) {
    Dice dice(round);
    System system = random_system(fields[round % fields.size()], round % 6, dice);
    EXPECT_EQ(judged(system.json(), threads_for(round)), 0);
    system.more = R"(, "task": "equal", "other": )" + json_list(system.basis());
    EXPECT_EQ(judged(system.json()), 0);
  }
}

TEST_F(Certificates, ClaimTheLeastPowerAndEveryChoice) {
  EXPECT_EQ(
      judged(R"({"task": "prove", "polynomials": ["x^37", "0"], "targets": ["x", "x^5", "0"]})"),
      0);
  EXPECT_EQ(certificate_["claims"][0]["power"], 37);
  EXPECT_EQ(certificate_["claims"][1]["power"], 8);
  EXPECT_EQ(
      judged(
          R"({"task": "prove", "polynomials": ["a*x", "b*x^2"], "targets": ["x"], "nonzero": [["a", "b"], "c"]})"),
      0);
  EXPECT_EQ(certificate_["claims"].size(), 2U);
  EXPECT_EQ(
      judged(
          R"({"task": "member", "field": "Z", "radical": true, "polynomials": ["4*x^2", "8"], "targets": ["2*x", "2"]})"),
      0);
  EXPECT_EQ(judged(R"({"variables": ["x"], "polynomials": ["0"]})"), 0);
  EXPECT_EQ(judged(R"({"polynomials": ["3*x^2 - y/2", "x*y - 7"], "normalize": "primitive"})"), 0);
}

TEST_F(Certificates, HoldOnlyTheStepsThatAClaimNeeds) {
  System system = katsura(5);
  system.variables.insert(system.variables.end(), {"u", "v"});
  system.polynomials.insert(system.polynomials.end(), {"u^3 - v", "u^2*v^2 - 1"});
  system.more = R"(, "task": "member", "targets": ["v^8 - 1"])";
  EXPECT_EQ(judged(system.json()), 0);
  for (const Json& step : certificate_["steps"]) {
    EXPECT_THAT(step["polynomial"].get<std::string>(), testing::Not(HasSubstr("x")));
  }
}

TEST_F(Certificates, SayWhatTheyDoNotClaim) {
  EXPECT_EQ(judged(R"({"task": "equal", "polynomials": ["x^2"], "other": ["x"]})"), 3);
  EXPECT_EQ(certificate_["converse"]["claims"].size(), 1U);
  EXPECT_EQ(judged(R"({"task": "member", "polynomials": ["x^2"], "targets": ["x", "x^3"]})"), 3);
  ASSERT_EQ(certificate_["claims"].size(), 1U);
  EXPECT_EQ(certificate_["claims"][0]["target"], 1);
  EXPECT_THAT(shell_("escalier problem.json --format json --certificate c.json").out,
              HasSubstr("targets[0] is false, so the certificate has no claim"));
}

TEST_F(Certificates, ThatCannotBeWrittenLeaveTheAnswerAndNoFile) {
  shell_.write("a", "x^2 - 1");
  for (const auto& [command, code] : std::vector<std::pair<std::string, int>>{
           {"escalier a --certificate missing/c.json", 1},
           {"escalier a --certificate /dev/full", 1},
           {"escalier radical a --certificate c.json", 2},
           {"escalier a --field Z/6 --certificate c.lean", 2}}) {
    const Finished finished = shell_(command);
    EXPECT_EQ(finished.code, code) << command;
    EXPECT_THAT(finished.out, HasSubstr("x^2")) << command;
    EXPECT_THAT(finished.err, HasSubstr("no certificate was written: ")) << command;
  }
  EXPECT_EQ(shell_("escalier a --certificate a").code, 2);
  EXPECT_EQ(shell_("escalier a -o c --certificate ./c").code, 2);
  EXPECT_EQ(shell_("ls -A | grep -vx examples; cat a").out, "a\nx^2 - 1");
}

TEST_F(Certificates, ForLeanKeepEveryNameAName) {
  const std::string text =
      Problem::parse(R"json({"task": "member", "variables": ["fun", "R", "h0", "x[1]"],
                         "polynomials": ["fun*R - h0/2"], "targets": ["x[1]*(2*fun*R - h0)"]})json")
          .run()
          .to_string(Format::lean);
  EXPECT_THAT(text, HasSubstr("theorem target_0 {R' : Type _} [Field R'] [IsCharP R' 0] "
                              "(«fun» R h0 «x[1]» : R')\n    (h0' : «fun»*R - 1/2*h0 = 0) :\n"));
  EXPECT_THAT(text, HasSubstr("linear_combination (2*«x[1]») * h0'"));
}

}  // namespace
}  // namespace escalier::test
