#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "algebra/circuit.hpp"
#include "algebra/polynomial_list.hpp"
#include "io/text/keyed_object.hpp"
#include "io/text/polynomial_parser.hpp"

namespace escalier::io {

struct Problem;

/// A rational function of the ring's variables for each of some new ones.
struct RationalMap {
  Ring target;
  algebra::Fractions functions;
};
/// Lists of polynomials, of each of which some member is not to vanish.
using Conditions = std::vector<algebra::Fractions>;
/// A flag for each variable of the ring.
using VariableSet = std::vector<bool>;
/// A matrix with a column for each variable of the ring.
using IntegerRows = std::vector<std::vector<algebra::Integer>>;
/// Elements of a free module, each with an entry for every component.
struct Vectors {
  std::vector<algebra::Fractions> rows;
};
inline constexpr std::int64_t most_shift = 1'000'000'000;  ///< Also of a bound, in magnitude.
using Degrees = std::vector<std::int64_t>;
using Bound = std::optional<std::int64_t>;
/// Values of the parameters, one instance after another: doubles over Q, and else residues.
struct Instances {
  std::vector<double> doubles;
  std::vector<algebra::Integer> residues;
};
/// A coordinate for each variable, or none at all.
struct Point {
  algebra::Fractions coordinates;
};
/// A word, by its place in its key's `words`.
using Choice = std::size_t;

/// What a key can hold. A string is a name that the ring does not have.
using Argument =
    std::variant<algebra::Fractions, algebra::Fraction, Conditions, RationalMap, VariableSet,
                 std::string, bool, IntegerRows, Vectors, Degrees, Bound, Instances, Point, Choice>;

/// A key of a problem file that some tasks take. The type of its value says how it is read.
struct AnyKey {
  std::string_view name;
  std::string_view meaning;
  /// Its value where the file has none.
  Argument (*blank)();
  /// Throws InputError, without a place, if the value does not suit the rest of the problem.
  void (*check)(const Problem&) = nullptr;
  std::span<const Spellings> words;

  /// Throws InputError, with the nearest word.
  [[nodiscard]] Choice choice_of(std::string_view word) const {
    return std::ranges::find(words, known_word(word, words, name)) - words.begin();
  }
};

template <class Value>
struct Key : AnyKey {
  constexpr Key(std::string_view key, std::string_view text,
                void (*validate)(const Problem&) = nullptr, std::span<const Spellings> choices = {})
      : AnyKey{key, text, [] { return Argument(Value()); }, validate, choices} {}
};

struct Claim : Statement {
  std::string text;  ///< As it was written.
};

/// A task and its input.
struct Problem {
  Ring ring;
  algebra::PolynomialList polynomials;
  std::string task = "basis";
  std::map<std::string_view, Argument> arguments;  ///< By key.
  std::vector<std::string> warnings;               ///< About the file.
  /// What the polynomials say besides their equations.
  algebra::Polynomials nonzero;
  std::vector<algebra::Inequality> inequalities;
  /// A decimal among them that looks rounded, as it was written; empty if there is none.
  std::string rounded_decimal;
  /// For a family, in place of the polynomials.
  std::shared_ptr<const algebra::Circuit> circuit;
  /// Where a task that takes relations needs a list of polynomials, all that each of those says.
  std::vector<Claim> claims;

  template <class Value>
  [[nodiscard]] bool has(const Key<Value>& key) const {
    return arguments.contains(key.name);
  }
  /// Empty, false or the first word, if it was not given.
  template <class Value>
  const Value& operator[](const Key<Value>& key) const {
    static const Value blank{};
    const auto found = arguments.find(key.name);
    return found == arguments.end() ? blank : std::get<Value>(found->second);
  }
  /// Beside `vectors`, a key for polynomials may hold vectors. Null if it does not.
  [[nodiscard]] const Vectors* vectors_under(const AnyKey& key) const {
    const auto found = arguments.find(key.name);
    return found == arguments.end() ? nullptr : std::get_if<Vectors>(&found->second);
  }
  template <class Value>
  Problem with(const Key<Value>& key, std::type_identity_t<Value> value) && {
    arguments.insert_or_assign(key.name, std::move(value));
    return std::move(*this);
  }
};

/// Settings that take the place of the file's own, spelt as they would be there.
struct Overrides {
  std::optional<std::string> task;
  std::optional<std::string> order;
  std::optional<std::string> field;
  std::optional<std::string> format;
  std::optional<std::string> ideal;
  std::optional<std::string> normalize;
  bool family = false;
};

}  // namespace escalier::io
