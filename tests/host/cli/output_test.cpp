#include <gmock/gmock.h>

#include "support/shell.hpp"
#include "support/systems.hpp"

namespace escalier::test {
namespace {

using testing::HasSubstr;

class OutputFile : public testing::Test {
 protected:
  OutputFile() {
    shell_.write("a.ms", "x,y\n0\nx-1");
    shell_.write("warns.ms", "x,y\n0\nx\n-1");
  }

  Shell shell_;
  const std::string answer_ =
      "# Reduced Gröbner basis over Q, grevlex order: 1 element (probable)\nx - 1\n";
};

TEST_F(OutputFile, ThatNamesADescriptorIsWrittenThroughIt) {
  shell_("ln -s /dev/stdout link");
  for (const std::string name : {"/dev/stdout", "/dev/stderr", "/dev/fd/1", "/dev/fd/7",
                                 "/proc/self/fd/1", "/dev/../dev//stdout", "link"}) {
    for (const char* redirection : {">>", ">"}) {
      shell_("rm -f log; (echo before; escalier a.ms -o " + name + "; echo later) " + redirection +
             " log 2>&1 7>&1");
      EXPECT_EQ(shell_.read("log"), "before\n" + answer_ + "later\n") << name;
    }
  }
}

TEST_F(OutputFile, ThatNamesAnotherProcessesDescriptorIsAppendedTo) {
  shell_("exec >> log; echo before; escalier a.ms -o /proc/$$/fd/1; echo later");
  EXPECT_EQ(shell_.read("log"), "before\n" + answer_ + "later\n");
}

TEST_F(OutputFile, ThatNamesADescriptorWhichIsNotForWritingIsRefused) {
  for (const char* command :
       {"escalier a.ms -o /dev/fd/9 9>&-", "escalier a.ms -o /dev/stdin < a.ms",
        "escalier a.ms -o out --plot /dev/fd/3 3>&-", "escalier a.ms >&-"}) {
    const Finished finished = shell_(command);
    EXPECT_EQ(finished.code, 1) << command;
    EXPECT_THAT(finished.err, HasSubstr("Bad file descriptor"));
  }
  EXPECT_EQ(shell_.read("a.ms"), "x,y\n0\nx-1");
}

TEST_F(OutputFile, ThatIsADanglingLinkGetsItsTarget) {
  EXPECT_EQ(shell_("mkdir d; ln -s second d/first; ln -s ../target d/second; escalier a.ms -o "
                   "d/first && test -L d/first -a -L d/second")
                .code,
            0);
  EXPECT_EQ(shell_.read("target"), answer_);
  EXPECT_THAT(shell_("ln -s loop loop; escalier a.ms -o loop").err, HasSubstr("symbolic links"));
}

TEST_F(OutputFile, IsSyncedBeforeItsRenameAndItsFolderAfterwards) {
  const Finished calls = shell_(
      "ASAN_OPTIONS=detect_leaks=0 strace -qq -o calls -e trace=fsync,/rename escalier a.ms -o out "
      "&& grep -oE '^(fsync|rename)' calls");
  if (calls.err.find("strace") != std::string::npos) {
    GTEST_SKIP() << calls.err;
  }
  EXPECT_EQ(calls.out, "fsync\nrename\nfsync\n");
}

TEST_F(OutputFile, GetsNoWarningWhenStandardErrorIsClosed) {
  EXPECT_THAT(shell_("escalier warns.ms").err, HasSubstr("warning"));
  EXPECT_EQ(shell_("escalier warns.ms -v -o out <&- >&- 2>&-").code, 0);
  EXPECT_EQ(shell_.read("out"), answer_);
  EXPECT_EQ(shell_("escalier warns.ms -o out 2>&-").code, 0);
  EXPECT_EQ(shell_.read("out"), answer_);
}

TEST_F(OutputFile, IsNotReplacedByThePlot) {
  const Finished finished = shell_("escalier a.ms -o out --plot ./out");
  EXPECT_EQ(finished.code, 2);
  EXPECT_THAT(finished.err, HasSubstr("same file"));
}

}  // namespace
}  // namespace escalier::test
