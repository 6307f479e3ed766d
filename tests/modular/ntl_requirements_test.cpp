#include <gmock/gmock.h>

#include "support/shell.hpp"

namespace escalier::test {
namespace {

TEST(Build, RefusesAnNtlWithoutThreads) {
  const Shell shell;
  const std::string compile =
      "c++ -fsyntax-only -I. -x c++ '" ESCALIER_SOURCE "/src/modular/ntl_requirements.hpp'";
  EXPECT_THAT(shell("mkdir NTL; touch NTL/config.h; " + compile).err,
              testing::HasSubstr("NTL_THREADS=on"));
  EXPECT_EQ(shell("echo '#define NTL_THREADS' > NTL/config.h; " + compile).code, 0);
}

}  // namespace
}  // namespace escalier::test
