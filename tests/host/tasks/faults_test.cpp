// Every task under --prove, with bad luck made to order.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "runtime/running.hpp"
#include "support/tasks.hpp"
#include "tasks/catalogue.hpp"
#include "tasks/result.hpp"

namespace escalier::test {
namespace {

using kernels::Residue;
using modular::FractionVector;

/// The problems below have their product as N, so each of them is unlucky.
constexpr std::array<Residue, 6> bad_primes{536870909, 536870879, 536870869,
                                            536870849, 536870839, 536870837};

struct Case {
  std::string name;
  std::string keys;
  /// For the tasks that list points: "multiplicity: coordinates;" for each, known by construction.
  std::string points;
};

const std::string two_points =
    R"json("polynomials": ["x + y - 2", "(x + (N + 1)*y - 2)*(y - 1)"])json";
const std::string line_and_point =
    R"json("polynomials": ["x*(x + y)", "x*(x + (N + 1)*y - 3)"])json";
const std::string with_targets = R"(, "targets": ["x*y^2 + 5", "N*x*y - 3x"])";
const std::string with_other = R"(, "other": ["x^2 + N*x"])";

const std::vector<Case> fault_cases{
    {"basis", two_points},
    {"basis_lex", R"("order": "lex", "polynomials": ["y^2 + x", "(N + 1)*x*y + y^3 + x^2 - 2"])"},
    {"basis_homogeneous", R"("polynomials": ["x^2 + 3y^2", "x^2 + N*x*y + 3y^2"])"},
    {"basis_cofactors", R"("cofactors": true, "polynomials": ["x + y", "x + (N + 1)*y - 1"])"},
    {"basis_curve", line_and_point},
    {"basis_roots", R"json("polynomials": ["sqrt(2)*x + y", "(2*x + (N + sqrt(2))*y)*y - 1"])json"},
    {"reduce_roots", R"json("polynomials": ["x^2 + sqrt(2)*y", "N*x*y - 1"])json" + with_targets},
    {"verify", R"("polynomials": ["x^2 - N*y", "x*y"])"},
    {"divide", line_and_point + with_targets},
    {"reduce", line_and_point + with_targets},
    {"member", line_and_point + with_targets},
    {"member_radical", line_and_point + with_targets + R"(, "radical": true)"},
    {"equal", R"("polynomials": ["x + 2y"], "other": ["x + (N + 2)*y"])"},
    {"intersect", line_and_point + with_other},
    {"quotient", line_and_point + with_other},
    {"saturate", line_and_point + with_other},
    {"eliminate", two_points + R"(, "eliminate": ["x"], "lowest": true)"},
    {"syzygies", line_and_point},
    {"homogenize", line_and_point + R"(, "homogenizer": "h")"},
    {"describe", two_points},
    {"minimize", R"("polynomials": ["x + y", "x^2 + (N + 1)*x*y", "x*y + y^2"])"},
    {"resolve", R"("polynomials": ["x^2 + x*y", "x*y + (N + 1)*y^2"])"},
    {"resolve_maps", R"("maps": true, "polynomials": ["x^2 + x*y", "x*y + (N + 1)*y^2"])"},
    {"basis_vectors", R"json("vectors": [["x", "y - 1"], ["x", "(N + 1)*y"]])json"},
    {"basis_bounded", R"("degree_bound": 2, "polynomials": ["x^2 + 3y^2", "x^2 + N*x*y + 3y^2"])"},
    {"radical", line_and_point},
    {"decompose", line_and_point},
    {"primary", R"json("polynomials": ["x^2*(x + y)", "x*(x + (N + 1)*y)^2"])json"},
    {"basis_local",
     R"json("order": "ds", "polynomials": ["x + y + y^3", "x + (N + 1)*y + x^2*y", "y^5"])json"},
    {"milnor", R"json("polynomials": ["(x + y)^2 + N*y^3 + y^5"])json"},
    {"prove_real",
     R"json("polynomials": ["x + y", "x + (N + 1)*y >= N"], "targets": ["y > 1"])json"},
    {"solve", two_points, "1: 1 1;1: 2 0;"},
    {"solve_large_root",
     R"json("polynomials": ["(x - 1)*(x - 1 - N)", "y - 2"], "domain": "integer")json",
     "1: 1 2;1: N+1 2;"},
    {"solve_multiple", R"json("polynomials": ["x - 3", "(y - 1)^2*(y - 1 - N)"])json",
     "2: 3 1;1: 3 N+1;"},
    {"solve_few_multiple",
     R"json("polynomials": ["x - y", "(y - 1)^2*(y - 1 - N)*(y^2 - y)*(y - 2)*(y - 3)"])json",
     "1: 0 0;3: 1 1;1: 2 2;1: 3 3;1: N+1 N+1;"},
    {"solve_nonzero", two_points + R"(, "nonzero": ["y"])", "1: 1 1;"},
    {"singularities", R"json("polynomials": ["(y - 1)*(y - 1 - N*x + 2*N)"])json", "1: 2 1;"},
    {"optimize", R"("polynomials": ["(x - 1)*(x - 1 - N) + (y - 2)^2"], "objective": "x")",
     "1: 1 2;1: N+1 2;"},
    {"implicitize", R"("map": {"u": "x + y", "v": "x + (N + 1)*y", "w": "x^2"})"},
    {"toric", R"("matrix": [[2, 3]])"},
    {"offset", R"("polynomials": ["x + N*y - 1"], "distance": 2)"},
    {"prove", line_and_point + with_targets + R"(, "nonzero": ["x"])"}};

mpz_class bad_product() {
  mpz_class all = 1;
  for (const Residue prime : bad_primes) {
    all *= prime;
  }
  return all;
}

std::string with_number(std::string text, std::string_view name, const mpz_class& value) {
  for (std::size_t at = 0; (at = text.find(name)) != std::string::npos;) {
    text.replace(at, name.size(), value.get_str());
  }
  return text;
}

FractionVector with_one_added(const FractionVector& vector, std::size_t place) {
  FractionVector changed;
  for (std::size_t i = 0; i < vector.size(); ++i) {
    const mpq_class value = vector[i] + (i == place ? 1 : 0);
    changed.push_back(value.get_num(), changed.add_denominator(value.get_den()));
  }
  return changed;
}

io::Problem problem_of(const Case& given) {
  return tasks::read_problem(fmt::format(R"({{"variables": ["x", "y"], "task": "{}", {}}})",
                                         given.name.substr(0, given.name.find('_')),
                                         with_number(given.keys, "N", bad_product())),
                             {}, kernels::Workers());
}

/// Without what may differ between right answers.
Json outcome_of(const io::Problem& problem, const Options& options, const modular::Faults& faults) {
  const tasks::Result result =
      tasks::run(tasks::task_named(problem.task), std::make_shared<io::Problem>(problem), options,
                 {.faults = &faults});
  EXPECT_TRUE(result.report.proved || !options.prove);
  std::string text;
  io::write_json(result.page(), [&](std::string_view piece) { text += piece; },
                 {kernels::Workers()});
  Json json = Json::parse(text);
  for (const char* key : {"stats", "certainty", "proof", "parametrization"}) {
    json.erase(key);
  }
  return json;
}

/// Makes the primes from this draw on the unlucky ones, so many of them.
modular::Faults unlucky_from(std::size_t first, std::size_t count, std::size_t& draws) {
  return {[first, count, &draws](Residue drawn) {
    const std::size_t draw = draws++;
    return draw >= first && draw < first + count ? bad_primes[draw - first] : drawn;
  }};
}

class EveryTask : public testing::TestWithParam<Case> {
 protected:
  void SetUp() override {
    expected_ = outcome_of(problem_, {.backend = Backend::buchberger, .threads = 1}, {});
    std::string listed;
    for (const Json& solution : expected_.value("solutions", Json::array())) {
      listed += fmt::format("{}: {} {};", solution["multiplicity"].get<int>(),
                            solution["point"]["x"].value("exact", ""),
                            solution["point"]["y"].value("exact", ""));
    }
    ASSERT_EQ(listed, with_number(GetParam().points, "N+1", bad_product() + 1));
  }

  [[nodiscard]] Json proved(const modular::Faults& faults) const {
    return outcome_of(problem_, {.threads = 1, .prove = true}, faults);
  }

  io::Problem problem_ = problem_of(GetParam());
  Json expected_;
};

TEST_P(EveryTask, RecoversFromEachLiftedValueBeingWrong) {
  for (std::size_t victim = 0, seen = 1; victim < seen; victim += sanitized ? 1 + 3 * victim : 1) {
    seen = 0;
    const auto corrupt = [&](std::vector<FractionVector>& vectors) {
      for (FractionVector& vector : vectors) {
        vector = with_one_added(vector, victim - seen);
        seen += vector.size();
      }
    };
    ASSERT_EQ(proved({{}, corrupt}), expected_) << "value " << victim;
  }
}

// Exchanging a parametrization's factors keeps its points, and changes their multiplicities.
TEST_P(EveryTask, RecoversFromLiftedVectorsBeingExchanged) {
  for (std::size_t victim = 0, seen = 1; victim < seen; victim += sanitized ? 1 + 3 * victim : 1) {
    seen = 0;
    const auto exchange = [&](std::vector<FractionVector>& vectors) {
      if (vectors.size() > 1 && vectors[0].size() == vectors[1].size() && seen++ == victim) {
        std::swap(vectors[0], vectors[1]);
      }
    };
    ASSERT_EQ(proved({{}, exchange}), expected_) << "lifting " << victim;
  }
}

TEST_P(EveryTask, IsRightOrFailsWhenEveryLiftingIsWrong) {
  bool corrupted = false;
  const auto corrupt = [&](std::vector<FractionVector>& vectors) {
    for (FractionVector& vector : vectors) {
      corrupted = corrupted || vector.size() > 0;
      vector = with_one_added(vector, 0);
    }
  };
  try {
    EXPECT_EQ(proved({{}, corrupt}), expected_);
  } catch (const CheckError&) {
    EXPECT_TRUE(corrupted);
  }
}

TEST_P(EveryTask, RecoversFromEachPrimeBeingUnlucky) {
  std::size_t total = 0;
  ASSERT_EQ(proved(unlucky_from(0, 0, total)), expected_);
  // A quick run takes every one of the first draws, and thins out the later ones.
  for (std::size_t first = 0; first < total;
       first += 1 + (sanitized ? 6 * first : first / rounds(8))) {
    for (const std::size_t count : {std::size_t{1}, bad_primes.size()}) {
      std::size_t draws = 0;
      ASSERT_EQ(proved(unlucky_from(first, count, draws)), expected_)
          << count << " from draw " << first;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Faults, EveryTask, testing::ValuesIn(fault_cases),
                         [](const auto& given) { return given.param.name; });

TEST(Faults, AreTriedOnEveryTask) {
  for (const io::Signature* task : tasks::catalogue()) {
    EXPECT_EQ(std::ranges::count(fault_cases, task->name(), &Case::name), 1) << task->name();
  }
}

TEST(Faults, GiveWrongAnswersWithoutAProof) {
  const io::Problem problem = problem_of(fault_cases[0]);
  const Json right = outcome_of(problem, on(Backend::buchberger), {});
  std::size_t draws = 0;
  EXPECT_NE(outcome_of(problem, {.threads = 1}, unlucky_from(0, bad_primes.size(), draws)), right);
  const auto corrupt = [](std::vector<FractionVector>& vectors) {
    vectors[0] = with_one_added(vectors[0], 0);
  };
  EXPECT_NE(outcome_of(problem, {.threads = 1}, {{}, corrupt}), right);
}

// Newton's method takes a few primes, where the lifting loop would take dozens.
TEST(Faults, ReachNewtonsMethod) {
  const io::Problem problem = problem_of(
      {"solve", R"("domain": "none", "polynomials": ["x^11 + 345*y - 1", "678*y^10 - x*y + 5"])"});
  const auto parametrization = [&](bool prove, const modular::Faults& faults) {
    const tasks::Result result =
        tasks::run(tasks::task_named("solve"), std::make_shared<io::Problem>(problem),
                   {.threads = 1, .prove = prove}, {.faults = &faults});
    std::string text;
    io::write_json(result.page(), [&](std::string_view piece) { text += piece; },
                   {kernels::Workers()});
    return Json::parse(text).at("parametrization");
  };
  const Json right = parametrization(false, {});
  for (const std::size_t list : {0, 1, 2}) {
    for (const bool prove : {false, true}) {
      std::size_t hits = 0;
      // Only Newton's method gives the integer polynomial whole, with its leading coefficient.
      const auto corrupt = [&](std::vector<FractionVector>& vectors) {
        if (vectors.size() == 3 && vectors[0].size() == 111 && hits++ == 0) {
          vectors[list] = with_one_added(vectors[list], 7);
        }
      };
      EXPECT_EQ(parametrization(prove, {{}, corrupt}) == right, prove) << list;
      EXPECT_EQ(hits, prove ? 2U : 1U);
    }
  }
}

TEST(Faults, ATaskThatForgetsItsCheckIsNotProved) {
  const io::Problem problem = problem_of(fault_cases[0]);
  const auto forgetful = [&](ideal::Solver& solver) {
    return f4::groebner_basis(problem.ring.order.order, 0,
                              solver.cleared(problem.polynomials.expanded(), 2), solver.context())
        .size();
  };
  EXPECT_FALSE(runtime::run(problem.ring, {}, {}, forgetful).second.proved);
  EXPECT_THROW(runtime::run(problem.ring, {.prove = true}, {}, forgetful), CheckError);
}

TEST(Faults, NoPrimeIsSharedByTwoProblemsOrTwoSeeds) {
  std::vector<std::set<Residue>> drawn;
  for (const auto& [root, seed] : {std::pair{"7^40", 0U}, {"7^40 + 1", 0U}, {"7^40", 1U}}) {
    std::set<Residue>& own = drawn.emplace_back();
    outcome_of(problem_of({"solve", fmt::format(R"("polynomials": ["x - {}", "y^2 - 2"])", root)}),
               {.threads = 1, .seed = seed, .prove = true},
               {[&](Residue prime) { return *own.insert(prime).first; }});
  }
  EXPECT_GT(drawn[0].size(), 4U);
  for (const Residue prime : drawn[0]) {
    EXPECT_FALSE(drawn[1].contains(prime) || drawn[2].contains(prime)) << prime;
  }
}

}  // namespace
}  // namespace escalier::test
