#include "io/formats/script_calls.hpp"

#include <fmt/format.h>

#include "io/formats/ideal_expressions.hpp"

namespace escalier::io {
namespace {

/// They show a value or time its computation, and ask nothing about it.
constexpr std::string_view showing_functions =
    "print printf Sprint toString toExternalString string str repr show latex tex netList "
    "transpose write first time elapsedTime timing elapsedTiming size ncols numgens numcols len";

struct Counterpart {
  std::string_view task;
  std::string_view functions;
  std::string_view key;  ///< That the task needs, which only a JSON file can give.
};

constexpr auto counterparts = std::to_array<Counterpart>({
    {"describe",
     "dim codim degree vdim mult kbase hilb hilbertSeries hilbertPolynomial poincare Dimension "
     "Degree QuotientDimension HilbertSeries dimension vector_space_dimension normal_basis "
     "hilbert_series hilbert_polynomial"},
    {"solve", "solve Variety VarietySequence variety rationalPoints"},
    {"radical", "radical Radical"},
    {"decompose",
     "decompose minimalPrimes minprimes isPrime minAss minAssGTZ minAssChar RadicalDecomposition "
     "IsPrime minimal_associated_primes is_prime"},
    {"primary",
     "primdecGTZ primdecSY primaryDecomposition associatedPrimes ass isPrimary "
     "PrimaryDecomposition IsPrimary primary_decomposition complete_primary_decomposition "
     "associated_primes"},
    {"milnor", "milnor tjurina"},
    {"syzygies", "syz SyzygyModule SyzygyMatrix syzygy_module"},
    {"resolve",
     "res mres sres fres lres nres betti resolution freeResolution minimalBetti regularity pdim"},
    {"minimize", "minbase"},
    {"singularities", "slocus singularLocus"},
    {"eliminate", "eliminate elim EliminationIdeal elimination_ideal", "eliminate"},
    {"reduce", "reduce NF NormalForm", "targets"},
    {"intersect", "intersect intersection", "other"},
    {"quotient", "quotient ColonIdeal IdealQuotient", "other"},
    {"saturate", "sat saturate Saturation saturation", "other"},
});

}  // namespace

std::optional<std::string_view> ScriptCalls::ideal_in(std::string_view text) const {
  for (const std::string_view word : code_words(text)) {
    const ScriptValue* value = scope_.find(word);
    if (value != nullptr ? value->kind == ScriptValue::Kind::ideal ||
                               (value->kind == ScriptValue::Kind::list && value->generators)
                         : is_among(word, ideal_functions)) {
      return word;
    }
  }
  return std::nullopt;
}

void ScriptCalls::add(std::string_view function, std::string_view ideal) {
  constexpr std::size_t most_requests = 12;
  const ScriptValue* value = scope_.find(ideal);
  const Request request{function, value != nullptr ? ideal : "",
                        value != nullptr ? value->generators : nullptr};
  if (std::ranges::none_of(requests_, [&](const Request& other) {
        return other.function == function && other.generators == request.generators;
      })) {
    has_more_ = has_more_ || requests_.size() == most_requests;
    requests_.insert(requests_.end(), has_more_ ? 0 : 1, request);
  }
}

void ScriptCalls::note(std::string_view statement) {
  const auto sides = assignment_in(statement);
  const std::string_view value = sides ? sides->second : statement;
  const std::optional<std::string_view> any = has_more_ ? std::nullopt : ideal_in(value);
  if (!any) {
    return;
  }
  bool has_call = false;
  for (const std::string_view word : code_words(value)) {
    if (scope_.is_bound(word) || is_among(word, basis_functions) ||
        is_among(word, generator_functions) || is_among(word, ideal_functions) ||
        is_among(word, showing_functions)) {
      continue;
    }
    if (const auto ideal = ideal_in(call_around(word, value, scope_.language()))) {
      add(word, *ideal);
      has_call = true;
    }
  }
  // Operators ask too: f % I, I == J, I : J, and the words in and meet.
  const Pieces words = code_words(value);
  if (!has_call && (split_outside(value, "%=:").size() > 1 || std::ranges::count(words, "in") > 0 ||
                    std::ranges::count(words, "meet") > 0)) {
    add(value, *any);
  }
}

std::vector<std::string> ScriptCalls::warnings(const ScriptValue& taken) const {
  const Source& source = scope_.source();
  std::vector<std::string> all;
  for (const Request& request : requests_) {
    const auto* counterpart = std::ranges::find_if(counterparts, [&](const Counterpart& entry) {
      return is_among(request.function, entry.functions);
    });
    const bool is_taken = request.ideal.empty() || request.generators == taken.generators;
    std::string advice;
    if (counterpart != counterparts.end() && !counterpart->key.empty()) {
      advice = fmt::format(R"(; run escalier {} on a JSON file with the key "{}")",
                           counterpart->task, counterpart->key);
    } else if (counterpart != counterparts.end() && (is_taken || request.generators)) {
      if (is_taken && counterpart->task == source.task.name()) {
        continue;
      }
      advice = fmt::format("; run escalier {} FILE{}{}", counterpart->task,
                           is_taken ? "" : " --ideal ", is_taken ? "" : request.ideal);
    }
    all.push_back(fmt::format("{}: {} is not followed{}", source.place_of(request.function),
                              in_quotes(request.function), advice));
  }
  all.insert(all.end(), has_more_ ? 1 : 0, "further calls of the script are not followed either");
  return all;
}

}  // namespace escalier::io
