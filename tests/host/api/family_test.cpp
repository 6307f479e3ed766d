#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <cmath>

#include "kernels/cpu/lane_kernels.hpp"
#include "support/shell.hpp"
#include "support/tasks.hpp"

namespace escalier::test {
namespace {

using Status = Approximations::Status;
using testing::HasSubstr;

Family family_of(const Texts& variables, const Texts& parameters, const Texts& polynomials,
                 const Texts& relations = {}, const std::string& field = "Q") {
  return {Ring(variables, field, "grevlex", parameters), polynomials, relations};
}

double distance_to(const Approximations& found, std::size_t instance,
                   const std::vector<std::complex<double>>& point) {
  double least = INFINITY;
  for (std::size_t k = 0; k < found.degree; ++k) {
    double sum = 0;
    for (std::size_t v = 0; v < point.size(); ++v) {
      sum += std::abs(found.at(instance, k, v) - point[v]) / (1e-3 + std::abs(point[v]));
    }
    least = sum < least ? sum : least;
  }
  return least;
}

/// With the parameters replaced by integers.
Ideal substituted(const Ring& ring, Texts polynomials, const Texts& parameters,
                  std::span<const std::int64_t> values) {
  for (std::string& text : polynomials) {
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      for (std::size_t at = 0; (at = text.find(parameters[i])) != std::string::npos;) {
        text.replace(at, parameters[i].size(), fmt::format("({})", values[i]));
      }
    }
  }
  return {ring, polynomials};
}

TEST(Families, GiveThePointsThatTheExactSolverDoes) {
  const Texts parameters{"A", "B", "C"};
  const std::vector<std::pair<Texts, Texts>> families{
      {{"x"}, {"x^5 - A*x^2 + B/C"}},
      {{"x", "y"}, {"A*x + y = B", "x - C*y = 1"}},
      {{"x", "y"}, {"x^2 - A", "y^2 - B*C"}},  // No variable alone tells the points apart.
      {{"x", "y"}, {"(x + A*y)^2 - 3y", "-(x*y - B)*(x + 2) + C", "x*((x + A*y)^2 - 3y)"}},
      {{"x", "y"}, {"x^5 + A*y^3 - 7*x*y + 1", "y^5 + B*x^2*y - C"}},
      {{"x", "y", "z"}, {"x*y*z - A", "x^2 + y^2 + B*z^2 - 5", "x + y^2 - C*z"}}};
  const std::vector<std::int64_t> whole{3, 5, 7, -11, 4, 13, 2, -9, -5};
  const std::vector<double> values(whole.begin(), whole.end());
  for (const auto& [variables, polynomials] : families) {
    SCOPED_TRACE(json_list(polynomials));
    const Family family = family_of(variables, parameters, polynomials);
    for (std::size_t instance = 0; instance < 3; ++instance) {
      const Solutions exact = solve(substituted(Ring(variables), polynomials, parameters,
                                                std::span(whole).subspan(3 * instance)));
      ASSERT_EQ(exact.points.size(), family.degree());
      for (const kernels::cpu::SimdTarget& target : kernels::cpu::simd_targets()) {
        const Options options{.threads = 2, .simd = std::string(target.name)};
        const Approximations all = family.solve(values, Domain::complex, options);
        const Approximations real = family.solve(values, Domain::real, options);
        EXPECT_EQ(all.status[instance], Status::solved);
        std::size_t reals = 0;
        for (const Solution& solution : exact.points) {
          std::vector<std::complex<double>> point(variables.size());
          std::ranges::transform(solution.point, point.begin(), &Coordinate::approximation);
          EXPECT_LT(distance_to(all, instance, point), 1e-9);
          EXPECT_EQ(distance_to(real, instance, point) < 1e-9, solution.real);
          reals += solution.real ? 1 : 0;
        }
        EXPECT_EQ(std::ranges::count_if(
                      std::span(real.residuals).subspan(instance * real.degree, real.degree),
                      [](double residual) { return residual < 1e-12; }),
                  reals);
      }
    }
  }
}

TEST(Families, FlagWhatIsDegenerateAndLeaveTheOthersAlone) {
  const Family family = family_of({"x", "y"}, {"a", "b", "c"}, {"a*x^2 + y - 2", "b*y - x*c"});
  const std::vector<double> good{1, 2, 3};
  const std::vector<double> values{0, 0, 0, NAN, 1, 1, 1, 2, 3, 1, INFINITY, 1, 1, 0, 0, 0, 1, 1};
  for (const Domain domain : {Domain::complex, Domain::real}) {
    const Approximations alone = family.solve(good, domain);
    const Approximations found = family.solve(values, domain);
    for (std::size_t instance = 0; instance < 6; ++instance) {
      EXPECT_EQ(found.status[instance], instance == 2 ? Status::solved : Status::degenerate)
          << instance;
      for (std::size_t k = 0; k < 2; ++k) {
        EXPECT_TRUE(instance == 2 ? found.at(2, k, 0) == alone.at(0, k, 0)
                                  : std::isnan(found.at(instance, k, 0).real()));
      }
    }
  }
}

// On a level line, y does not tell the points apart, and a leading coefficient vanishes.
TEST(Families, ChooseAnotherBasisWhereTheUsualOneFails) {
  const Family lines = family_of({"x", "y"}, {"a"}, {"a*x + y - 1", "x^2 + y^2 - 10"});
  const Approximations found = lines.solve(std::vector{0.0});
  EXPECT_EQ(found.status[0], Status::solved);
  EXPECT_LT(distance_to(found, 0, {-3, 1}), 1e-12);
}

TEST(Families, TakeStagesWhereOneTemplateWouldBeTooLarge) {
  // Katsura's system, with its solution (1, 0, ..., 0) moved along the first axis.
  System system = katsura(7);
  for (std::size_t i = 0; i < 2; ++i) {
    system.polynomials[i] += i == 0 ? " + 1 - a" : " + a - a^2";
  }
  const Family family = family_of(system.variables, {"a"}, system.polynomials);
  EXPECT_THAT(family.write_cpp(), testing::Not(HasSubstr("stage_code[] = {0,}")));
  std::vector<std::complex<double>> point(7);
  point[0] = 1.25;
  const Approximations found = family.solve(std::vector{1.25});
  EXPECT_EQ(found.status[0], Status::solved);
  EXPECT_LT(distance_to(found, 0, point), 1e-9);
}

TEST(Families, NeedTheirRelationsAndSayWhatIsWrong) {
  const Texts rotated{"x^2 + y^2 - 4", "x - 2*c", "y - 2*s"};
  const Family family = family_of({"x", "y"}, {"c", "s"}, rotated, {"c^2 + s^2 = 1"});
  const Approximations found = family.solve(std::vector{std::cos(1.0), std::sin(1.0), 0.5, 0.5});
  EXPECT_LT(distance_to(found, 0, {2 * std::cos(1.0), 2 * std::sin(1.0)}), 1e-14);
  EXPECT_EQ(found.status[1], Status::degenerate);
  const auto complaint = [](const auto& work) -> std::string {
    try {
      static_cast<void>(work());
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  const auto learning = [&](const Texts& polynomials, const Texts& relations = {}) {
    return complaint([&] { return family_of({"x", "y"}, {"c", "s"}, polynomials, relations); });
  };
  EXPECT_THAT(learning(rotated), HasSubstr("no solutions"));
  EXPECT_THAT(learning(rotated, {"c - 1", "c - 2"}),
              HasSubstr("no point was found on the relations"));
  EXPECT_THAT(learning(rotated, {"c - x"}), HasSubstr("only parameters"));
  EXPECT_THAT(learning({"x - c*y"}), HasSubstr("dimension 1"));
  EXPECT_THAT(learning({"(x - c)^2", "y"}), HasSubstr("multiple solution"));
  EXPECT_THAT(learning({"x", "y > c"}), HasSubstr("polynomials[1]"));
  EXPECT_THAT(learning({"x", "y +* c"}), HasSubstr("polynomials[1]"));
  EXPECT_THAT(complaint([&] { return family.solve(std::vector{1.0}); }), HasSubstr("2 numbers"));
  EXPECT_THAT(complaint([&] { return family.solve({}, Domain::real, {.prove = true}); }),
              HasSubstr("approximate"));
}

TEST(Families, AreNeverMultipliedOutInTheirParameters) {
  const Family family =
      family_of({"x"}, {"a", "b", "c", "d"}, {"x = (a + b + c + d)^100000 + a^-2"});
  EXPECT_LT(distance_to(family.solve(std::vector{0.5, 0.25, 0.125, 0.125}), 0, {5}), 1e-12);
}

TEST(Families, ModuloAPrimeGiveWhatBuchbergerDoes) {
  const Texts fields{"2", "31", "32003", "2147483647", "2^127-1"};
  std::size_t replayed = 0;
  for (unsigned round = 0; round < rounds(15); ++round) {
    Dice dice(round);
    const Texts variables{"x", "y", "z"};
    Texts polynomials;
    for (std::size_t count = 2 + round % 3; count > 0; --count) {
      polynomials.push_back(random_polynomial({"x", "y", "z", "A", "B"}, 2, 6, dice));
    }
    const std::string& field = fields[round % fields.size()];
    const std::string order = round % 4 == 3 ? "lex" : "grevlex";
    SCOPED_TRACE(field + json_list(polynomials));
    const Family family(Ring(variables, field, order, {"A", "B"}), polynomials);
    std::vector<std::int64_t> whole(12);
    std::vector<BigInteger> values;
    for (std::int64_t& value : whole) {
      value = dice.between(-4, 40);
      values.push_back({value < 0, {static_cast<std::uint64_t>(std::abs(value))}});
    }
    const auto bases = family.bases(values, {.threads = threads_for(round)});
    const auto relations = family.syzygies(values);
    for (std::size_t i = 0; i < bases.size(); ++i) {
      const Ideal own = substituted(Ring(variables, field, order), polynomials, {"A", "B"},
                                    std::span(whole).subspan(2 * i));
      ASSERT_EQ(bases[i].basis, groebner_basis(own, on(Backend::buchberger)));
      replayed += bases[i].recomputed ? 0 : 1;
      const auto as_texts = [](const std::vector<Polynomials>& rows) {
        Json all = Json::array();
        for (const Polynomials& row : rows) {
          all.push_back(Json::array());
          for (const Polynomial& entry : row) {
            all.back().push_back(entry.to_string());
          }
        }
        return all;
      };
      const Json problem{{"variables", variables},
                         {"field", field},
                         {"task", "equal"},
                         {"shifts", std::vector<int>(own.size())},
                         {"vectors", as_texts(relations[i])},
                         {"other", as_texts(syzygies(own))}};
      EXPECT_EQ(Json::parse(Problem::parse(problem.dump()).run().to_string(Format::json))["equal"],
                true);
    }
  }
  EXPECT_GT(replayed, 3 * rounds(15));
}

TEST(Families, ModuloASmallPrimeSeldomDepart) {
  Dice dice(1);
  const Texts variables{"u", "v", "w", "x", "y", "z"};
  Texts polynomials(7);
  for (std::string& quadric : polynomials) {
    for (const std::string a : {"u", "v", "w", "x", "y", "z", "A", "B"}) {
      for (const std::string b : {"u", "v", "w", "x", "y", "z", "A", "B", "1"}) {
        quadric += fmt::format(" + {}*{}*{}", dice.below(31), a, b);
      }
    }
  }
  std::vector<BigInteger> guesses;
  for (std::uint64_t guess = 0; guess < 40; ++guess) {
    guesses.insert(guesses.end(), {{false, {guess % 7}}, {false, {guess / 7}}});
  }
  const Family family = family_of(variables, {"A", "B"}, polynomials, {}, "31");
  EXPECT_LT(std::ranges::count(family.bases(guesses), true, &Plan::Outcome::recomputed), 12);
  // No equation has a constant term, so the first guess has the origin as a solution.
  const Solutions origin = family.points(guesses).at(0);
  ASSERT_EQ(origin.points.size(), 1U);
  EXPECT_EQ(origin.points[0].point[3].exact, "0");
}

// On the one component x is free, and on the other it is not.
TEST(Families, ModuloAPrimeDoNotCarryAPlanFromOneComponentToAnother) {
  const std::vector<BigInteger> values{{false, {0}}, {false, {5}}, {false, {5}},
                                       {false, {0}}, {false, {1}}, {false, {2}}};
  const Ring ring({"x", "y"}, "101");
  for (const std::string relation : {"a*b", "a"}) {
    const auto bases =
        family_of({"x", "y"}, {"a", "b"}, {"y", "y + a*x"}, {relation}, "101").bases(values);
    EXPECT_EQ(bases[0].basis, Ideal(ring, {"y"}));
    EXPECT_EQ(bases[1].basis, Ideal(ring, {"y", "x"}));
    EXPECT_EQ(bases[2].basis, Ideal(ring, {"y", "x"}));
  }
}

TEST(Families, AreWrittenAsAHeaderThatAgreesWithTheLibrary) {
  const Shell shell;
  const std::string problem =
      R"json({"variables": ["class", "x[1]"], "parameters": ["λ", "NAN", "x_1"],
      "polynomials": ["class^2 + x[1]^2 = λ", "NAN*class + x[1] = x_1/3"],
      "instances": [[10, 2, 1], [10, 0, 3], [-1, 1, 1], [1, null, 1]]})json";
  shell.write("problem.json", problem);
  shell.write("main.cu", R"(#include "my solver.hpp"
    #include <stdio.h>
    #ifdef __CUDACC__
    __global__ void kernel(my_solver::Parameters* p, my_solver::Solutions* s, my_solver::Workspace* w) {
      my_solver::solve(*p, *s, *w);
    }
    #endif
    int main() {
      static my_solver::Workspace workspace;
      const my_solver::Parameters all[] = {{10, 2, 1}, {10, 0, 3}, {-1, 1, 1}, {1, NAN, 1}};
      for (const my_solver::Parameters& parameters : all) {
        my_solver::Solutions found;
        my_solver::solve(parameters, found, workspace);
        for (int k = 0; k < found.count; ++k) {
          const my_solver::Point& p = found.points[k];
          printf("%.17g %.17g %.17g %.17g\n", p.class_.re, p.class_.im, p.x_1.re, p.x_1.im);
        }
      }
    })");
  const Finished written = shell("escalier problem.json --format json --write-cpp 'my solver.hpp'");
  const Json result = Json::parse(written.out);
  EXPECT_EQ(result["certainty"], "approximate");
  EXPECT_EQ(result["status"], Json({"solved", "solved", "solved", "degenerate"}));
  const Finished ran =
      shell("c++ -std=c++17 -Wall -Wextra -Werror -x c++ main.cu -o main && ./main");
  ASSERT_EQ(ran.code, 0) << ran.err;
  const Approximations expected =
      Family(Problem::parse(problem)).solve(std::vector<double>{10, 2, 1, 10, 0, 3, -1, 1, 1});
  std::istringstream lines(ran.out);
  std::size_t count = 0;
  for (std::array<double, 4> p{}; lines >> p[0] >> p[1] >> p[2] >> p[3]; ++count) {
    EXPECT_LT(distance_to(expected, count / 2, {{p[0], p[1]}, {p[2], p[3]}}), 1e-12);
  }
  EXPECT_EQ(count, 6U);
  if (!sanitized && shell("command -v nvcc").code == 0) {
    const Finished device = shell("nvcc -std=c++17 -Werror all-warnings -ptx main.cu");
    EXPECT_EQ(device.code, 0) << device.err;
  }
}

}  // namespace
}  // namespace escalier::test
