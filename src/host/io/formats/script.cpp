#include "io/formats/script.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace escalier::io {
namespace {

using Sort = ScriptValue::Kind;

/// They decide or repeat, so what stands in or after them may run any number of times.
constexpr std::string_view control_words =
    "for while repeat if else elif case when try with def proc procedure function lambda return "
    "break continue do scan apply";
/// They run other code, or change a value or the ring in place.
constexpr std::string_view changing_words =
    "execute exec eval value load attach needs input kill del delete erase setring qring keepring "
    "append extend insert pop remove clear sort reverse AssignNames";

/// Whether Macaulay2 would assign to a global name in the text.
bool has_assignment(std::string_view text) {
  for (std::size_t at = 0; (at = text.find('=', at + 1)) != std::string_view::npos;) {
    if (std::string_view("=:!<>").find(text[at - 1]) == std::string_view::npos &&
        !text.substr(at).starts_with("==") && !text.substr(at).starts_with("=>") &&
        !text.substr(at).starts_with("=!") &&
        std::ranges::count(text.substr(0, at), '"') % 2 == 0) {
      return true;
    }
  }
  return false;
}

bool mentions(std::string_view text, std::string_view list) {
  return std::ranges::any_of(code_words(text),
                             [&](std::string_view word) { return is_among(word, list); });
}

}  // namespace

void Script::require_plain(std::string_view statement) const {
  const auto refuse = [&](std::string_view part) {
    source_.fail(part, fmt::format("{} could change the ideal, and the script is not run; write "
                                   "the polynomials out",
                                   in_quotes(part)));
  };
  // Macaulay2's loops and functions are single statements, and harmless unless they assign.
  const bool are_expressions = scope_.language().juxtaposes;
  const auto sides = assignment_in(statement);
  const std::string_view value = sides ? sides->second : statement;
  const bool has_effects = !are_expressions || has_assignment(value) ||
                           mentions(value, basis_functions) || mentions(value, "use") ||
                           value.find('[') != std::string_view::npos;
  for (const std::string_view word : code_words(statement)) {
    if (!scope_.is_variable(word) &&
        ((has_effects && is_among(word, control_words)) ||
         (is_among(word, changing_words) &&
          !(are_expressions && is_among(word, "append delete insert sort reverse"))))) {
      refuse(word);
    }
  }
  std::string bare(statement);
  for (std::size_t open = 0; (open = bare.find('"', open)) != std::string::npos;) {
    const std::size_t close = std::min(bare.size() - 1, bare.find('"', open + 1));
    blank(bare, std::string_view(bare).substr(open, close - open + 1));
  }
  for (const std::string_view sign : {"~", are_expressions ? "<-" : "++", "->"}) {
    if (const std::size_t at = bare.find(sign);
        at != std::string::npos && (sign != "->" || (are_expressions && has_effects))) {
      refuse(statement.substr(at, sign.size()));
    }
  }
  if (are_expressions && has_assignment(value)) {
    refuse(value);
  }
}

void Script::require_name(std::string_view name) const {
  const ScriptValue* whole = scope_.find(first_word(name));
  if (!is_name(name) || (name != first_word(name) && whole != nullptr &&
                         (whole->kind == Sort::ideal || whole->kind == Sort::list))) {
    source_.fail(name,
                 "this assignment could change the ideal, and the script is not run; give each "
                 "polynomial a name of its own");
  }
}

auto Script::attempt(Sort kind, const std::function<Value()>& evaluate) -> Value {
  constexpr std::size_t most_unknowns = 10'000;  // Each costs a search for its line.
  try {
    return evaluate();
  } catch (const InputError&) {
    if (++unknowns_ > most_unknowns) {
      throw;
    }
    first_cause_ = first_cause_ == nullptr ? std::current_exception() : first_cause_;
    return ScriptValue{kind, nullptr, std::current_exception()};
  }
}

void Script::note_requests(std::string_view statement) {
  const Language& language = scope_.language();
  const char* evaluated = statement.data();
  for (const std::string_view word : code_words(statement)) {
    if (word.data() < evaluated || scope_.is_bound(word)) {
      continue;
    }
    if (is_among(word, "milnor tjurina") && source_.task.name() == "milnor") {
      if (const auto call = call_in(call_around(word, statement, language), language);
          call && call->arguments.size() == 1) {
        asked_ = {call->arguments[0], std::get<ScriptValue>(attempt(Sort::ideal, [&] {
                    return expressions_.ideal_of(word, call->arguments);
                  }))};
      }
    }
    const bool is_request = is_among(word, basis_functions);
    if (!is_request && (last_ideal_ || asked_ || !is_among(word, ideal_functions) ||
                        assignment_in(statement) || mentions(statement, basis_functions))) {
      continue;
    }
    const std::string_view text = call_around(word, statement, language);
    if (text.empty()) {
      // As in Macaulay2's I // gb. Without a call, Singular's library names and options stand.
      if (is_request && language.juxtaposes && calls_.ideal_in(statement)) {
        source_.fail(word, "it is unclear which basis this asks for; write gb I");
      }
      continue;
    }
    const std::optional<Call> call = call_in(text, language);
    std::optional<Candidate>& slot = is_request ? asked_ : last_unnamed_;
    slot = Candidate{
        is_request && call && !call->arguments.empty() ? call->arguments[0] : text,
        std::get<ScriptValue>(attempt(Sort::ideal, [&] { return expressions_.value(text); }))};
    evaluated = text.data() + text.size();
  }
}

auto Script::value_of(std::string_view text) -> Value {
  const Sort kind = expressions_.is_ideal(text) ? Sort::ideal
                    : text.starts_with('"')     ? Sort::setting
                    : enclosed(text, "[{")      ? Sort::list
                                                : Sort::other;
  return attempt(kind, [&]() -> Value {
    if (std::optional<algebra::CoefficientRing> field = scope_.find_coefficients(text)) {
      return std::move(*field);
    }
    if (expressions_.is_collection(text)) {
      return expressions_.value(text);
    }
    if (std::optional<algebra::Integer> number = scope_.find_integer(text)) {
      return std::move(*number);
    }
    return scope_.polynomial(text);
  });
}

void Script::bind(std::string_view name, Value value, bool wraps) {
  require_name(name);
  if (auto* collection = std::get_if<ScriptValue>(&value)) {
    const bool is_unknown = collection->generators == nullptr;
    if (is_unknown && last_ideal_ && last_ideal_->label == name) {
      collection->kind = Sort::ideal;
    }
    if (collection->kind == Sort::ideal || collection->kind == Sort::list) {
      declared_[name] = {name, *collection};
      (collection->kind == Sort::ideal ? last_ideal_ : last_unnamed_) = declared_[name];
    }
    has_later_unknown_ = collection->kind != Sort::ideal &&
                         (has_later_unknown_ || (is_unknown && collection->kind == Sort::other));
    scope_.bind(name, std::move(*collection));
  } else if (auto* polynomial = std::get_if<Fraction>(&value)) {
    scope_.bind(name, std::move(*polynomial));
  } else if (auto* field = std::get_if<algebra::CoefficientRing>(&value)) {
    scope_.bind(name, std::move(*field));
  } else {
    scope_.bind(name, std::get<algebra::Integer>(value), wraps);
  }
}

void Script::assign_each(std::string_view names, std::string_view values,
                         const std::function<Value(std::string_view)>& evaluate, bool wraps) {
  const auto items = [](std::string_view text) {
    return split_outside(enclosed(text, "(").value_or(text), ",");
  };
  const Pieces left = items(names);
  const Pieces right = left.size() == 1 ? Pieces{values} : items(values);
  if (left.empty()) {
    require_name(names);
  }
  std::vector<Value> found;
  for (std::size_t i = 0; i < left.size(); ++i) {
    found.push_back(left.size() == right.size() ? evaluate(right[i]) : attempt(Sort::other, [&] {
      source_.fail(values, "these values are computed, and the script is not run");
      return Value();
    }));
  }
  for (std::size_t i = 0; i < left.size(); ++i) {
    bind(left[i], std::move(found[i]), wraps);
  }
}

void Script::assign(std::string_view names, std::string_view values) {
  assign_each(names, values, [&](std::string_view text) { return value_of(text); });
}

void Script::assign_polynomials(std::string_view names, std::string_view values) {
  assign_each(names, values, [&](std::string_view text) {
    return attempt(Sort::other, [&] { return scope_.polynomial(text); });
  });
}

void Script::assign_integers(std::string_view names, std::string_view values, bool wraps) {
  const auto evaluate = [&](std::string_view text) {
    return attempt(Sort::setting, [&] {
      const std::optional<algebra::Integer> number = scope_.find_integer(text);
      if (!number) {
        source_.fail(text, "this number is computed, and the script is not run; write it out");
      }
      return *number;
    });
  };
  assign_each(names, values, evaluate, wraps);
}

void Script::assign_ideal(std::string_view name, std::string_view generators) {
  bind(name, attempt(Sort::ideal, [&] {
         return expressions_.ideal_of(generators, split_outside(generators, ","));
       }));
}

void Script::assign_module(std::string_view name, Sort kind,
                           const std::function<std::vector<algebra::Fractions>()>& read) {
  bind(name, attempt(kind, [&] {
         return ScriptValue{
             kind, std::make_shared<Generators>(Generators{scope_.ring(name), {}, read()})};
       }));
}

void Script::assign_unknown(std::string_view name, Sort kind, std::string_view cause) {
  bind(name, attempt(kind, [&] {
         source_.fail(name, cause);
         return Value();
       }));
}

bool Script::is_settled_before(std::string_view rest) const {
  if (source_.overrides.ideal) {
    return declared_.contains(*source_.overrides.ideal) &&
           !mentions(rest, *source_.overrides.ideal);
  }
  return !mentions(rest, basis_functions) &&
         !(source_.task.name() == "milnor" && mentions(rest, "milnor tjurina")) &&
         (asked_ || (last_ideal_ && !mentions(rest, ideal_functions) &&
                     !mentions(rest, first_word(last_ideal_->label))));
}

auto Script::chosen() const -> const Candidate& {
  if (const std::optional<std::string>& wanted = source_.overrides.ideal) {
    if (const auto named = declared_.find(*wanted); named != declared_.end()) {
      return named->second;
    }
    Pieces names;
    std::ranges::transform(declared_, std::back_inserter(names),
                           [](const auto& entry) { return entry.first; });
    throw InputError(fmt::format("the ideal option: the script declares no ideal {}{}{}",
                                 in_quotes(*wanted), names.empty() ? "" : ", but ",
                                 fmt::join(names, ", ")));
  }
  if (const auto& found = asked_ ? asked_ : last_ideal_ ? last_ideal_ : last_unnamed_) {
    return *found;
  }
  static_cast<void>(scope_.ring(trim(source_.text)));
  if (first_cause_ != nullptr) {
    std::rethrow_exception(first_cause_);
  }
  source_.fail(trim(source_.text),
               mentions(source_.text, "milnor tjurina")
                   ? "the script declares no ideal; for its singularity, run escalier milnor FILE"
                   : "the script declares no ideal");
}

std::optional<std::string> Script::notice_of(const Candidate& taken) const {
  constexpr std::size_t most_names = 8;
  Pieces others;
  for (const auto& [name, other] : declared_) {
    const bool is_module = other.value.generators && !other.value.generators->vectors.empty();
    if ((other.value.kind == Sort::ideal || is_module || !last_ideal_) &&
        other.value.generators != taken.value.generators && others.size() < most_names) {
      others.push_back(name);
    }
  }
  if (source_.overrides.ideal || (others.empty() && (asked_ || !has_later_unknown_))) {
    return std::nullopt;
  }
  return fmt::format("{}: the ideal {} was taken, as the last {}{}{}",
                     source_.place_of(taken.label), in_quotes(taken.label),
                     asked_ ? "whose basis the script asks for" : "that the script declares",
                     others.empty() ? "" : "; --ideal picks another: ", fmt::join(others, ", "));
}

Problem Script::read(const Pieces& statements,
                     const std::function<void(std::string_view)>& read_statement) {
  const Pieces::const_iterator end = std::ranges::find_if(
      statements, [](std::string_view statement) { return is_among(statement, "end exit quit"); });
  std::optional<std::string> stop;
  for (const std::string_view statement : std::span(statements.begin(), end)) {
    try {
      require_plain(statement);
      note_requests(statement);
      calls_.note(statement);
      read_statement(statement);
    } catch (const InputError&) {
      if (!is_settled_before({statement.data(), end[-1].data() + end[-1].size()})) {
        throw;
      }
      stop = source_.place_of(statement) + ": from here on, the script is not followed";
      break;
    }
  }
  const Candidate& taken = chosen();
  Problem problem = source_.empty_problem(*taken.value.known().ring);
  problem.polynomials = taken.value.known().members;
  if (const std::vector<algebra::Fractions>& vectors = taken.value.known().vectors;
      !vectors.empty()) {
    if (source_.task.modules == Signature::Modules::refused) {
      source_.fail(taken.label, fmt::format(R"(this is a module, and the task "{}" takes an ideal)",
                                            source_.task.name()));
    }
    problem.arguments.emplace(vectors_key.name, Vectors{vectors});
    problem.arguments.emplace(shifts_key.name, Degrees(vectors[0].size()));
  }
  problem.rounded_decimal = scope_.rounded_decimal();
  problem.warnings = calls_.warnings(taken.value);
  if (const std::optional<std::string> notice = notice_of(taken)) {
    problem.warnings.insert(problem.warnings.begin(), *notice);
  }
  if (stop) {
    problem.warnings.push_back(*stop);
  }
  return problem;
}

}  // namespace escalier::io
