// Prints the schema that it is given, with the tasks and their keys taken from their descriptions.
// `cmake --build build --target schema` writes that back.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>
#include <iostream>
#include <sstream>

#include "io/writing/sections.hpp"
#include "tasks/catalogue.hpp"

namespace {

using namespace escalier;

std::string type_of(const io::AnyKey& key) {
  constexpr std::array<std::string_view, std::variant_size_v<io::Argument> - 1> types{
      R"("$ref": "#/$defs/polynomials")",
      R"("$ref": "#/$defs/polynomial")",
      R"("$ref": "#/$defs/conditions")",
      R"("$ref": "#/$defs/map")",
      R"("$ref": "#/$defs/names")",
      R"("$ref": "#/$defs/name")",
      R"("type": "boolean")",
      R"("type": "array", "items": {"type": "array", "items": {"type": ["integer", "string"]}})",
      R"("$ref": "#/$defs/vectors")",
      R"("type": "array", "items": {"type": "integer"}, "minItems": 1)",
      R"("type": "integer")",
      R"("type": "array", "items": {"type": "array", "items": {"type": ["number", "string", "null"]}})",
      R"("anyOf": [{"$ref": "#/$defs/polynomials"}, {"$ref": "#/$defs/map"}])"};
  if (key.name == "targets" || key.name == "other") {
    return R"("anyOf": [{"$ref": "#/$defs/polynomials"}, {"$ref": "#/$defs/vectors"}])";
  }
  if (key.words.empty()) {
    return std::string(types.at(key.blank().index()));
  }
  return fmt::format(R"("default": "{}", "enum": {})", key.words[0],
                     io::json_strings({key.words.begin(), key.words.end()}));
}

std::string task_properties() {
  const io::Signatures all = tasks::catalogue();
  io::Texts names;
  for (const io::Signature* task : all) {
    names.push_back(task->name());
  }
  std::string text =
      fmt::format(R"(    "task": {{"default": "basis", "enum": {}}})", io::json_strings(names));
  for (const io::AnyKey* key : io::all_keys(all)) {
    io::Texts takers;
    for (const io::Signature* task : all) {
      if (task->takes(*key)) {
        takers.push_back(task->name());
      }
    }
    text += fmt::format(",\n    \"{}\": {{\"description\": \"{} For {}.\", {}}}", key->name,
                        key->meaning, fmt::join(takers, ", "), type_of(*key));
  }
  return text;
}

}  // namespace

int main(int count, char** words) {
  std::ostringstream content;
  content << std::ifstream(count == 2 ? words[1] : "").rdbuf();
  std::string schema = content.str();
  // They run from the key "task" to the end of the properties.
  const std::size_t begin = schema.find("    \"task\":");
  const std::size_t end = schema.find("\n  },", begin);
  if (end == std::string::npos) {
    std::cerr << "usage: escalier-schema problem.schema.json\n";
    return 2;
  }
  std::cout << schema.replace(begin, end - begin, task_properties());
}
