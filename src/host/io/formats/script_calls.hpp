#pragma once

#include "io/formats/script_scope.hpp"

namespace escalier::io {

/// Collects what a script asks of its ideals besides their bases, for the warning that it was not
/// answered.
class ScriptCalls {
 public:
  explicit ScriptCalls(const Scope& scope) : scope_(scope) {}

  /// To be called before the statement's assignments are made.
  void note(std::string_view statement);
  /// The first word of the text that names or makes an ideal or its basis.
  [[nodiscard]] std::optional<std::string_view> ideal_in(std::string_view text) const;

  /// One for each function, with the command that answers it if there is one. A call that the
  /// present task answers for the ideal that was taken gets none.
  [[nodiscard]] std::vector<std::string> warnings(const ScriptValue& taken) const;

 private:
  struct Request {
    std::string_view function;  ///< Or a whole expression, if that has only operators.
    std::string_view ideal;     ///< Empty if it has no name.
    std::shared_ptr<const Generators> generators;
  };

  void add(std::string_view function, std::string_view ideal);

  const Scope& scope_;
  std::vector<Request> requests_;
  bool has_more_ = false;
};

}  // namespace escalier::io
