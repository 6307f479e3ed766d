#include "io/text/keyed_object.hpp"

#include <fmt/format.h>

#include "io/text/text.hpp"

namespace escalier::io {
namespace {

std::string_view proper_name(Spellings spellings) {
  return spellings.substr(0, spellings.find(' '));
}

}  // namespace

std::optional<std::string_view> find_word(std::string_view word, std::span<const Spellings> words) {
  const std::string wanted = folded(word);
  for (const Spellings spellings : words) {
    for (std::string_view rest = spellings; !rest.empty();) {
      if (proper_name(rest) == wanted) {
        return proper_name(spellings);
      }
      rest.remove_prefix(std::min(rest.size(), proper_name(rest).size() + 1));
    }
  }
  return std::nullopt;
}

std::string_view known_word(std::string_view word, std::span<const Spellings> words,
                            std::string_view what) {
  if (const std::optional<std::string_view> name = find_word(word, words)) {
    return *name;
  }
  const Spellings nearest = std::ranges::min(words, {}, [&](Spellings spellings) {
    return edit_distance(folded(word), proper_name(spellings));
  });
  throw InputError(fmt::format("unknown {} {}; the nearest valid one is \"{}\"", what,
                               in_quotes(word), proper_name(nearest)));
}

KeyedObject::KeyedObject(const JsonValue& object, std::span<const Spellings> keys,
                         std::string_view expected)
    : object_(object) {
  for (const JsonValue::Member& member : object.members(expected)) {
    const std::string_view name =
        at_place(member.key, [&] { return known_word(member.key.text(), keys, "key"); });
    if (!values_.emplace(name, member.value).second) {
      member.key.fail(fmt::format("the key \"{}\" is given twice", name));
    }
  }
  std::erase_if(values_, [](const auto& entry) { return entry.second.kind() == JsonKind::null; });
}

std::optional<JsonValue> KeyedObject::find(std::string_view key) const {
  const auto found = values_.find(key);
  return found == values_.end() ? std::nullopt : std::optional(found->second);
}

JsonValue KeyedObject::at(std::string_view key) const {
  const auto found = values_.find(key);
  if (found == values_.end()) {
    object_.fail(fmt::format("the key \"{}\" is missing", key));
  }
  return found->second;
}

}  // namespace escalier::io
