#include "io/problem.hpp"

#include <fmt/core.h>

#include <array>

#include "io/keyed_object.hpp"
#include "io/msolve_reader.hpp"
#include "io/polynomial_reader.hpp"
#include "io/ring_reader.hpp"
#include "io/text.hpp"

namespace escalier::io {
namespace {

constexpr std::array<Spellings, 12> keys = {"variables vars",
                                            "polynomials polys equations generators",
                                            "field characteristic",
                                            "order ordering",
                                            "task",
                                            "name",
                                            "comment",
                                            "$schema",
                                            "format_version",
                                            "certainty",
                                            "stats",
                                            "basis"};
constexpr std::array<Spellings, 1> tasks = {"basis groebner gb"};

Ring read_ring(const KeyedObject& file, const Overrides& overrides) {
  Ring ring;
  Declarations declarations;
  for (const JsonValue& item :
       file.at("variables").items(R"(a list of names such as ["x", "y"])")) {
    const std::string_view name = item.string("a name in quotes");
    ring.variables.push_back(at_place(item, [&] { return declarations.add(name); }));
  }
  if (ring.variables.empty()) {
    file.at("variables").fail("at least one variable is needed");
  }
  if (const std::optional<JsonValue> field = file.find("field")) {
    ring.characteristic = at_place(*field, [&] { return read_field(field->text()); });
  }
  const auto variables = static_cast<algebra::Variable>(ring.variables.size());
  const std::optional<JsonValue> order = file.find("order");
  ring.order = order ? read_order(*order, variables) : read_order("grevlex", variables);
  apply_overrides(overrides, ring);
  return ring;
}

Problem read_json_problem(std::string_view text, const Overrides& overrides,
                          const kernels::Workers& workers) {
  const JsonDocument document(text, workers);
  const KeyedObject file(document.root(), keys,
                         R"(an object such as {"variables": [...], "polynomials": [...]})");
  if (const std::optional<JsonValue> version = file.find("format_version");
      version && version->text() != "1") {
    version->fail("this release reads format version 1 only");
  }
  if (const std::optional<JsonValue> task = file.find("task")) {
    at_place(*task, [&] { return known_word(task->text(), tasks, "task"); });
  }
  Problem problem{read_ring(file, overrides), {}};
  const Ring& ring = problem.ring;
  if (file.find("basis") && file.find("polynomials")) {
    file.at("basis").fail(R"("basis" stands for "polynomials", so give only one of them)");
  }
  PolynomialParser parser(ring.variables, {{ring.characteristic}, ring.order.order, workers},
                          text.size());
  for (const JsonValue& item :
       file.at(file.find("basis") ? "basis" : "polynomials").items("a list of polynomials")) {
    problem.polynomials.push_back(
        read_quotient(item, parser, ring.order.order.variables()).numerator);
  }
  return problem;
}

}  // namespace

Problem read_problem(std::string bytes, const Overrides& overrides,
                     const kernels::Workers& workers) {
  if (overrides.task) {
    known_word(*overrides.task, tasks, "task");
  }
  const std::string text = decode(std::move(bytes));
  const std::string_view content = trim(text);
  if (content.empty()) {
    throw InputError("the file is empty");
  }
  return content[0] == '{' || content[0] == '[' ? read_json_problem(text, overrides, workers)
                                                : read_msolve_problem(text, overrides, workers);
}

}  // namespace escalier::io
