#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "support/shell.hpp"
#include "support/systems.hpp"

namespace escalier::test {
namespace {

using testing::HasSubstr;

class CommandLine : public testing::Test {
 protected:
  CommandLine() {
    shell_.write("small.json", System{{"x", "y"}, {"2x^2 - y - 3", "xy - 1/3"}}.json());
    shell_.write("endless.json", cyclic(11).json());
    shell_.write("kept.txt", "kept");
  }

  void expect_failure(const std::string& command, int code, const std::string& words) {
    const Finished finished = shell_(command);
    EXPECT_EQ(finished.code, code) << command;
    EXPECT_THAT(finished.err, HasSubstr(words));
    EXPECT_EQ(finished.out, "");
    EXPECT_EQ(shell_.read("kept.txt"), "kept");
    EXPECT_EQ(shell_("ls -A | grep -c '^\\.'").out, "0\n") << "a temporary file was left";
  }

  Shell shell_;
};

TEST_F(CommandLine, PrintsOnlyTheResultOnStandardOutput) {
  const Finished finished = shell_("escalier basis - --check -v < small.json");
  EXPECT_EQ(finished.out,
            "# Reduced Gröbner basis over Q, grevlex order: 3 elements (proved: exact arithmetic)\n"
            "y^2 - 2/3*x + 3*y\nx*y - 1/3\nx^2 - 1/2*y - 3/2\n");
  EXPECT_THAT(finished.err, HasSubstr("matrix"));
  EXPECT_EQ(shell_("escalier small.json").err, "");
}

TEST_F(CommandLine, ChoosesTheFormatByExtension) {
  EXPECT_EQ(shell_("escalier small.json -o out.json --order lex --field 7 --seed 5").out, "");
  const auto result = nlohmann::json::parse(shell_.read("out.json"));
  EXPECT_EQ(result["format_version"], 1);
  EXPECT_EQ(result["field"], 7);
  EXPECT_EQ(result["order"], "lex");
  EXPECT_EQ(result["stats"]["backend"], "cpu");
  EXPECT_EQ(result["basis"], (Texts{"y^3 + 3*y^2 + 6", "x + 2*y^2 + 6*y"}));
}

// The expected texts are what msolve 0.10.1 prints for the same systems.
TEST_F(CommandLine, WritesAsMsolveDoes) {
  const auto header = [](const std::string& prime, const std::string& length) {
    return "#Reduced Groebner basis data\n#---\n#field characteristic: " + prime +
           "\n#variable order:       x, y\n#monomial order:       graded reverse lexicographical\n"
           "#length of basis:      " +
           length + "\n#---\n";
  };
  const std::string three = "3 elements sorted by increasing leading monomials";
  EXPECT_EQ(shell_("escalier small.json --format msolve").out,
            header("0", three) + "[3*y^2-2*x+9*y, \n3*x*y-1, \n2*x^2-y-3]:\n");
  EXPECT_EQ(shell_("printf 'x,y\\n7\\n2*x^2-y-3,x*y-1' | escalier - -o out.ms && cat out.ms").out,
            header("7", three) + "[1*y^2+5*x^1+3*y^1,\n1*x^1*y^1+6,\n1*x^2+3*y^1+2]:\n");
  EXPECT_EQ(shell_("printf 'x,y\\n7\\nx,x*y-1' | escalier - --format msolve").out,
            header("7", "1 element") + "[1]:\n");
}

TEST_F(CommandLine, RefusesBadUsage) {
  expect_failure("escalier", 2, "usage");
  expect_failure("escalier missing.json -o kept.txt", 2, "missing.json");
  expect_failure("escalier small.json --threads 0", 2, "--threads");
  expect_failure("escalier small.json --primes 4", 2, "not a prime");
  expect_failure("escalier small.json --order lx", 2, "lex");
  expect_failure("escalier small.json --memory-limit lots", 2, "512M");
  expect_failure("escalier small.json --simd vax", 4, "portable");
}

TEST_F(CommandLine, ReportsOutputFailures) {
  expect_failure("escalier small.json -o nowhere/out.txt", 1, "nowhere/out.txt");
  expect_failure("escalier small.json > /dev/full", 1, "No space left");
  expect_failure("ulimit -f 1; escalier examples/katsura6.json -o kept.txt", 1, "kept.txt");
}

TEST_F(CommandLine, ReportsAClosedPipe) {
  shell_.write("long.json", katsura(8).json());
  expect_failure("set -o pipefail; escalier long.json | true", 1, "Broken pipe");
}

TEST_F(CommandLine, EndsWithALimitWhereverAnAllocationFails) {
  if (sanitized) {
    GTEST_SKIP() << "AddressSanitizer needs an unlimited address space";
  }
  shell_.write("large.json", katsura(8).json());
  const auto within = [&](unsigned kibibytes, const std::string& arguments) {
    return shell_("ulimit -v " + std::to_string(kibibytes) + "; escalier " + arguments);
  };
  unsigned least = 16'000;
  while (within(least, "--version").code != 0) {
    least += 1000;
  }
  for (const char* arguments :
       {"large.json --threads 1", "large.json --threads 3", "solve large.json --threads 1"}) {
    unsigned limit = least;
    for (Finished finished; (finished = within(limit, arguments)).code != 0;
         limit += 200 + (limit - least) / 8) {
      ASSERT_EQ(finished.code, 3) << arguments << " within " << limit << " KiB: " << finished.err;
      ASSERT_THAT(finished.err, HasSubstr("memory"));
    }
    EXPECT_GT(limit, least);
  }
}

TEST_F(CommandLine, StopsAtLimitsAndLeavesTheOutputFileAlone) {
  expect_failure("escalier endless.json --time-limit 0.2 -o kept.txt", 3, "time limit");
  expect_failure("escalier endless.json --memory-limit 30M -o kept.txt", 3, "memory limit");
  expect_failure("timeout --preserve-status -s INT 1 escalier endless.json -o kept.txt", 130,
                 "interrupted");
}

TEST_F(CommandLine, ShowsProgressOnATerminal) {
  EXPECT_THAT(shell_("script -qc 'escalier endless.json --time-limit 1.5' /dev/null").out,
              HasSubstr("degree"));
}

TEST_F(CommandLine, SaysWhyCudaIsNotAvailable) {
  expect_failure("CUDA_VISIBLE_DEVICES= escalier small.json --backend cuda", 4, "CUDA");
  expect_failure("escalier small.json --devices 0,0", 2, "twice");
}

TEST_F(CommandLine, TheDoctorTestsEachBackEnd) {
  const Finished finished = shell_("CUDA_VISIBLE_DEVICES= escalier doctor");
  EXPECT_EQ(finished.code, 0);
  EXPECT_THAT(finished.out, testing::ContainsRegex("self-test portable +passed"));
  EXPECT_THAT(finished.out, testing::ContainsRegex("self-test cuda +skipped"));
}

TEST_F(CommandLine, BenchComparesBackEndsAndCutsOffASlowOne) {
  EXPECT_THAT(shell_("escalier bench small.json").out, HasSubstr("The results agree."));
  const auto report = nlohmann::json::parse(
      shell_("escalier bench endless.json --time-limit 0.2 --format json").out);
  EXPECT_EQ(report["backends"][2]["backend"], "buchberger");
  EXPECT_EQ(report["backends"][2]["status"], "cut off");
}

TEST_F(CommandLine, TakesItsThreadsFromOpenMp) {
  const auto threads = [&](const std::string& settings, const std::string& flags) {
    return nlohmann::json::parse(
        shell_(settings + " escalier examples/katsura6.json --format json " + flags)
            .out)["stats"]["threads"];
  };
  EXPECT_EQ(threads("OMP_NUM_THREADS=1", ""), 1);
  EXPECT_EQ(threads("OMP_NUM_THREADS=5", ""), 5);
  EXPECT_EQ(threads("OMP_NUM_THREADS=5", "--threads 3"), 3);
  EXPECT_EQ(threads("OMP_THREAD_LIMIT=2", "--threads 6"), 2);
  EXPECT_EQ(threads("OMP_PROC_BIND=spread OMP_DYNAMIC=true", "--threads 4"), 4);
}

TEST_F(CommandLine, HelpsWithExamples) {
  EXPECT_THAT(shell_("escalier --help").out, HasSubstr("Examples:"));
  EXPECT_EQ(shell_("escalier --version").out, "escalier " + std::string(version()) + "\n");
}

}  // namespace
}  // namespace escalier::test
