#include "io/text/text.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <vector>

#include "escalier/errors.hpp"

namespace escalier::io {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  std::size_t unit = 1;
  bool big_endian = false;
};

/// By the byte-order mark or, without one, by the zero bytes of ASCII characters near the start.
Encoding detect_encoding(std::string_view bytes) {
  const auto zero_at = [&](std::size_t i) { return i < bytes.size() && bytes[i] == 0; };
  if (zero_at(2) && zero_at(3)) {
    return {4, false};
  }
  if (zero_at(0) && zero_at(1)) {
    return {4, true};
  }
  if (bytes.starts_with("\xff\xfe"sv) || bytes.starts_with("\xfe\xff"sv)) {
    return {2, bytes[0] == '\xfe'};
  }
  if (zero_at(0) || zero_at(1) || zero_at(2) || zero_at(3)) {
    return {2, zero_at(0) || zero_at(2)};
  }
  return {};
}

std::string to_utf8(std::string_view bytes, Encoding encoding) {
  std::string text;
  std::size_t next = 0;
  const auto fail = [&] {
    return InputError(
        fmt::format("{}: the file looks like UTF-{}, but is cut short or damaged here",
                    line_and_column(text, text.size()), 8 * encoding.unit));
  };
  const auto read_unit = [&] {
    if (next + encoding.unit > bytes.size()) {
      throw fail();
    }
    std::uint32_t unit = 0;
    for (std::size_t i = 0; i < encoding.unit; ++i) {
      unit = unit << 8 | static_cast<unsigned char>(
                             bytes[next + (encoding.big_endian ? i : encoding.unit - 1 - i)]);
    }
    next += encoding.unit;
    return unit;
  };
  while (next < bytes.size()) {
    std::uint32_t code = read_unit();
    if (encoding.unit == 2 && code >> 10 == 0xd800 >> 10) {
      const std::uint32_t low = read_unit();
      code = low >> 10 == 0xdc00 >> 10 ? 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff)) : code;
    }
    if (!utf8proc_codepoint_valid(static_cast<utf8proc_int32_t>(code))) {
      throw fail();
    }
    std::array<utf8proc_uint8_t, 4> encoded{};
    const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), encoded.data());
    text.append(encoded.begin(), encoded.begin() + length);
  }
  return text;
}

bool is_continuation(char byte) { return (byte & 0xc0) == 0x80; }

utf8proc_category_t category(char32_t code) {
  return utf8proc_category(static_cast<utf8proc_int32_t>(code));
}

std::string printable(std::string_view text) {
  std::string shown(text);
  std::ranges::replace_if(
      shown, [](unsigned char byte) { return byte < ' ' || byte == 0x7f; }, ' ');
  return shown;
}

}  // namespace

void check_file_size(std::size_t bytes) {
  if (bytes > most_file_bytes) {
    throw LimitError("the file passed the size limit of 2 GiB");
  }
}

std::string decode(std::string bytes) {
  check_file_size(bytes.size());
  const Encoding encoding = detect_encoding(bytes);
  std::string text = encoding.unit == 1 ? std::move(bytes) : to_utf8(bytes, encoding);
  check_file_size(text.size());
  std::size_t kept = 0;
  for (std::size_t next = 0; next < text.size();) {
    if (static_cast<signed char>(text[next]) > '\r') {
      text[kept++] = text[next++];
      continue;
    }
    if (text[next] == '\r') {
      next += text[next + 1] == '\n' ? 2 : 1;
      text[kept++] = '\n';
      continue;
    }
    const Character character = character_at(text, next);
    if (character.code == 0) {
      throw InputError(fmt::format("{}: byte 0x{:02x} is not text in UTF-8; save the file as UTF-8",
                                   line_and_column(text, kept),
                                   static_cast<unsigned char>(text[next])));
    }
    const bool is_mark = kept == 0 && character.code == 0xfeff;
    for (const std::size_t end = next + character.bytes; next < end; ++next) {
      text[kept] = text[next];
      kept += is_mark ? 0 : 1;
    }
  }
  text.resize(kept);
  return text;
}

Character character_at(std::string_view text, std::size_t offset) {
  if (offset >= text.size()) {
    return {};
  }
  if (const auto byte = static_cast<unsigned char>(text[offset]); byte < 0x80) {
    return {byte, 1};
  }
  utf8proc_int32_t code = 0;
  const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(&text[offset]),
                                       static_cast<utf8proc_ssize_t>(text.size() - offset), &code);
  return length < 0 ? Character{0, 1}
                    : Character{static_cast<char32_t>(code), static_cast<std::size_t>(length)};
}

std::size_t count_characters(std::string_view text) {
  return text.size() - std::ranges::count_if(text, is_continuation);
}

bool is_digit(char32_t code) { return code >= '0' && code <= '9'; }

bool is_space(char32_t code) {
  if (code < 0x80) {
    return code == ' ' || (code >= '\t' && code <= '\r');
  }
  const utf8proc_category_t kind = category(code);
  return (kind >= UTF8PROC_CATEGORY_ZS && kind <= UTF8PROC_CATEGORY_ZP) || code == 0x85 ||
         code == 0x200b || code == 0xfeff;
}

bool starts_name(char32_t code) {
  if (code < 0x80) {
    return code == '_' || ((code | 0x20) >= 'a' && (code | 0x20) <= 'z');
  }
  return category(code) >= UTF8PROC_CATEGORY_LU && category(code) <= UTF8PROC_CATEGORY_LO;
}

bool continues_name(char32_t code) {
  if (code < 0x80) {
    return starts_name(code) || is_digit(code);
  }
  const bool is_subscript = code >= U'₀' && code <= U'₉';
  return starts_name(code) || is_subscript || category(code) == UTF8PROC_CATEGORY_MN ||
         category(code) == UTF8PROC_CATEGORY_MC;
}

std::size_t word_end(std::string_view text, std::size_t offset) {
  Character next = character_at(text, offset);
  for (bool goes_on = starts_name(next.code); goes_on; goes_on = continues_name(next.code)) {
    next = character_at(text, offset += next.bytes);
  }
  return offset;
}

std::size_t index_end(std::string_view text, std::size_t offset) {
  const char open = offset < text.size() && offset > 0 ? text[offset] : ' ';
  if (open != '[' && open != '(' && (open != '{' || text[offset - 1] != '_')) {
    return offset;
  }
  const auto skip = [&](std::size_t from, const char* characters) {
    return std::min(text.size(), text.find_first_not_of(characters, from));
  };
  std::size_t next = offset;
  do {
    const std::size_t digits = skip(next + 1, " ");
    if (skip(digits, "0123456789") == digits) {
      return offset;
    }
    next = skip(skip(digits, "0123456789"), " ");
  } while (next < text.size() && text[next] == ',');
  const char close = open == '[' ? ']' : open == '(' ? ')' : '}';
  return next < text.size() && text[next] == close ? next + 1 : offset;
}

bool is_name(std::string_view text) {
  std::size_t end = word_end(text, 0);
  while (index_end(text, end) > end) {
    end = index_end(text, end);
  }
  return end > 0 && end == text.size();
}

std::string without_spaces(std::string_view text) {
  std::string rest(text);
  std::erase_if(rest, [](char byte) { return byte > 0 && is_space(byte); });
  return rest;
}

bool sorts_before(std::string_view a, std::string_view b) {
  const auto take = [](std::string_view& text) {
    const std::size_t digits = std::min(text.size(), text.find_first_not_of("0123456789"));
    const std::string_view piece = text.substr(0, std::max<std::size_t>(1, digits));
    text.remove_prefix(piece.size());
    const std::string_view value = piece.substr(std::min(digits, piece.find_first_not_of('0')));
    return std::tuple(digits > 0 ? std::string_view("0") : piece, value.size(), value, digits);
  };
  while (!a.empty() && !b.empty()) {
    if (const auto x = take(a), y = take(b); x != y) {
      return x < y;
    }
  }
  return !b.empty();
}

std::string_view trim(std::string_view text) {
  while (is_space(character_at(text, 0).code)) {
    text.remove_prefix(character_at(text, 0).bytes);
  }
  for (std::size_t last = text.size(); last-- > 0;) {
    if (!is_continuation(text[last])) {
      if (!is_space(character_at(text, last).code)) {
        break;
      }
      text = text.substr(0, last);
    }
  }
  return text;
}

void blank(std::string& text, std::string_view part) {
  char* first = text.data() + (part.data() - text.data());
  std::replace_if(
      first, first + part.size(), [](char byte) { return byte != '\n'; }, ' ');
}

std::string folded(std::string_view word) {
  std::string lower(trim(word));
  for (char& letter : lower) {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return lower;
}

std::string in_quotes(std::string_view text) {
  std::size_t end = std::min<std::size_t>(text.size(), 48);
  while (end < text.size() && is_continuation(text[end])) {
    ++end;
  }
  return fmt::format("\"{}{}\"", printable(text.substr(0, end)), end < text.size() ? "..." : "");
}

std::string line_and_column(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return fmt::format("line {}, column {}", std::ranges::count(before, '\n') + 1,
                     count_characters(before.substr(before.rfind('\n') + 1)) + 1);
}

std::string caret_lines(std::string_view text, std::size_t offset) {
  constexpr std::size_t reach = 36;
  offset = std::min(offset, text.size());
  while (offset > 0 && offset < text.size() && is_continuation(text[offset])) {
    --offset;
  }
  std::size_t begin = offset;
  while (begin > 0 && text[begin - 1] != '\n' &&
         (offset - begin < reach || is_continuation(text[begin]))) {
    --begin;
  }
  std::size_t end = offset;
  while (end < text.size() && text[end] != '\n' &&
         (end - offset < reach || is_continuation(text[end]))) {
    ++end;
  }
  const std::string_view lead_in = begin > 0 && text[begin - 1] != '\n' ? "..." : "";
  const std::size_t indent = lead_in.size() + count_characters(text.substr(begin, offset - begin));
  return fmt::format("\n  {}{}{}\n  {}^", lead_in, printable(text.substr(begin, end - begin)),
                     end < text.size() && text[end] != '\n' ? "..." : "", std::string(indent, ' '));
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  a = a.substr(0, 64);
  b = b.substr(0, 64);
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      cost[i][j] = i == 0 || j == 0
                       ? i + j
                       : std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                   cost[i - 1][j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace escalier::io
