#include "io/problem.hpp"

#include <fmt/core.h>

#include <array>

#include "io/keyed_object.hpp"
#include "io/msolve_reader.hpp"
#include "io/polynomial_reader.hpp"
#include "io/ring_reader.hpp"
#include "io/tasks.hpp"
#include "io/text.hpp"

namespace escalier::io {
namespace {

constexpr auto keys = std::to_array<Spellings>(
    {"variables vars", "polynomials polys equations generators", "field characteristic",
     "parameters params", "order ordering", "task", "name", "comment", "$schema", "targets",
     "other", "eliminate", "lowest", "radical", "cofactors", "homogenizer",
     // Those of the results that hold a basis.
     "format_version", "certainty", "proof", "stats", "warnings", "basis", "conditions",
     "polynomial"});

class ProblemReader {
 public:
  ProblemReader(std::string_view text, const Overrides& overrides, const kernels::Workers& workers)
      : document_(text, workers),
        file_(document_.root(), keys,
              R"(an object such as {"variables": [...], "polynomials": [...]})") {
    if (const std::optional<JsonValue> version = file_.find("format_version");
        version && version->text() != "1") {
      version->fail("this release reads format version 1 only");
    }
    if (file_.find("basis") && file_.find("polynomials")) {
      file_.at("basis").fail(R"("basis" stands for "polynomials", so give only one of them)");
    }
    read_ring(overrides);
    read_task(overrides);
    const Ring& ring = problem_.ring;
    parser_.emplace(
        ring.names(),
        Arithmetic({ring.domain.characteristic}, ring.domain.flat(ring.order.order), workers),
        text.size());
  }

  Problem read() {
    const Task& task = task_named(problem_.task);
    for (const std::string_view key : task.keys) {
      if (!key.empty() && !file_.find(key)) {
        document_.root().fail(
            fmt::format(R"(the task "{}" needs the key "{}")", problem_.task, key));
      }
    }
    const auto needs = [&](std::string_view key) {
      return std::ranges::find(task.keys, key) != task.keys.end();
    };
    problem_.polynomials = read_list(file_.at(file_.find("basis") ? "basis" : "polynomials"));
    if (needs("targets")) {
      problem_.targets = read_list(file_.at("targets"));
    }
    if (needs("other")) {
      problem_.other = read_list(file_.at("other"));
    }
    if (needs("eliminate")) {
      read_eliminated();
    }
    if (needs("homogenizer")) {
      problem_.homogenizer = declare(file_.at("homogenizer"));
    }
    read_switches();
    return std::move(problem_);
  }

 private:
  std::string declare(const JsonValue& value) {
    const std::string_view name = value.string("a name in quotes");
    return at_place(value, [&] { return declarations_.add(name); });
  }

  std::vector<std::string> declare_all(const JsonValue& list) {
    std::vector<std::string> names;
    for (const JsonValue& item : list.items(R"(a list of names such as ["x", "y"])")) {
      names.push_back(declare(item));
    }
    return names;
  }

  void read_ring(const Overrides& overrides) {
    Ring& ring = problem_.ring;
    ring.variables = declare_all(file_.at("variables"));
    if (ring.variables.empty()) {
      file_.at("variables").fail("at least one variable is needed");
    }
    if (const std::optional<JsonValue> field = file_.find("field")) {
      ring.domain = at_place(*field, [&] { return read_field(field->text()); });
    }
    const std::optional<JsonValue> order = file_.find("order");
    ring.order = order ? read_order(*order, ring.size()) : read_order("grevlex", ring.size());
    apply_overrides(overrides, ring);
    if (const std::optional<JsonValue> parameters = file_.find("parameters")) {
      ring.parameters = declare_all(*parameters);
      if (!ring.parameters.empty() && ring.domain != algebra::Domain()) {
        parameters->fail("parameters need the field Q");
      }
      ring.domain.parameters = static_cast<algebra::Variable>(ring.parameters.size());
    }
  }

  void read_task(const Overrides& overrides) {
    if (const std::optional<JsonValue> value = file_.find("task")) {
      const Task& task = *at_place(*value, [&] { return &task_named(value->text()); });
      // A result stands for its basis, whichever task gave that.
      const bool is_result = file_.find("basis") && task.gives_basis &&
                             (task.keys[0].empty() || !file_.find(task.keys[0]));
      problem_.task = is_result ? "basis" : task.name();
    }
    problem_.task = task_named(overrides.task.value_or(problem_.task)).name();
    check_domain(problem_.task, problem_.ring.domain);
  }

  algebra::Fractions read_list(const JsonValue& list) {
    algebra::Fractions polynomials;
    for (const JsonValue& item : list.items("a list of polynomials")) {
      polynomials.push_back(read_polynomial(item, *parser_, problem_.ring));
    }
    return polynomials;
  }

  void read_eliminated() {
    const std::vector<std::string>& variables = problem_.ring.variables;
    problem_.eliminated.resize(variables.size());
    for (const JsonValue& item : file_.at("eliminate").items("a list of variables")) {
      const auto found = std::ranges::find(variables, trim(item.string("a name in quotes")));
      if (found == variables.end()) {
        item.fail(quoted(item.text()) + " is not one of the variables");
      }
      problem_.eliminated[found - variables.begin()] = true;
    }
    if (problem_.eliminated == std::vector(variables.size(), true)) {
      file_.at("eliminate").fail("at least one variable must be left");
    }
  }

  void read_switches() {
    const auto is_on = [&](std::string_view key) {
      const std::optional<JsonValue> value = file_.find(key);
      const bool is_of_a_result = value && value->kind() == JsonKind::array && file_.find("basis");
      return value && !is_of_a_result && value->boolean();
    };
    problem_.cofactors = is_on("cofactors");
    problem_.radical = is_on("radical");
    problem_.lowest = is_on("lowest");
    if (problem_.task == "member" && problem_.radical && problem_.cofactors) {
      file_.at("cofactors")
          .fail("a member of the radical need not have cofactors; ask for one or the other");
    }
  }

  JsonDocument document_;
  KeyedObject file_;
  Declarations declarations_;
  Problem problem_;
  std::optional<PolynomialParser> parser_;
};

}  // namespace

Problem read_problem(std::string bytes, const Overrides& overrides,
                     const kernels::Workers& workers) {
  const Task& task = task_named(overrides.task.value_or("basis"));
  const std::string text = decode(std::move(bytes));
  const std::string_view content = trim(text);
  if (content.empty()) {
    throw InputError("the file is empty");
  }
  if (content[0] == '{' || content[0] == '[') {
    return ProblemReader(text, overrides, workers).read();
  }
  if (!task.keys[0].empty()) {
    throw InputError(fmt::format(R"(the task "{}" needs a JSON file with the key "{}")",
                                 task.name(), task.keys[0]));
  }
  Problem problem = read_msolve_problem(text, overrides, workers);
  problem.task = task.name();
  check_domain(problem.task, problem.ring.domain);
  return problem;
}

}  // namespace escalier::io
