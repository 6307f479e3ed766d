// The expected values are what Singular 4.3.1 and Macaulay2 1.21 give for the same statements, or
// follow from the manuals of Magma and Sage by hand.

#include <gmock/gmock.h>

#include "support/shell.hpp"
#include "support/tasks.hpp"

namespace escalier::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

const std::string singular = "ring r = 0, (x, y), dp;\n";
const std::string macaulay2 = "R = QQ[x,y]\n";
const std::string magma = "P<x,y> := PolynomialRing(Rationals(), 2, \"grevlex\");\n";
const std::string sage = "R.<x,y> = QQ[]\n";

Texts read_from(const std::string& script, const Overrides& overrides = {}) {
  Texts all;
  for (const Polynomial& polynomial : Problem::parse(script, overrides).ideal()) {
    all.push_back(polynomial.to_string());
  }
  return all;
}

Texts script_warnings(const std::string& script, const Overrides& overrides = {}) {
  return Problem::parse(script, overrides).warnings();
}

void expect_refusals(const std::vector<std::pair<std::string, std::string>>& cases) {
  for (const auto& [script, words] : cases) {
    EXPECT_THAT([text = script] { return Problem::parse(text); },
                ThrowsMessage<InputError>(HasSubstr(words)))
        << script;
  }
}

void expect_ideals(const std::vector<std::pair<std::string, Texts>>& cases) {
  for (const auto& [script, generators] : cases) {
    EXPECT_EQ(read_from(script), generators) << script;
  }
}

TEST(Scripts, EvaluateSumsProductsAndPowersOfIdeals) {
  expect_ideals({
      {singular + "ideal i = x2; ideal j = y3; i = std(i + j);", {"x^2", "y^3"}},
      {singular + "ideal i = x, y; i = std(i^2);", {"x^2", "x*y", "y^2"}},
      {singular + "ideal i = x, y; ideal j = x - 1; std(i*j + y3);", {"x^2 - x", "x*y - y", "y^3"}},
      {singular + "ideal i = x; ideal g = std(i); ideal k = g, y; std((k)^0);", {"1"}},
      {macaulay2 + "I = ideal(x^2)\nprint gens gb(I + ideal(y - 2))", {"x^2", "y - 2"}},
      {macaulay2 + "I = ideal(x, y)\ngb I^2", {"x^2", "x*y", "y^2"}},
      {macaulay2 + "I = ideal(x)\nJ = ideal(y)\ngens gb I | gens J", {"x"}},
      {magma + "I := ideal<P | x^2>; J := ideal<P | y>; G := GroebnerBasis(I * J);", {"x^2*y"}},
      {magma + "I := ideal<P | x>; time GroebnerBasis(I + ideal<P | y, 1>);", {"x", "y", "1"}},
      {sage + "I = R.ideal(x)\nJ = R.ideal(y)\nG = (I**2 + J).groebner_basis()", {"x^2", "y"}},
      {sage + "print(R.ideal([x, y^2]).groebner_basis(algorithm='singular'))", {"x", "y^2"}},
  });
}

TEST(Scripts, RefuseABasisOfWhatIsNotEvaluated) {
  expect_refusals({
      {singular + "ideal i = x;\nmatrix m[2][2] = x, y, y, x;\nstd(m);", "line 3"},
      {singular + "ideal i = x;\nstd([x, y]);", "line 3"},
      {singular + "ideal i = x;\nstd(i, y);", "could change the basis"},
      {singular + "ideal i = x;\nstd(jacob(i));", "jacob is read for one polynomial only"},
      {singular + "ideal i = x;\nstd(x + y + i);", "parentheses"},
      {macaulay2 + "I = ideal(x*y)\nJ = saturate(I, x)\ngb J", "line 3"},
      {macaulay2 + "I = ideal(x*y)\ngb(I, DegreeLimit => 1)", "could change the basis"},
      {macaulay2 + "I = ideal(x)\ngb matrix{{x, y}, {y, x}}", "several rows"},
      {macaulay2 + "I = ideal(x)\nprint(I = ideal(y))\ngb I", "could change the ideal"},
      {macaulay2 + "I = ideal(x)\nS = R/I\nJ = ideal(y)", "quotient ring"},
      {macaulay2 + "S = newRing(R, MonomialOrder => Lex)\nJ = ideal(y)", "ring is computed"},
      {magma + "I := ideal<P | x>;\nGroebnerBasis(I, 3);", "could change the basis"},
      {magma + "I := ideal<Q | x>;", "line 2"},
      {sage + "I = R.ideal(x)\nI.radical().groebner_basis()", "\"radical\" is called"},
  });
}

TEST(Scripts, TakeTheIdealThatIsAskedAboutAndSaySo) {
  const std::string script = singular + "ideal I = x2;\nideal G = std(I);\nideal T = y;\n";
  EXPECT_EQ(read_from(script), Texts{"x^2"});
  EXPECT_THAT(script_warnings(script),
              ElementsAre(AllOf(HasSubstr("line 3"), HasSubstr("\"I\" was taken"),
                                HasSubstr("--ideal picks another: T"))));
  EXPECT_EQ(read_from(script, {.ideal = "T"}), Texts{"y"});
  EXPECT_THAT(script_warnings(script, {.ideal = "T"}), IsEmpty());
  EXPECT_THAT([&] { return read_from(script, {.ideal = "K"}); },
              ThrowsMessage<InputError>(HasSubstr("no ideal \"K\", but G, I, T")));
  EXPECT_THROW(read_from("x + 1", {.ideal = "I"}), InputError);
  EXPECT_EQ(read_from(singular + "ideal I = x; ideal J = y;"), Texts{"y"});
  EXPECT_THAT(script_warnings(macaulay2 + "I = ideal(x)\nJ = ideal gens gb I\nprint J"), IsEmpty());
  EXPECT_EQ(read_from(macaulay2 + "I = ideal(x)\nS = ZZ/7[z]\nJ = ideal(z)\ngb I"), Texts{"x"});
  const Shell shell;
  shell.write("two.sing", script);
  EXPECT_THAT(shell("escalier two.sing --ideal T").out, testing::EndsWith(")\ny\n"));
}

TEST(Scripts, WarnOfEachRequestThatIsNotFollowed) {
  const std::string ideal = macaulay2 + "I = ideal(x^2, x*y)\n";
  EXPECT_THAT(script_warnings(ideal + "primaryDecomposition I\nx % I"),
              ElementsAre(HasSubstr("\"primaryDecomposition\" is not followed"),
                          HasSubstr("\"x % I\" is not followed")));
  EXPECT_THAT(script_warnings(ideal + "print radical I"),
              ElementsAre(HasSubstr("escalier radical")));
  EXPECT_THAT(script_warnings(ideal + "print radical I", {.task = "radical"}), IsEmpty());
  EXPECT_THAT(script_warnings(ideal + "dim I\nJ = ideal(y)").back(),
              HasSubstr("escalier describe FILE --ideal I"));
  EXPECT_THAT(script_warnings(singular + "ideal i = x; vdim(std(i));"),
              ElementsAre(HasSubstr("escalier describe")));
  EXPECT_THAT(script_warnings(sage + "I = R.ideal(x)\nI.variety()"),
              ElementsAre(HasSubstr("escalier solve")));
  EXPECT_THAT(
      script_warnings(singular + "ideal i = x; std(i);\nfor (int k = 1; k < 3; k++) { i[k]; }"),
      ElementsAre(HasSubstr("line 3, column 1: from here on")));
}

TEST(Scripts, AreNotReadOtherwiseThanTheirOwnSystemWould) {
  expect_refusals({
      {sage + "f = x^2 - 3\nI = R.ideal(f(x + 2, y))", "call"},
      {"R.<x> = QQ[]\nf = x^2 - 3\ng = f(x + 2)\nI = R.ideal(g)", "call"},
      {"R.<x> = QQ[]\nI = R.ideal((x + 1)(x + 2))", "call"},
      {"R.<x,y> = QQ[[]]\nI = R.ideal(x - x^2)", "power series"},
      {sage + "S = PolynomialRing(GF(7), 'x,y')\nI = S.ideal(x + 8*y)", "not an ideal of the ring"},
      {singular + "ideal i = 2^40*x + y;", "overflows"},
      {singular + "int n = 100000; ideal i = (n*n + 1)*x;", "overflows"},
      {singular + "number c = 65536*65536; ideal i = c*x;", "overflows"},
  });
  expect_ideals({
      {sage + "S = PolynomialRing(GF(7), 'x,y')\nI = ideal(x + 8*y)", {"x + 8*y"}},
      {sage + "S = PolynomialRing(GF(7), 'x,y')\nx, y = S.gens()\nI = S.ideal(x + 8*y)", {"x + y"}},
      {singular + "poly xy = x + 1; ideal i = 2xy, 2*xy;", {"2*x*y", "2*x + 2"}},
      {"ring r = 0, (x, y, xy), dp; ideal i = 2xy - 2*xy;", {"2*x*y - 2*xy"}},
      {singular + "bigint b = 2; ideal i = x*2^20*2^20, b^40, 3000000000^2, 2/3^2;",
       {"1099511627776*x", "1099511627776", "9000000000000000000", "4/9"}},
      {singular + "ideal i = x; intvec v; v = 1, 2; list l; l = x, y;", {"x"}},
  });
}

TEST(Scripts, TakeEverydayIdioms) {
  expect_ideals({
      {macaulay2 + "G = gb ideal(x^2 - y, y)\nprint gens G", {"x^2 - y", "y"}},
      {macaulay2 + "L = apply(3, i -> i^2)\nI = ideal\"x2y-3,y3\"\nI_*", {"x^2*y - 3", "y^3"}},
      {"n = 3\nR = QQ[u_0..u_(n-1)]\nI = ideal(u_0*u_2 - n)", {"u_0*u_2 - 3"}},
      {"R = ZZ/101[y..B]\nI = ideal(B + A + z + y)", {"y + z + A + B"}},
      {"R = QQ[vars(0..2)]\nideal matrix{{c, a}}", {"c", "a"}},
      {"R = QQ[t,u,v,MonomialOrder=>Eliminate 2]\nI = ideal(v^9 + u^2 - t*v^2 + t*u)",
       {"t*u + u^2 - t*v^2 + v^9"}},
      {"R = QQ[t,u,Degrees=>{1,3}]\nI = ideal(t^2 + u)", {"u + t^2"}},
      {"u, v = QQ[\"u,v\"].gens()\nI = ideal(u^2 - v)", {"u^2 - v"}},
      {singular + "poly f, g = x2 - y, xy - 5; ideal I = g, f;", {"x*y - 5", "x^2 - y"}},
      {magma + "I := ideal<P | x>;\nr, D := IsRadical(I);\nQ := PolynomialRing(GF(2), 3);", {"x"}},
      {"INPUT variable_group x; function f; f = x - 5^(1/2); END;", {"x - sqrt(5)"}},
  });
}

TEST(Scripts, AreRecognisedByTheirCodeAndNotTheirComments) {
  for (const std::string comment :
       {"--u is a variable, f the function", "--found using PolynomialRing", "-* ring r = 0 *-"}) {
    const std::string rest = "\nR = QQ[u] " + comment + "\nI = ideal(u)";
    EXPECT_EQ(read_from(comment + rest), Texts{"u"});
  }
  EXPECT_EQ(read_from(singular + "ideal i = x; // P := PolynomialRing"), Texts{"x"});
  expect_refusals({
      {"kk = ZZ/101\nS = kk[a..d]\nring I\nM = coker vars S", "as a Macaulay2 script"},
      {"needsPackage \"Graphs\"\nf = method() -- function of a variable", "as a Macaulay2 script"},
  });
  const Shell shell;
  shell.write("bare.m2", "using = 3\nprint using");
  EXPECT_THAT(shell("escalier bare.m2").err, HasSubstr("as a Macaulay2 script"));
}

TEST(Constants, OfOtherSystemsAreReadOrNamed) {
  EXPECT_EQ(read_from("[u^2 - 2im + im*u]"), read_from("[u^2 - 2*I + I*u]"));
  EXPECT_EQ(Problem::parse("re + 2*im").ideal().ring().variables(), (Texts{"im", "re"}));
  for (const std::string name : {"2*im", "1j", "E", "GoldenRatio"}) {
    EXPECT_THAT(script_warnings("x - " + name), ElementsAre(HasSubstr("is read as a variable")));
  }
  EXPECT_THAT(script_warnings("D + E + i + 2j"), IsEmpty());
  EXPECT_THAT(script_warnings(R"({"polynomials": ["x - E"]})"), testing::SizeIs(1));
  EXPECT_THAT(script_warnings(R"({"variables": ["E"], "polynomials": ["E"]})"), IsEmpty());
}

TEST(AlgebraicNormalForm, IsReadOverTwoElementsWithTheFieldEquations) {
  const std::string lines = "x1*x2 + x2 + 1\nx1 + x1 + x2\n";
  const Texts expected{"x1*x2 + x2 + 1", "x2", "x1^2 + x1", "x2^2 + x2"};
  EXPECT_EQ(read_from("c two equations: a test\nc -----\n" + lines), expected);
  EXPECT_EQ(read_from("x1, x2\n" + lines, {.format = "anf"}), expected);
  EXPECT_THAT(script_warnings(lines), ElementsAre(HasSubstr("--input-format anf")));
  const Shell shell;
  shell.write("bare.anf", lines);
  EXPECT_THAT(shell("escalier bare.anf").out, HasSubstr("GF(2)"));
  expect_refusals({{"c mixed\nx(1) + x1", "one spelling"}});
}

}  // namespace
}  // namespace escalier::test
