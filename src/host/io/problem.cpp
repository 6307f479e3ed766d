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
     "other", "eliminate", "lowest", "radical", "cofactors", "homogenizer", "domain", "objective",
     "map", "distance", "nonzero",
     // Those of the results that hold a basis.
     "format_version", "certainty", "proof", "stats", "warnings", "basis", "conditions",
     "polynomial", "inverse", "dimension", "degree", "solutions", "parametrization"});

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
    if (!task.key.empty() && !file_.find(task.key)) {
      document_.root().fail(
          fmt::format(R"(the task "{}" needs the key "{}")", problem_.task, task.key));
    }
    const auto needs = [&](std::string_view key) { return task.key == key; };
    if (needs("map")) {
      read_map();
    } else if (!needs("objective") || file_.find("polynomials") || file_.find("basis")) {
      problem_.polynomials = read_list(file_.at(file_.find("basis") ? "basis" : "polynomials"));
    }
    if (needs("objective")) {
      problem_.objective =
          read_polynomial(file_.at("objective"), *parser_, problem_.ring).numerator;
    }
    if (needs("distance")) {
      read_distance();
    }
    if (task.takes("nonzero") && file_.find("nonzero")) {
      read_nonzero();
    }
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
    warn_of_ignored_keys(task);
    return std::move(problem_);
  }

 private:
  /// A file that names no task, or is run with another, may hold the keys of several.
  void warn_of_ignored_keys(const Task& task) {
    const std::optional<JsonValue> named = file_.find("task");
    if (!named || &task_named(named->text()) != &task) {
      return;
    }
    for (const std::string_view key :
         {"targets", "other", "eliminate", "lowest", "radical", "cofactors", "homogenizer",
          "domain", "objective", "map", "distance", "nonzero"}) {
      if (const std::optional<JsonValue> value = file_.find(key); value && !task.takes(key)) {
        problem_.warnings.push_back(fmt::format(R"({}: the task "{}" ignores the key "{}")",
                                                value->place(), problem_.task, key));
      }
    }
  }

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
      const bool is_result =
          file_.find("basis") && task.gives_basis && (task.key.empty() || !file_.find(task.key));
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
    problem_.eliminated.resize(problem_.ring.size());
    for (const JsonValue& item : file_.at("eliminate").items("a list of variables")) {
      const std::string_view name = item.string("a name in quotes");
      problem_.eliminated[at_place(item, [&] { return problem_.ring.place_of(name); })] = true;
    }
    at_place(file_.at("eliminate"), [&] { return problem_.ring.without(problem_.eliminated); });
  }

  void read_map() {
    if (const std::optional<JsonValue> polynomials = file_.find("polynomials")) {
      polynomials->fail(R"("map" takes the place of "polynomials")");
    }
    if (!problem_.ring.order.rows.empty() || !problem_.ring.order.blocks.empty()) {
      file_.at("map").fail("the equations of a map's image take the order grevlex, lex or grlex");
    }
    for (const JsonValue::Member& member :
         file_.at("map").members(R"(an object such as {"x": "t^2", "y": "1/t"})")) {
      problem_.coordinates.push_back(declare(member.key));
      problem_.map.push_back(read_polynomial(member.value, *parser_, problem_.ring, true));
    }
    if (problem_.map.empty()) {
      file_.at("map").fail("at least one coordinate is needed");
    }
  }

  void read_distance() {
    const JsonValue value = file_.at("distance");
    problem_.distance = read_polynomial(value, *parser_, problem_.ring);
    at_place(value,
             [&] { check_offset(problem_.polynomials, problem_.distance, problem_.ring.size()); });
  }

  void read_nonzero() {
    for (const JsonValue& entry :
         file_.at("nonzero").items("a list of polynomials, or of lists of them")) {
      // A term list is told from a list of polynomials by its exponents.
      const auto is_term = [](const JsonValue& item) {
        const auto parts =
            item.kind() == JsonKind::array ? item.items("") : std::vector<JsonValue>();
        return !parts.empty() && parts[0].kind() != JsonKind::array;
      };
      const bool is_list =
          entry.kind() == JsonKind::array && std::ranges::none_of(entry.items(""), is_term);
      problem_.nonzero.push_back(
          is_list ? read_list(entry)
                  : algebra::Fractions{read_polynomial(entry, *parser_, problem_.ring)});
    }
  }

  void read_switches() {
    if (const std::optional<JsonValue> domain = file_.find("domain")) {
      constexpr auto words =
          std::to_array<Spellings>({"complex", "real", "rational", "integer", "none"});
      const std::string_view word =
          at_place(*domain, [&] { return known_word(domain->text(), words, "domain"); });
      problem_.points =
          static_cast<algebra::Points>(std::ranges::find(words, word) - words.begin());
      at_place(*domain, [&] { check_points(problem_.points, problem_.ring.domain); });
    }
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

algebra::Variable Ring::place_of(std::string_view name) const {
  const auto found = std::ranges::find(variables, trim(name));
  if (found == variables.end()) {
    throw InputError(in_quotes(name) + " is not one of the variables");
  }
  return static_cast<algebra::Variable>(found - variables.begin());
}

Ring Ring::without(const std::vector<bool>& dropped) const {
  if (dropped == std::vector(variables.size(), true)) {
    throw InputError("at least one variable must be left");
  }
  return {algebra::without_flagged(variables, dropped), parameters, domain, order.without(dropped)};
}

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
  if (!task.key.empty()) {
    throw InputError(
        fmt::format(R"(the task "{}" needs a JSON file with the key "{}")", task.name(), task.key));
  }
  Problem problem = read_msolve_problem(text, overrides, workers);
  problem.task = task.name();
  check_domain(problem.task, problem.ring.domain);
  return problem;
}

}  // namespace escalier::io
