#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cmath>
#include <map>

#include "escalier/errors.hpp"
#include "escalier/options.hpp"
#include "io/text/keyed_object.hpp"
#include "io/text/text.hpp"

namespace escalier {
namespace {

/// The whole text as a number, in plain decimal.
template <class Number>
Number to_number(std::string_view text, std::string_view expected) {
  Number value{};
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || stop != text.data() + text.size()) {
    throw InputError(fmt::format("expected {}, not {}", expected, io::in_quotes(text)));
  }
  return value;
}

template <class Number>
Number to_positive(std::string_view text, std::string_view expected) {
  const auto value = to_number<Number>(text, expected);
  if (!(value > 0) || !std::isfinite(static_cast<double>(value))) {
    throw InputError(fmt::format("expected {} above zero, not {}", expected, io::in_quotes(text)));
  }
  return value;
}

template <class Number>
std::vector<Number> to_list(std::string_view text, std::string_view expected) {
  std::vector<Number> numbers;
  for (std::size_t begin = 0, end = 0; end < text.size(); begin = end + 1) {
    end = std::min(text.size(), text.find(',', begin));
    numbers.push_back(to_number<Number>(io::trim(text.substr(begin, end - begin)), expected));
  }
  return numbers;
}

std::size_t to_bytes(std::string_view text) {
  constexpr std::string_view units = "kmgt";
  std::string size = io::folded(text);
  size.resize(size.size() - (size.ends_with("ib") ? 2 : size.ends_with('b') ? 1 : 0));
  const std::size_t unit = size.empty() ? std::string_view::npos : units.find(size.back());
  const bool has_unit = unit != std::string_view::npos;
  size.resize(size.size() - (has_unit ? 1 : 0));
  const auto count = to_positive<double>(io::trim(size), "a size such as 512M or 8G");
  return static_cast<std::size_t>(
      std::min(0x1p62, std::ldexp(count, has_unit ? 10 * static_cast<int>(unit + 1) : 0)));
}

bool to_switch(std::string_view text) {
  constexpr std::array<io::Spellings, 2> words{"true 1 yes on", "false 0 no off"};
  return io::known_word(text, words, "value") == "true";
}

Backend to_backend(std::string_view text) {
  constexpr std::array<io::Spellings, 4> names{"auto", "cuda", "cpu", "buchberger"};
  return static_cast<Backend>(std::ranges::find(names, io::known_word(text, names, "back end")) -
                              names.begin());
}

}  // namespace

void set_option(Options& options, std::string_view name, std::string_view value) {
  std::string text;
  const std::map<std::string_view, std::function<void()>> setters{
      {"backend", [&] { options.backend = to_backend(text); }},
      {"threads", [&] { options.threads = to_positive<unsigned>(text, "a whole number"); }},
      {"simd", [&] { options.simd = io::folded(text); }},
      {"devices", [&] { options.devices = to_list<int>(text, "device numbers"); }},
      {"seed", [&] { options.seed = to_number<std::uint64_t>(text, "a whole number below 2^64"); }},
      {"primes", [&] { options.primes = to_list<std::uint32_t>(text, "primes below 2^31"); }},
      {"check", [&] { options.check = to_switch(text); }},
      {"prove", [&] { options.prove = to_switch(text); }},
      {"precision", [&] { options.precision = to_positive<unsigned>(text, "a whole number"); }},
      {"time-limit",
       [&] { options.time_limit = to_positive<double>(text, "a number of seconds"); }},
      {"memory-limit", [&] { options.memory_limit = to_bytes(text); }},
      {"checkpoint", [&] { options.checkpoint = value; }}};
  std::vector<io::Spellings> names;
  names.reserve(setters.size());
  for (const auto& setter : setters) {
    names.push_back(setter.first);
  }
  const std::string_view known = io::known_word(io::decode(std::string(name)), names, "option");
  try {
    text =
        known == "checkpoint" ? "" : io::decode(std::string(value));  // A path need not be Unicode.
    setters.at(known)();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", known, error.what()));
  }
}

}  // namespace escalier
