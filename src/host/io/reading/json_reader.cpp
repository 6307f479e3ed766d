#include "io/reading/json_reader.hpp"

#include <fmt/format.h>

#include "io/reading/family_reader.hpp"
#include "io/reading/ring_reader.hpp"
#include "io/text/text.hpp"

namespace escalier::io {
namespace {

std::vector<Spellings> known_keys(const Signatures& tasks) {
  std::vector<Spellings> keys{"variables vars",
                              "polynomials polys equations generators",
                              "field characteristic",
                              "parameters params",
                              "extension",
                              "order ordering",
                              "task",
                              "name",
                              "comment",
                              "$schema"};
  for (const AnyKey* key : all_keys(tasks)) {
    keys.push_back(key->name);
  }
  // Those of the results that hold a basis.
  keys.insert(keys.end(), {"format_version", "certainty", "proof", "stats", "warnings", "basis",
                           "conditions", "complete"});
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
    read_task(overrides);
    const Dialect dialect = read_ring(overrides, workers);
    task_->check_ring(problem_.ring.coefficients);
    parser_.emplace(problem_.ring, workers, text.size(), dialect);
    if (task_->takes(instances_key) && !find_vectors() &&
        (overrides.family || file_.find("instances") || file_.find("relations"))) {
      problem_.circuit = std::make_shared<const algebra::Circuit>(
          read_circuit(file_.at("polynomials"), problem_.ring, *parser_, text.size(), dialect));
    }
  }

  Problem read() {
    require_needed_key();
    const std::optional<JsonValue> vectors = find_vectors();
    vectors ? read_module(*vectors) : read_polynomials();
    const std::vector<const AnyKey*> keys = all_keys(tasks_);
    for (const AnyKey* key : keys) {
      if (const std::optional<JsonValue> value = file_.find(key->name);
          value && !problem_.arguments.contains(key->name)) {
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
  void require_needed_key() const {
    if (task_->needs != nullptr && !file_.find(task_->needs->name)) {
      document_.root().fail(
          fmt::format(R"(the task "{}" needs the key "{}")", problem_.task, task_->needs->name));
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

  /// Shows the survey every string in a value.
  static void walk(const JsonValue& value, Survey& survey) {
    if (value.kind() == JsonKind::string) {
      survey.add(value.text());
    } else if (value.kind() == JsonKind::array) {
      for (const JsonValue& item : value.items("")) {
        walk(item, survey);
      }
    } else if (value.kind() == JsonKind::object) {
      for (const JsonValue::Member& member : value.members("")) {
        walk(member.value, survey);
      }
    }
  }

  [[nodiscard]] std::vector<JsonValue> values_with_polynomials() const {
    std::vector<std::optional<JsonValue>> found{file_.find("polynomials"), file_.find("basis"),
                                                file_.find("vectors")};
    for (const AnyKey* key : task_->keys()) {
      const Argument blank = key->blank();
      if (std::holds_alternative<algebra::Fractions>(blank) ||
          std::holds_alternative<Fraction>(blank) || std::holds_alternative<Conditions>(blank) ||
          std::holds_alternative<RationalMap>(blank) || std::holds_alternative<Point>(blank)) {
        found.push_back(file_.find(key->name));
      }
    }
    std::vector<JsonValue> values;
    for (const std::optional<JsonValue>& value : found) {
      if (value) {
        values.push_back(*value);
      }
    }
    return values;
  }

  void read_coefficients(const Overrides& overrides) {
    Ring& ring = problem_.ring;
    const std::optional<JsonValue> extension = file_.find("extension");
    std::size_t degree = 0;
    if (const std::optional<JsonValue> field = file_.find("field")) {
      at_place(*field,
               [&] { read_field_into(ring, field->text(), extension ? &degree : nullptr); });
    }
    degree = overrides.field ? 0 : degree;
    override_field(overrides, ring, extension ? &degree : nullptr);
    if (extension) {
      for (const JsonValue::Member& member :
           extension->members(R"(an object such as {"t": "t^3 - 2"})")) {
        const std::string name = declare(member.key);
        const std::string_view minimal = member.value.string("a polynomial in that name");
        at_place(member.value, [&] { adjoin_root(ring, name, minimal); });
      }
      if (degree != 0 && degree != ring.coefficients.degree()) {
        extension->fail(fmt::format("the field needs an extension of degree {}", degree));
      }
    }
    if (const std::optional<JsonValue> parameters = file_.find("parameters")) {
      ring.parameters = declare_all(*parameters);
      ring.coefficients = at_place(
          *parameters, [&] { return ring.coefficients.with_parameters(ring.parameters.size()); });
    }
  }

  Dialect read_ring(const Overrides& overrides, const kernels::Workers& workers) {
    Ring& ring = problem_.ring;
    const Dialect dialect{.infers = !file_.find("variables")};
    if (!dialect.infers) {
      ring.variables = declare_all(file_.at("variables"));
    }
    read_coefficients(overrides);
    if (dialect.infers && task_->needs != nullptr &&
        std::holds_alternative<IntegerRows>(task_->needs->blank())) {
      IntegerRows matrix;
      require_needed_key();
      read_into(matrix, file_.at(task_->needs->name));
      while (ring.size() < matrix[0].size()) {
        ring.variables.push_back(declarations_.add(fmt::format("x{}", ring.size() + 1)));
      }
    }
    Survey survey(ring.known_names(), dialect, workers);
    for (const JsonValue& value : values_with_polynomials()) {
      walk(value, survey);
    }
    complete_ring(ring, survey);
    problem_.warnings = survey.warnings();
    for (const std::string& name : survey.variables()) {
      declarations_.add(name);
    }
    const std::optional<JsonValue> order = file_.find("order");
    if (ring.variables.empty()) {
      file_.find("variables")
          .value_or(document_.root())
          .fail(R"(at least one name is needed under "variables", or in the polynomials)");
    }
    ring.order = order ? read_order(*order, ring.size()) : read_order("grevlex", ring.size());
    override_order(overrides, ring);
    at_place(file_.find("field").value_or(document_.root()),
             [&] { place_coefficient_variable(ring); });
    return dialect;
  }

  void read_task(const Overrides& overrides) {
    if (const std::optional<JsonValue> value = file_.find("task")) {
      named_ = at_place(*value, [&] { return &signature_named(value->text(), tasks_); });
      // A result stands for its basis, whichever task gave that.
      const bool is_result = file_.find("basis") && named_->gives_basis &&
                             (named_->needs == nullptr || !file_.find(named_->needs->name));
      problem_.task = is_result ? "basis" : named_->name();
    }
    if (named_ == nullptr && file_.find("instances")) {
      problem_.task = "solve";
    }
    task_ = &signature_named(overrides.task.value_or(problem_.task), tasks_);
    problem_.task = task_->name();
  }

  /// A result's basis is of vectors if it has a module's order.
  [[nodiscard]] std::optional<JsonValue> find_vectors() const {
    return file_.find(file_.find("basis") && file_.find("module_order") ? "basis" : "vectors");
  }

  void read_module(const JsonValue& vectors) {
    using Modules = Signature::Modules;
    if (task_->modules == Modules::refused) {
      vectors.fail(
          fmt::format(R"(the task "{}" takes "polynomials", and no vectors)", problem_.task));
    }
    if (file_.find("polynomials")) {
      vectors.fail(R"("vectors" take the place of "polynomials", so give only one of them)");
    }
    if (const std::optional<JsonValue> shifts = file_.find("shifts")) {
      read_into(shifts_, *shifts);
    }
    Vectors generators;
    read_into(generators, vectors);
    if (shifts_.empty()) {
      vectors.fail(R"(with no vector, "shifts" must tell the number of components)");
    }
    problem_.arguments.emplace(vectors_key.name, std::move(generators));
    problem_.arguments.emplace(shifts_key.name, shifts_);
    if (task_->needs == nullptr ||
        !std::holds_alternative<algebra::Fractions>(task_->needs->blank())) {
      return;
    }
    const JsonValue list = file_.at(task_->needs->name);
    const bool has_lists = std::ranges::any_of(
        list.items("a list"), [](const JsonValue& item) { return item.kind() == JsonKind::array; });
    if (has_lists && task_->modules == Modules::with_an_ideal) {
      list.fail("this must be an ideal: a list of polynomials, as text");
    }
    if (has_lists || task_->modules == Modules::with_vectors) {
      read_into(std::get<Vectors>(problem_.arguments[task_->needs->name] = Vectors()), list);
    }
  }

  void read_polynomials() {
    for (const std::string_view name : {shifts_key.name, module_order_key.name}) {
      if (file_.find(name)) {
        file_.at(name).fail(R"(this key needs "vectors" in place of "polynomials")");
      }
    }
    const std::string_view key = file_.find("basis") ? "basis" : "polynomials";
    if (task_->polynomials == Signature::Polynomials::refused) {
      if (const std::optional<JsonValue> polynomials = file_.find("polynomials")) {
        polynomials->fail(
            fmt::format(R"("{}" takes the place of "polynomials")", task_->needs->name));
      }
    } else if (!problem_.circuit &&
               (task_->polynomials == Signature::Polynomials::needed || file_.find(key))) {
      const std::vector<JsonValue> items = file_.at(key).items("a list of polynomials");
      std::vector<std::string_view> texts;
      for (const JsonValue& item : items) {
        if (item.kind() == JsonKind::string) {
          texts.push_back(item.text());
        }
      }
      parser_->parse_ahead(texts);
      for (const JsonValue& item : items) {
        add_polynomial(item, *parser_, task_->takes_relations, problem_);
      }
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
      argument = at_place(value, [&] { return key.choice_of(value.text()); });
    } else if (auto* list = std::get_if<algebra::Fractions>(&argument);
               list != nullptr && &key == task_->needs && task_->takes_relations) {
      for (const JsonValue& item : value.items("a list of statements")) {
        problem_.claims.push_back(
            {read_statement(item, *parser_, problem_.ring), std::string(trim(item.text()))});
        list->push_back(problem_.claims.back().equation.value_or(Fraction()));
      }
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
    out = read_polynomial(value, *parser_, problem_.ring,
                          task_->takes_relations ? &problem_.nonzero : nullptr);
  }

  void read_into(algebra::Fractions& out, const JsonValue& list) {
    for (const JsonValue& item : list.items("a list of polynomials")) {
      out.push_back(read_polynomial(item, *parser_, problem_.ring));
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
        out.push_back({read_polynomial(entry, *parser_, problem_.ring)});
      }
    }
  }

  void read_into(RationalMap& out, const JsonValue& object) {
    const Ring& ring = problem_.ring;
    if (!ring.order.rows.empty() || !ring.order.blocks.empty()) {
      object.fail("the equations of a map's image take the order grevlex, lex or grlex");
    }
    out.target = ring.with_variables({}, {});
    algebra::Polynomials divisors;
    for (const JsonValue::Member& member :
         object.members(R"(an object such as {"x": "t^2", "y": "1/t"})")) {
      out.target.variables.push_back(declare(member.key));
      out.functions.push_back(read_polynomial(member.value, *parser_, ring, &divisors));
    }
    if (out.functions.empty()) {
      object.fail("at least one coordinate is needed");
    }
    out.target.order = NamedOrder::make(ring.order.name, out.target.size());
  }

  void read_into(Point& out, const JsonValue& value) {
    out = read_point(value, *parser_, problem_.ring);
  }

  void read_into(VariableSet& out, const JsonValue& list) const {
    out.resize(problem_.ring.size());
    for (const JsonValue& item : list.items("a list of variables")) {
      const std::string_view name = item.string("a name in quotes");
      out[at_place(item, [&] { return problem_.ring.place_of(name); })] = true;
    }
  }

  static void read_into(IntegerRows& out, const JsonValue& list) {
    constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();
    for (const JsonValue& row :
         list.items("a list of rows, such as [[3, 2, 1, 0], [0, 1, 2, 3]]")) {
      out.emplace_back();
      for (const JsonValue& item : row.items("a row of whole numbers")) {
        out.back().emplace_back(item.integer(-most, most));
      }
      if (out.back().size() != out[0].size()) {
        row.fail(fmt::format("expected {} numbers, as in the first row, but there are {}",
                             out[0].size(), out.back().size()));
      }
    }
    if (out.empty() || out[0].empty()) {
      list.fail("the matrix needs at least one row and one column");
    }
  }

  /// Without shifts, the first vector tells the number of components.
  void read_into(Vectors& out, const JsonValue& list) {
    for (const JsonValue& vector :
         list.items(R"(a list of vectors, such as [["x", "y"], ["0", "1"]])")) {
      const std::size_t length = vector.items("a vector: a list of polynomials").size();
      if (length == 0 || (!shifts_.empty() && length != shifts_.size())) {
        vector.fail(fmt::format(
            "expected {}, but there are {}",
            shifts_.empty()
                ? "at least one entry"
                : fmt::format("{} entries, as in {}", shifts_.size(),
                              file_.find("shifts") ? R"("shifts")" : "the first vector"),
            length));
      }
      shifts_.resize(length);
      read_into(out.rows.emplace_back(), vector);
    }
  }

  void read_into(Instances& out, const JsonValue& list) {
    out = read_instances(list, problem_.ring, *parser_);
  }

  static void read_into(Degrees& out, const JsonValue& list) {
    for (const JsonValue& item : list.items("a list of whole numbers")) {
      out.push_back(item.integer(-most_shift, most_shift));
    }
    if (out.empty()) {
      list.fail("at least one number is needed");
    }
  }

  static void read_into(Bound& out, const JsonValue& value) {
    out = value.integer(-most_shift, most_shift);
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
  Degrees shifts_;
  std::optional<PolynomialParser> parser_;
};

}  // namespace

void relax_json(std::string& text) {
  std::size_t comma = std::string::npos;
  char last = '[';
  for (std::size_t next = 0; next < text.size(); ++next) {
    const std::string_view rest = std::string_view(text).substr(next);
    const std::size_t end = rest.starts_with("//") || rest[0] == '#'
                                ? std::min(rest.size(), rest.find('\n'))
                            : rest.starts_with("/*") && rest.find("*/", 2) != std::string_view::npos
                                ? rest.find("*/", 2) + 2
                                : 0;
    if (end > 0) {
      blank(text, rest.substr(0, end));
      next += end - 1;
    } else if (!is_space(rest[0])) {
      if ((rest[0] == ']' || rest[0] == '}') && comma != std::string::npos) {
        text[comma] = ' ';
      }
      comma =
          rest[0] == ',' && last != '[' && last != '{' && last != ',' ? next : std::string::npos;
      last = rest[0];
      next = last == '"' ? closing_quote(text, next) : next;
    }
  }
}

Problem read_json_problem(std::string_view text, const Signatures& tasks,
                          const Overrides& overrides, const kernels::Workers& workers) {
  return JsonReader(text, tasks, overrides, workers).read();
}

}  // namespace escalier::io
