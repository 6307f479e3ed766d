#pragma once

#include <nlohmann/json.hpp>

#include "support/systems.hpp"

namespace escalier::test {

using Json = nlohmann::json;

/// The result of a task on the system, with further keys of the problem.
Json ask(const System& system, const std::string& task, const Json& keys = Json::object(),
         const Options& options = {});

/// The system with other polynomials.
System with(System system, Texts polynomials);

/// Whether the text is the zero polynomial of the system's ring, by exact arithmetic alone.
bool is_zero(const System& system, const std::string& text);

/// "(a0)*(b0) + (a1)*(b1) + ..."
std::string dot(const Texts& a, const Texts& b);

}  // namespace escalier::test
