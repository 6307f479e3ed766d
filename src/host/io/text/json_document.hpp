#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/support/buffer.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::io {

enum class JsonKind : std::uint8_t { null, boolean, number, string, array, object };

class JsonValue;

/// The end of the string that opens at this offset; that of the text if it is never closed.
std::size_t closing_quote(std::string_view text, std::size_t open);

/// A parsed JSON text that knows where each value stands, and keeps numbers as they were written.
class JsonDocument {
 public:
  /// The text must outlive the document. Throws InputError if it is not JSON.
  JsonDocument(std::string_view text, const kernels::Workers& workers);

  [[nodiscard]] JsonValue root() const;

 private:
  friend class JsonValue;
  class Builder;

  /// In document order; a member is a string followed by its value.
  struct Node {
    std::uint32_t offset;
    std::uint32_t first;  ///< The start of a string's content; the index past a container's nodes.
    std::uint32_t length;
    JsonKind kind;
    bool is_escaped = false;  ///< Then the content is in `strings_`, and otherwise in the text.
  };

  std::string_view text_;
  kernels::Buffer<Node> nodes_;
  std::string strings_;
};

/// A value of a document. Asking it for the wrong kind throws an InputError that names its place.
class JsonValue {
 public:
  struct Member;

  [[nodiscard]] JsonKind kind() const { return node().kind; }
  /// A string's content, or the spelling of a number, a boolean or null.
  [[nodiscard]] std::string_view text() const;

  [[nodiscard]] std::string_view string(std::string_view expected) const;
  [[nodiscard]] bool boolean() const;
  /// Accepts digits in a string too.
  [[nodiscard]] std::int64_t integer(std::int64_t least, std::int64_t most) const;
  [[nodiscard]] std::vector<JsonValue> items(std::string_view expected) const;
  [[nodiscard]] std::vector<Member> members(std::string_view expected) const;

  /// "line 2, column 18, polynomials[1]"
  [[nodiscard]] std::string place() const;
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  friend class JsonDocument;
  JsonValue(const JsonDocument* document, std::uint32_t index)
      : document_(document), index_(index) {}

  [[nodiscard]] const JsonDocument::Node& node() const { return document_->nodes_[index_]; }
  [[nodiscard]] std::uint32_t end() const;
  [[nodiscard]] std::vector<JsonValue> children() const;
  void expect(JsonKind kind, std::string_view expected) const;

  const JsonDocument* document_;
  std::uint32_t index_;
};

struct JsonValue::Member {
  JsonValue key;
  JsonValue value;
};

}  // namespace escalier::io
