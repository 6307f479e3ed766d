#include <gmock/gmock.h>

#include <array>

#include "escalier/escalier.h"
#include "support/tasks.hpp"

namespace escalier::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class CInterface : public testing::Test {
 protected:
  ~CInterface() override {
    escalier_free(text_);
    escalier_plan_destroy(plan_);
    std::ranges::for_each(bases_, escalier_system_destroy);
    escalier_system_destroy(system_);
    escalier_context_destroy(context_);
  }

  /// a*x1^2 + b
  escalier_status create(const char* field, std::array<std::int64_t, 2> numerators,
                         std::array<std::int64_t, 2> denominators = {1, 1}) {
    const std::size_t length = 2;
    const std::array<std::uint32_t, 2> exponents{2, 0};
    return escalier_system_create(context_, 1, field, "lex", 1, &length, exponents.data(),
                                  numerators.data(), denominators.data(), &system_);
  }

  std::string coefficients_of(const escalier_system* system) {
    escalier_free(std::exchange(text_, nullptr));
    return escalier_system_coefficients(context_, system, &text_) == ESCALIER_OK
               ? text_
               : escalier_message(context_);
  }

  escalier_context* context_ = escalier_context_create();
  escalier_system* system_ = nullptr;
  escalier_plan* plan_ = nullptr;
  std::array<escalier_system*, 2> bases_{};
  char* text_ = nullptr;
  std::size_t length_ = 0;
  std::array<std::uint32_t, 2> exponents_{};
  std::array<std::int64_t, 2> numerators_{};
  std::array<std::int64_t, 2> denominators_{};
};

TEST_F(CInterface, TakesAndGivesFlatArrays) {
  ASSERT_EQ(create("Q", {2, 3}, {1, -5}), ESCALIER_OK) << escalier_message(context_);
  ASSERT_EQ(escalier_basis(context_, system_, bases_.data()), ESCALIER_OK);
  EXPECT_EQ(escalier_system_read(context_, bases_[0], &length_, exponents_.data(),
                                 numerators_.data(), nullptr),
            ESCALIER_BAD_INPUT);
  EXPECT_EQ(length_, 0U);
  EXPECT_EQ(escalier_system_read(context_, bases_[0], &length_, exponents_.data(),
                                 numerators_.data(), denominators_.data()),
            ESCALIER_OK);
  EXPECT_THAT(exponents_, ElementsAre(2, 0));
  EXPECT_THAT(numerators_, ElementsAre(1, -3));
  EXPECT_THAT(denominators_, ElementsAre(1, 10));
}

TEST_F(CInterface, GivesLongCoefficientsAsTextAndNeverCutsThem) {
  ASSERT_EQ(create("Q", {1, INT64_MIN}, {4, 1}), ESCALIER_OK);
  ASSERT_EQ(escalier_basis(context_, system_, bases_.data()), ESCALIER_OK);
  EXPECT_EQ(escalier_system_read(context_, bases_[0], &length_, exponents_.data(),
                                 numerators_.data(), denominators_.data()),
            ESCALIER_LIMIT_REACHED);
  EXPECT_EQ(coefficients_of(bases_[0]), "1\n-36893488147419103232\n");
}

TEST_F(CInterface, TakesAndGivesIntegersOfAnyWidth) {
  // 3 x^2 - 2^127, whose constant just fits two words, and 2^127 does not.
  const std::size_t length = 2;
  const std::array<std::uint32_t, 2> exponents{2, 0};
  const std::array<std::uint64_t, 4> numerators{3, 0, 0, 1ULL << 63};
  ASSERT_EQ(escalier_system_create_wide(context_, 1, "Q", "lex", 1, &length, exponents.data(), 2,
                                        numerators.data(), nullptr, &system_),
            ESCALIER_OK);
  EXPECT_EQ(coefficients_of(system_), "3\n-170141183460469231731687303715884105728\n");
  ASSERT_EQ(escalier_basis(context_, system_, bases_.data()), ESCALIER_OK);
  std::size_t width = 0;
  ASSERT_EQ(escalier_system_width(context_, bases_[0], &width), ESCALIER_OK);
  EXPECT_EQ(width, 2U);
  std::array<std::uint64_t, 6> above{};
  std::array<std::uint64_t, 6> below{};
  const auto read = [&](std::size_t words) {
    return escalier_system_read_wide(context_, bases_[0], &length_, exponents_.data(), words,
                                     above.data(), below.data());
  };
  EXPECT_EQ(read(1), ESCALIER_LIMIT_REACHED);
  ASSERT_EQ(read(3), ESCALIER_OK);
  EXPECT_THAT(above, ElementsAre(1, 0, 0, 0, 1ULL << 63, ~0ULL));
  EXPECT_THAT(below, ElementsAre(1, 0, 0, 3, 0, 0));
}

TEST_F(CInterface, AppliesAPlan) {
  ASSERT_EQ(create("7", {1, 1}), ESCALIER_OK);
  ASSERT_EQ(escalier_plan_create(context_, system_, &plan_), ESCALIER_OK);
  const std::array<std::int64_t, 4> instances{2, -1, 7, 3};
  ASSERT_EQ(escalier_plan_apply(context_, plan_, 2, instances.data(), bases_.data()), ESCALIER_OK);
  EXPECT_EQ(coefficients_of(bases_[0]), "1\n3\n");
  EXPECT_EQ(coefficients_of(bases_[1]), "1\n");
}

TEST_F(CInterface, RunsAnyTaskFromJson) {
  ASSERT_EQ(escalier_set_option(context_, "prove", "true"), ESCALIER_OK);
  ASSERT_EQ(
      escalier_run_json(
          context_, R"({"variables": ["x"], "polynomials": ["x^3"], "task": "describe"})", &text_),
      ESCALIER_OK);
  EXPECT_EQ(Json::parse(text_)["degree"], "3");
  EXPECT_EQ(escalier_proved(context_), 1);
}

TEST_F(CInterface, GivesACertificateBesideTheResult) {
  const char* problem = R"({"polynomials": ["x - 1"], "task": "member", "targets": ["x^2 - 1"]})";
  char* certificate = nullptr;
  ASSERT_EQ(escalier_certify_json(context_, problem, 0, &text_, &certificate), ESCALIER_OK);
  EXPECT_EQ(Json::parse(text_)["members"], Json({true}));
  EXPECT_EQ(Json::parse(certificate)["steps"][0]["sum"], Json::parse(R"([[0, "x + 1"]])"));
  escalier_free(certificate);
}

TEST_F(CInterface, SolvesFamilies) {
  escalier_family* family = nullptr;
  ASSERT_EQ(escalier_family_create(context_, R"({"parameters": ["a"], "polynomials": ["a*x = 3"]})",
                                   &family),
            ESCALIER_OK);
  const std::array values{2.0, 0.0};
  std::array<double, 2> points{};
  std::array<int, 2> status{};
  ASSERT_EQ(escalier_family_solve(context_, family, 2, values.data(), 1, points.data(), nullptr,
                                  status.data()),
            ESCALIER_OK);
  EXPECT_DOUBLE_EQ(points[0], 1.5);
  EXPECT_EQ(status, (std::array{0, 2}));
  escalier_family_destroy(family);
  ASSERT_EQ(
      escalier_family_create(
          context_, R"({"parameters": ["a"], "field": 7, "polynomials": ["a*x = 3"]})", &family),
      ESCALIER_OK);
  const std::uint64_t minus_one = -1;
  ASSERT_EQ(escalier_family_bases(context_, family, 1, 1, &minus_one, &bases_[0]), ESCALIER_OK);
  EXPECT_EQ(coefficients_of(bases_[0]), "1\n3\n");
  EXPECT_EQ(escalier_family_write_cpp(context_, family, "solver", &text_), ESCALIER_BAD_INPUT);
  escalier_family_destroy(family);
}

TEST_F(CInterface, TurnsEveryFailureIntoAStatusAndAMessage) {
  const auto expect = [&](escalier_status status, escalier_status expected, const char* words) {
    EXPECT_EQ(status, expected);
    EXPECT_THAT(escalier_message(context_), HasSubstr(words));
  };
  expect(escalier_set_option(context_, "thread", "2"), ESCALIER_BAD_INPUT, "threads");
  expect(escalier_run_json(context_, "{\"variables\": [", &text_), ESCALIER_BAD_INPUT, "line 1");
  expect(escalier_run_json(context_, nullptr, &text_), ESCALIER_BAD_INPUT, "null");
  expect(create("Q", {1, 1}, {1, 0}), ESCALIER_BAD_INPUT, "zero");
  expect(create("9", {1, 1}), ESCALIER_BAD_INPUT, "not a prime");
  escalier_set_option(context_, "time-limit", "0.05");
  expect(escalier_run_json(context_, cyclic(11).json().c_str(), &text_), ESCALIER_LIMIT_REACHED,
         "time");
  EXPECT_EQ(escalier_basis(nullptr, system_, bases_.data()), ESCALIER_BAD_INPUT);
  EXPECT_EQ(text_, nullptr);
  EXPECT_EQ(system_, nullptr);
}

TEST_F(CInterface, CancelsOneCall) {
  const std::string problem = katsura(4).json();
  escalier_cancel(context_);
  EXPECT_EQ(escalier_run_json(context_, problem.c_str(), &text_), ESCALIER_CANCELLED);
  int reports_left = 3;
  escalier_set_progress(
      context_,
      [](const escalier_progress*, void* left) { return --*static_cast<int*>(left) == 0 ? 1 : 0; },
      &reports_left);
  EXPECT_EQ(escalier_run_json(context_, problem.c_str(), &text_), ESCALIER_CANCELLED);
  EXPECT_EQ(reports_left, 0);
  EXPECT_EQ(escalier_run_json(context_, problem.c_str(), &text_), ESCALIER_OK);
  EXPECT_STREQ(escalier_message(context_), "");
}

}  // namespace
}  // namespace escalier::test
