#include <gmock/gmock.h>
#include <gmpxx.h>

#include <regex>

#include "support/shell.hpp"

// The expected texts are what msolve 0.10.1 prints for these systems, less its heading and blanks.

namespace escalier::test {
namespace {

using testing::HasSubstr;

Finished as_msolve(const std::string& system, const std::string& flags) {
  const Shell shell;
  shell.write("in.ms", system);
  Finished finished = shell("escalier-msolve -f in.ms " + flags);
  finished.out = finished.out.substr(std::min(finished.out.size(), finished.out.find('[')));
  std::erase_if(finished.out, [](char letter) { return letter == ' ' || letter == '\n'; });
  return finished;
}

constexpr const char* conics = "x,y\n0\nx^2+y^2-4,\n2*x*y-1/3\n";
constexpr const char* modular_conics = "x,y\n65521\nx^2+y^2-4,\n2*x*y-3\n";

TEST(MsolveClient, PrintsBases) {
  EXPECT_EQ(as_msolve(conics, "-g 2").out, "[6*x*y-1,x^2+y^2-4,6*y^3+x-24*y]:");
  EXPECT_EQ(as_msolve(conics, "--groebner-basis 1 -l 44 -t2").out, "[x*y,x^2,y^3]:");
  EXPECT_EQ(as_msolve(conics, "-g 2 -e 1").out, "[36*y^4-144*y^2+1]:");
  EXPECT_EQ(as_msolve(modular_conics, "-g 1").out, "[x^1*y^1,x^2,y^3]:");
  EXPECT_EQ(as_msolve(modular_conics, "-g 2 -e 1").out,
            "[1*y^4+65517*y^2+49143,1*x^1+21841*y^3+43678*y^1]:");
  EXPECT_EQ(as_msolve("x,y,z\n1073741827\nx*y-z*x,\nx*z^2-x,\nx\n", "-S -g 2").out,
            "[1*y^1+1073741826*z^1,1*z^2+1073741826]:");
  EXPECT_EQ(as_msolve("x,y,z\n7\nx*y-z,\nx^2,x*y+2,x*y-z\n", "-n 3").out, "[1*x^2,1*z^1+2,0]:");
}

TEST(MsolveClient, TakesTheRarerFlagsAsMsolveDoes) {
  for (const std::string flags : {"-i -g 1", "-g 1 -i", "-i 1 -g 1", "-M 1 -O 0 -R 1 -N 0 -g 1"}) {
    EXPECT_EQ(as_msolve(conics, flags).out, "[x*y,x^2,y^3]:") << flags;
  }
  EXPECT_EQ(as_msolve(conics, "-g 2 -N 2").out, "[6*x*y-1,x^2+y^2-4]:");
  EXPECT_EQ(as_msolve(modular_conics, "-g 1 -N 1").out, "[x^1*y^1,x^2,y^3]:");
  EXPECT_EQ(as_msolve("x,y,z\n1073741827\nx*y-z*x,\nx*z^2-x,\nx\n", "-S -n 2 -g 2").out,
            "[1*y^1+1073741826*z^1,1*z^2+1073741826]:");
  EXPECT_EQ(as_msolve("x,y,z\n0\nx-y*z\n", "-e 1 -g 2").out, "[0]:");
  EXPECT_EQ(as_msolve("x,y\n0\nx-x\n", "-g 2").out, "[0]:");
}

TEST(MsolveClient, PassesOnTheWarningsOfTheFileAndOfTheRun) {
  EXPECT_THAT(as_msolve("x,y\n0\nx^2\n-y\n", "-e 5").err, HasSubstr("warning"));
  EXPECT_THAT(as_msolve("x\n0\nx-0.333,\n3*x-1\n", "-g 2").err, HasSubstr("read exactly"));
}

TEST(MsolveClient, PrintsParametrizationsAndDimensions) {
  EXPECT_EQ(as_msolve(conics, "-P 2").out,
            "[0,[0,2,4,['x','y'],[0,1],[1,[[4,[1,0,-144,0,36]],[3,[0,-288,0,144]],[[[3,[48,0,-24,0]"
            "],1]]]]]]:");
  EXPECT_EQ(as_msolve(modular_conics, "").out,
            "[0,[65521,2,4,['x','y'],[0,1],[1,[[4,[49143,0,65517,0,1]],[0,[1]],[[[3,[0,43678,0,"
            "21841]]]]]]]]:");
  EXPECT_EQ(as_msolve("x,y\n0\nx*y\n", "").out, "[1,2,-1,[]]:");
  EXPECT_EQ(as_msolve("x,y\n0\nx,\nx+1\n", "").out, "[-1]:");
  EXPECT_EQ(as_msolve("x,y\n0\nx^2+1,\ny-x\n", "").out, "[0,[1,[]]]:");
}

TEST(MsolveClient, EnclosesEachRootInANarrowDyadicInterval) {
  const std::string boxes = as_msolve("_xx[1]\n0\n(3*_xx[1]^2-2)*(3*_xx[1]-1)\n", "-p 200").out;
  const std::regex interval(R"(\[(-?\d+)/2\^(\d+),(-?\d+)/2\^(\d+)\])");
  const auto value = [](const mpq_class& x) { return mpq_class((3 * x * x - 2) * (3 * x - 1)); };
  unsigned count = 0;
  for (std::sregex_iterator match(boxes.begin(), boxes.end(), interval), end; match != end;
       ++match, ++count) {
    const mpq_class low = mpq_class(match->str(1)) >> std::stoul(match->str(2));
    const mpq_class high = mpq_class(match->str(3)) >> std::stoul(match->str(4));
    EXPECT_LT(sgn(value(low)) * sgn(value(high)), 0);
    EXPECT_TRUE(low < high && high - low < mpq_class(1) >> 200);
  }
  EXPECT_EQ(count, 3);
}

TEST(MsolveClient, SaysWhatItIsAndRefusesWhatItLacks) {
  EXPECT_THAT(Shell()("escalier-msolve -h").out, HasSubstr("This is Escalier"));
  for (const std::string flag : {"-C", "-I 1", "-F x", "-e 2", "-n 2"}) {
    const Finished refused = as_msolve(conics, flag);
    EXPECT_EQ(refused.code, 2);
    EXPECT_THAT(refused.err, HasSubstr(flag.substr(0, 2)));
  }
}

}  // namespace
}  // namespace escalier::test
