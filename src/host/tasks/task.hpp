#pragma once

#include <memory>

#include "ideal/operations.hpp"
#include "io/reading/signature.hpp"
#include "io/writing/page.hpp"

// A task is described once: what it takes, how its answer is computed, and how that is shown. The
// file reader, `--help`, the schema, the checkpoints and the C and C++ interfaces all follow from
// it.

namespace escalier::tasks {

/// A problem, and the means to answer it.
struct Job {
  const io::Problem& problem;

  ideal::Solver& solver;
  long precision;
  bool is_checked;  ///< The answer will be compared with the other engine's.

  [[nodiscard]] ideal::Ideal ideal() const {
    return {problem.ring.order.order, problem.polynomials};
  }
  [[nodiscard]] bool wants_primitive() const {
    return problem[io::normalize_key] != 0 && problem.ring.coefficients.is_rationals();
  }
  /// Scales a basis as the problem asks.
  void normalize(algebra::PolynomialTable& basis) const {
    if (wants_primitive()) {
      basis.make_primitive(solver.context().workers);
    } else if (problem[io::normalize_key] != 0) {
      solver.warn("only a basis over Q is made primitive, so this one has its usual form");
    }
  }
  /// For an answer that there are no solutions, which rounding may have caused.
  void warn_of_rounding() const {
    if (!problem.rounded_decimal.empty()) {
      solver.warn("decimals such as " + problem.rounded_decimal.substr(0, 40) +
                  " were read exactly; if they are rounded, the true system may have solutions, so "
                  "write fractions or sqrt(2), or drop the equations that follow from the others");
    }
  }
};

/// The values that a task has found, whatever their type.
class Answer {
 public:
  virtual ~Answer() = default;
  /// The other answer must be of the same task.
  [[nodiscard]] virtual bool equals(const Answer& other) const = 0;
  /// Adds the task's own keys to a page that starts with the problem's ring.
  virtual void render(const io::Problem& problem, io::Page& page) const = 0;
};

class Task : public io::Signature {
 public:
  [[nodiscard]] virtual std::shared_ptr<Answer> answer(const Job& job) const = 0;

 protected:
  constexpr explicit Task(const io::Signature& signature) : io::Signature(signature) {}
  ~Task() = default;
};

/// A task whose answer is a `Value`, which `--check` compares by ==. If the task gives a basis,
/// that is the value or its member `basis`.
template <class Value>
class TaskOf final : public Task {
 public:
  using Compute = Value (*)(const Job&);
  using Render = void (*)(const io::Problem&, const Value&, io::Page&);

  struct Held final : Answer {
    Held(Value found, std::string_view heading, Render how)
        : value(std::move(found)), title(heading), show(how) {}
    [[nodiscard]] bool equals(const Answer& other) const override {
      return value == static_cast<const Held&>(other).value;
    }
    void render(const io::Problem& problem, io::Page& page) const override {
      page.title = title;
      show(problem, value, page);
    }

    Value value;
    std::string_view title;
    Render show;
  };

  constexpr TaskOf(const io::Signature& signature, std::string_view title, Compute compute,
                   Render render)
      : Task(signature), title_(title), compute_(compute), render_(render) {}

  [[nodiscard]] std::shared_ptr<Answer> answer(const Job& job) const override {
    auto held = std::make_shared<Held>(compute_(job), title_, render_);
    if constexpr (std::is_same_v<Value, algebra::PolynomialTable>) {
      job.normalize(held->value);
    } else if constexpr (requires { job.normalize(held->value.basis); }) {
      job.normalize(held->value.basis);
    }
    return held;
  }

 private:
  std::string_view title_;
  Compute compute_;
  Render render_;
};

/// The rendering of an answer that is just a basis in the problem's ring.
inline void show_basis(const io::Problem& /*problem*/, const algebra::PolynomialTable& basis,
                       io::Page& page) {
  page.add_basis(basis);
}

using Modules = io::Signature::Modules;
using RingKind = algebra::CoefficientRing::Kind;
inline constexpr unsigned all_fields = ~io::rings_of<RingKind::integers>;

// The keys that tasks of several files take.
inline constexpr io::Key<algebra::Fractions> targets_key{"targets",
                                                         "The polynomials that are asked about."};
inline constexpr io::Key<algebra::Fractions> other_key{"other",
                                                       "The generators of a second ideal."};
inline constexpr io::Key<io::Conditions> nonzero_key{
    "nonzero", "Polynomials that are not zero, or lists of which one is not."};

inline constexpr io::Key<io::Bound> degree_bound_key{"degree_bound", "Stop after this degree."};
inline constexpr io::Key<bool> minimal_key{"minimal", "Give a minimal set, for homogeneous input."};
inline constexpr io::Key<bool> radical_key{"radical", "Ask about the radical of the ideal."};
void check_cofactors(const io::Problem& problem);
inline constexpr io::Key<bool> cofactors_key{
    "cofactors", "Also give each polynomial as a combination of the generators.", check_cofactors};
/// Throws InputError if no variable is left.
io::Ring remaining_ring(const io::Problem& problem);
inline constexpr io::Key<io::VariableSet> eliminate_key{
    "eliminate", "The variables to eliminate.",
    [](const io::Problem& problem) { remaining_ring(problem); }};
inline constexpr io::Key<bool> lowest_key{"lowest", "Also give one polynomial of least degree."};

/// The nonzero conditions of the key `nonzero`, and of the polynomials' relations and denominators.
inline io::Conditions conditions_of(const io::Problem& problem) {
  io::Conditions all = problem[nonzero_key];
  for (const algebra::Polynomial& polynomial : problem.nonzero) {
    all.push_back({{polynomial, {}}});
  }
  return all;
}

// Each file of tasks lists its own.
io::Signatures basis_tasks();
io::Signatures ideal_tasks();
io::Signatures graded_tasks();
io::Signatures component_tasks();
io::Signatures point_tasks();
io::Signatures shape_tasks();
io::Signatures theorem_tasks();
io::Signatures toric_tasks();
io::Signatures milnor_tasks();
/// What `solve` is for a family.
const Task& family_task();

/// What answers the task for this problem. Vectors and degree bounds may take other means than an
/// ideal does.
const Task& variant_for(const Task& task, const io::Problem& problem);

}  // namespace escalier::tasks
