#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

#include "escalier/errors.hpp"
#include "io/text/json_document.hpp"

namespace escalier::io {

/// A word and its synonyms, in lower case and separated by spaces. The first word is the proper
/// name.
using Spellings = std::string_view;

/// The proper name of the word, if it is one of these.
std::optional<std::string_view> find_word(std::string_view word, std::span<const Spellings> words);

/// As `find_word`, but throws an InputError that offers the nearest. `what` is "key", "order", ...
std::string_view known_word(std::string_view word, std::span<const Spellings> words,
                            std::string_view what);

/// Runs `read`, and gives any InputError from it the place of `value`.
template <class Read>
auto at_place(const JsonValue& value, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    value.fail(error.what());
  }
}

/// A JSON object whose keys are all known and none repeated, by their proper names.
class KeyedObject {
 public:
  KeyedObject(const JsonValue& object, std::span<const Spellings> keys, std::string_view expected);

  /// A null counts as absent.
  [[nodiscard]] std::optional<JsonValue> find(std::string_view key) const;
  [[nodiscard]] JsonValue at(std::string_view key) const;
  [[nodiscard]] const std::map<std::string_view, JsonValue>& values() const { return values_; }

 private:
  JsonValue object_;
  std::map<std::string_view, JsonValue> values_;
};

}  // namespace escalier::io
