#include "io/text/json_document.hpp"

#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>

#include "escalier/errors.hpp"
#include "io/text/text.hpp"

namespace escalier::io {
namespace {

/// The parser refuses a number that its floating type cannot hold, so give it the widest.
using Json = nlohmann::basic_json<std::map, std::vector, std::string, bool, std::int64_t,
                                  std::uint64_t, long double>;

constexpr std::size_t most_nesting = 64;

/// The text with its long strings emptied, where they hold nothing to check or to unescape. The
/// parser would spend a second on 50 MB of them. Empty if there are none.
std::string outline_of(std::string_view text) {
  constexpr std::size_t long_string = 256;
  std::string outline;
  std::size_t copied = 0;
  for (std::size_t open = 0; (open = text.find('"', open)) != std::string_view::npos;) {
    const std::size_t close = closing_quote(text, open);
    const std::string_view content = text.substr(open + 1, close - open - 1);
    unsigned char is_special = 0;
    for (const char byte : content) {
      is_special |= static_cast<signed char>(byte) < ' ' || byte == '\\' ? 1 : 0;
    }
    if (content.size() >= long_string && is_special == 0) {
      outline += text.substr(copied, open + 1 - copied);
      copied = close;
    }
    open = close + 1;
  }
  return copied == 0 ? "" : outline.append(text.substr(copied));
}

}  // namespace

std::size_t closing_quote(std::string_view text, std::size_t open) {
  for (std::size_t quote = open; (quote = text.find('"', quote + 1)) != std::string_view::npos;) {
    if ((quote - text.find_last_not_of('\\', quote - 1)) % 2 == 1) {
      return quote;
    }
  }
  return text.size();
}

/// Receives the parser's events, and follows it through the text to learn their places.
class JsonDocument::Builder {
 public:
  Builder(JsonDocument& document, const kernels::Workers& workers)
      : document_(document), text_(document.text_), workers_(workers) {}

  bool null() { return add_word(JsonKind::null); }
  bool boolean(bool /*value*/) { return add_word(JsonKind::boolean); }
  bool number_integer(std::int64_t /*value*/) { return add_word(JsonKind::number); }
  bool number_unsigned(std::uint64_t /*value*/) { return add_word(JsonKind::number); }
  bool number_float(long double /*value*/, const std::string& /*spelling*/) {
    return add_word(JsonKind::number);
  }
  static bool binary(const Json::binary_t& /*value*/) { return false; }
  bool key(const std::string& value) { return string(value); }
  bool start_object(std::size_t /*size*/) { return open(JsonKind::object); }
  bool start_array(std::size_t /*size*/) { return open(JsonKind::array); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool string(const std::string& value) {
    Node& node = add(JsonKind::string);
    const std::size_t close = closing_quote(text_, cursor_);
    const std::string_view written = text_.substr(cursor_ + 1, close - cursor_ - 1);
    node.is_escaped = written.find('\\') != std::string_view::npos;
    node.first =
        static_cast<std::uint32_t>(node.is_escaped ? document_.strings_.size() : cursor_ + 1);
    node.length = static_cast<std::uint32_t>(node.is_escaped ? value.size() : written.size());
    if (node.is_escaped) {
      document_.strings_ += value;
    }
    cursor_ = close + 1;
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const Json::exception& error) {
    constexpr int number_overflow = 406;
    std::string cause = error.what();
    if (error.id == number_overflow) {
      cause = "a number this large must be written in quotes";
    } else if (const std::size_t dash = cause.find(" - "); dash != std::string::npos) {
      cause = cause.substr(dash + 3, cause.find("; last read") - dash - 3);
    }
    const std::size_t offset =
        std::min(text_.size(), position - std::min<std::size_t>(position, 1));
    throw InputError(fmt::format("{}: not valid JSON: {}{}", line_and_column(text_, offset), cause,
                                 caret_lines(text_, offset)));
  }

 private:
  void skip_separators() { cursor_ = text_.find_first_not_of(" \t\r\n,:", cursor_); }

  Node& add(JsonKind kind) {
    if (document_.nodes_.size() % 4096 == 0) {
      workers_.poll();
    }
    skip_separators();
    document_.nodes_.push_back({static_cast<std::uint32_t>(cursor_), 0, 0, kind});
    return document_.nodes_.back();
  }

  bool add_word(JsonKind kind) {
    Node& node = add(kind);
    cursor_ = std::min(text_.size(), text_.find_first_of(" \t\r\n,]}", cursor_));
    node.length = static_cast<std::uint32_t>(cursor_ - node.offset);
    return true;
  }

  bool open(JsonKind kind) {
    open_.push_back(document_.nodes_.size());
    add(kind);
    if (open_.size() > most_nesting) {
      throw LimitError(fmt::format("{}: JSON nesting passed the limit of {} levels",
                                   line_and_column(text_, cursor_), most_nesting));
    }
    ++cursor_;
    return true;
  }

  bool close() {
    document_.nodes_[open_.back()].first = static_cast<std::uint32_t>(document_.nodes_.size());
    open_.pop_back();
    skip_separators();
    ++cursor_;
    return true;
  }

  JsonDocument& document_;
  std::string_view text_;
  const kernels::Workers& workers_;
  std::size_t cursor_ = 0;
  std::vector<std::size_t> open_;
};

JsonDocument::JsonDocument(std::string_view text, const kernels::Workers& workers) : text_(text) {
  Builder builder(*this, workers);
  // Only the text itself gives a fault its right place.
  const std::string outline = outline_of(text);
  Json::sax_parse(!outline.empty() && Json::accept(outline) ? std::string_view(outline) : text,
                  &builder);
}

JsonValue JsonDocument::root() const { return {this, 0}; }

std::string_view JsonValue::text() const {
  return kind() == JsonKind::string ? (node().is_escaped ? document_->strings_ : document_->text_)
                                          .substr(node().first, node().length)
                                    : document_->text_.substr(node().offset, node().length);
}

std::uint32_t JsonValue::end() const {
  return kind() >= JsonKind::array ? node().first : index_ + 1;
}

std::vector<JsonValue> JsonValue::children() const {
  std::vector<JsonValue> all;
  for (std::uint32_t index = index_ + 1; index < end(); index = all.back().end()) {
    all.push_back({document_, index});
  }
  return all;
}

void JsonValue::expect(JsonKind wanted, std::string_view expected) const {
  if (kind() != wanted) {
    fail(fmt::format("expected {}", expected));
  }
}

std::string_view JsonValue::string(std::string_view expected) const {
  expect(JsonKind::string, expected);
  return text();
}

bool JsonValue::boolean() const {
  const std::string word = folded(text());
  if (word != "true" && word != "false") {
    fail("expected true or false");
  }
  return word == "true";
}

std::int64_t JsonValue::integer(std::int64_t least, std::int64_t most) const {
  std::string_view digits = trim(text());
  if (const std::size_t point = digits.find('.');
      point != std::string_view::npos && kind() == JsonKind::number &&
      digits.find_first_not_of('0', point + 1) == std::string_view::npos) {
    digits = digits.substr(0, point);
  }
  std::int64_t value = 0;
  const auto [stop, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || stop != digits.data() + digits.size() || value < least ||
      value > most) {
    fail(fmt::format("expected a whole number from {} to {}", least, most));
  }
  return value;
}

std::vector<JsonValue> JsonValue::items(std::string_view expected) const {
  expect(JsonKind::array, expected);
  return children();
}

std::vector<JsonValue::Member> JsonValue::members(std::string_view expected) const {
  expect(JsonKind::object, expected);
  const std::vector<JsonValue> all = children();
  std::vector<Member> pairs;
  for (std::size_t i = 0; i < all.size(); i += 2) {
    pairs.push_back({all[i], all[i + 1]});
  }
  return pairs;
}

std::string JsonValue::place() const {
  std::string path;
  for (JsonValue outer = document_->root(); outer.index_ != index_;) {
    const std::vector<JsonValue> all = outer.children();
    const std::size_t position =
        std::ranges::upper_bound(all, index_, {}, &JsonValue::index_) - all.begin() - 1;
    if (outer.kind() == JsonKind::array) {
      path += fmt::format("[{}]", position);
    } else if (position % 2 == 1) {
      const std::string key = in_quotes(all[position - 1].text());
      path += (path.empty() ? "" : ".") + key.substr(1, key.size() - 2);
    }
    outer = all[position];
  }
  return line_and_column(document_->text_, node().offset) + (path.empty() ? "" : ", " + path);
}

void JsonValue::fail(std::string_view cause) const {
  throw InputError(
      fmt::format("{}: {}{}", place(), cause, caret_lines(document_->text_, node().offset)));
}

}  // namespace escalier::io
