#include "io/reading/json_reader.hpp"

#include <fmt/core.h>

#include "io/reading/polynomial_reader.hpp"
#include "io/reading/ring_reader.hpp"

namespace escalier::io {
namespace {

std::vector<Spellings> known_keys(const Signatures& tasks) {
  std::vector<Spellings> keys{"variables vars",
                              "polynomials polys equations generators",
                              "field characteristic",
                              "parameters params",
                              "order ordering",
                              "task",
                              "name",
                              "comment",
                              "$schema"};
  for (const AnyKey* key : all_keys(tasks)) {
    keys.push_back(key->name);
  }
  // Those of the results that hold a basis.
  keys.insert(keys.end(),
              {"format_version", "certainty", "proof", "stats", "warnings", "basis", "conditions"});
  for (const Signature* task : tasks) {
    keys.insert(keys.end(), task->result_keys.begin(), task->result_keys.end());
  }
  std::erase(keys, "");
  return keys;
}

class JsonReader {
 public:
  JsonReader(std::string_view text, const Signatures& tasks, const Overrides& overrides,
             const kernels::Workers& workers)
      : tasks_(tasks),
        document_(text, workers),
        file_(document_.root(), known_keys(tasks),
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
        Arithmetic(ring.coefficients.numbers(), ring.coefficients.flat(ring.order.order), workers),
        text.size());
  }

  Problem read() {
    if (task_->needs != nullptr && !file_.find(task_->needs->name)) {
      document_.root().fail(
          fmt::format(R"(the task "{}" needs the key "{}")", problem_.task, task_->needs->name));
    }
    read_polynomials();
    const std::vector<const AnyKey*> keys = all_keys(tasks_);
    for (const AnyKey* key : keys) {
      if (const std::optional<JsonValue> value = file_.find(key->name)) {
        read_key(*key, *value);
      }
    }
    for (const AnyKey* key : keys) {
      if (key->check != nullptr && problem_.arguments.contains(key->name)) {
        at_place(file_.at(key->name), [&] { key->check(problem_); });
      }
    }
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
      ring.coefficients = at_place(*field, [&] { return read_field(field->text()); });
    }
    const std::optional<JsonValue> order = file_.find("order");
    ring.order = order ? read_order(*order, ring.size()) : read_order("grevlex", ring.size());
    apply_overrides(overrides, ring);
    if (const std::optional<JsonValue> parameters = file_.find("parameters")) {
      ring.parameters = declare_all(*parameters);
      ring.coefficients = at_place(
          *parameters, [&] { return ring.coefficients.with_parameters(ring.parameters.size()); });
    }
  }

  void read_task(const Overrides& overrides) {
    if (const std::optional<JsonValue> value = file_.find("task")) {
      named_ = at_place(*value, [&] { return &signature_named(value->text(), tasks_); });
      // A result stands for its basis, whichever task gave that.
      const bool is_result = file_.find("basis") && named_->gives_basis &&
                             (named_->needs == nullptr || !file_.find(named_->needs->name));
      problem_.task = is_result ? "basis" : named_->name();
    }
    task_ = &signature_named(overrides.task.value_or(problem_.task), tasks_);
    problem_.task = task_->name();
    task_->check_ring(problem_.ring.coefficients);
  }

  void read_polynomials() {
    const std::string_view key = file_.find("basis") ? "basis" : "polynomials";
    if (task_->polynomials == Signature::Polynomials::refused) {
      if (const std::optional<JsonValue> polynomials = file_.find("polynomials")) {
        polynomials->fail(
            fmt::format(R"("{}" takes the place of "polynomials")", task_->needs->name));
      }
    } else if (task_->polynomials == Signature::Polynomials::needed || file_.find(key)) {
      read_into(problem_.polynomials, file_.at(key));
    }
  }

  void read_key(const AnyKey& key, const JsonValue& value) {
    // A file that names no task, or is run with another, may hold the keys of several.
    if (task_ == named_ && !task_->takes(key)) {
      problem_.warnings.push_back(fmt::format(R"({}: the task "{}" ignores the key "{}")",
                                              value.place(), problem_.task, key.name));
    }
    // Switches and words cost nothing to read, so a slip in one is reported whatever the task.
    Argument argument = key.blank();
    if (std::holds_alternative<Choice>(argument)) {
      const std::string_view word =
          at_place(value, [&] { return known_word(value.text(), key.words, key.name); });
      argument = static_cast<Choice>(std::ranges::find(key.words, word) - key.words.begin());
    } else if (task_->takes(key) || std::holds_alternative<bool>(argument)) {
      std::visit(
          [&](auto& out) {
            if constexpr (!std::is_same_v<decltype(out), Choice&>) {
              read_into(out, value);
            }
          },
          argument);
    } else {
      return;
    }
    problem_.arguments.emplace(key.name, std::move(argument));
  }

  void read_into(algebra::Fraction& out, const JsonValue& value) {
    out = read_polynomial(value, *parser_, problem_.ring);
  }

  void read_into(algebra::Fractions& out, const JsonValue& list) {
    for (const JsonValue& item : list.items("a list of polynomials")) {
      read_into(out.emplace_back(), item);
    }
  }

  void read_into(Conditions& out, const JsonValue& list) {
    // A term list is told from a list of polynomials by its exponents.
    const auto is_term = [](const JsonValue& item) {
      const auto parts = item.kind() == JsonKind::array ? item.items("") : std::vector<JsonValue>();
      return !parts.empty() && parts[0].kind() != JsonKind::array;
    };
    for (const JsonValue& entry : list.items("a list of polynomials, or of lists of them")) {
      if (entry.kind() == JsonKind::array && std::ranges::none_of(entry.items(""), is_term)) {
        read_into(out.emplace_back(), entry);
      } else {
        read_into(out.emplace_back(1)[0], entry);
      }
    }
  }

  void read_into(RationalMap& out, const JsonValue& object) {
    const Ring& ring = problem_.ring;
    if (!ring.order.rows.empty() || !ring.order.blocks.empty()) {
      object.fail("the equations of a map's image take the order grevlex, lex or grlex");
    }
    out.target = {{}, ring.parameters, ring.coefficients, {}};
    for (const JsonValue::Member& member :
         object.members(R"(an object such as {"x": "t^2", "y": "1/t"})")) {
      out.target.variables.push_back(declare(member.key));
      out.functions.push_back(read_polynomial(member.value, *parser_, ring, true));
    }
    if (out.functions.empty()) {
      object.fail("at least one coordinate is needed");
    }
    out.target.order = NamedOrder::make(ring.order.name, out.target.size());
  }

  void read_into(VariableSet& out, const JsonValue& list) const {
    out.resize(problem_.ring.size());
    for (const JsonValue& item : list.items("a list of variables")) {
      const std::string_view name = item.string("a name in quotes");
      out[at_place(item, [&] { return problem_.ring.place_of(name); })] = true;
    }
  }

  void read_into(std::string& out, const JsonValue& value) { out = declare(value); }

  /// A result may hold, under a switch's name, the list that the switch asked for.
  void read_into(bool& out, const JsonValue& value) const {
    out = !(value.kind() == JsonKind::array && file_.find("basis")) && value.boolean();
  }

  const Signatures& tasks_;
  JsonDocument document_;
  KeyedObject file_;
  const Signature* named_ = nullptr;  ///< By the file.
  const Signature* task_ = nullptr;
  Declarations declarations_;
  Problem problem_;
  std::optional<PolynomialParser> parser_;
};

}  // namespace

Problem read_json_problem(std::string_view text, const Signatures& tasks,
                          const Overrides& overrides, const kernels::Workers& workers) {
  return JsonReader(text, tasks, overrides, workers).read();
}

}  // namespace escalier::io
