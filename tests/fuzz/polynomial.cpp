// Any text is refused, or read as a polynomial that prints as text for the same polynomial.
// In parentheses, which leave a plain sum to the full parser, it means the same.

#include <algorithm>
#include <array>
#include <cstdlib>
#include <escalier/escalier.hpp>

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace escalier;
  static const std::array rings{Ring({"x", "y", "e", "x1", "α"}),
                                Ring({"x", "y", "xy"}, "7", "lex"), Ring({"x", "y"}, "Z"),
                                Ring({"x", "y"}, "Q", "grlex", {"a", "b"})};
  const Ring& ring = rings[size % rings.size()];
  std::optional<Polynomial> read;
  try {
    const std::string text(bytes, size);
    read.emplace(ring, text);
    // Other bytes may mark an encoding, and these signs may not stand in parentheses.
    const bool is_sum = std::ranges::all_of(text, [](unsigned char byte) {
      return byte > 0 && byte < 0x80 && byte != '=' && byte != ';';
    });
    if (is_sum && Polynomial(ring, "(" + text + ")") != *read) {
      std::abort();
    }
    if (Polynomial(ring, read->to_string()) != *read || Polynomial(ring, read->terms()) != *read) {
      std::abort();
    }
  } catch (const InputError&) {
    if (read) {
      throw;
    }
  } catch (const LimitError&) {
    return 0;
  }
  return 0;
}
