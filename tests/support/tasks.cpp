#include "support/tasks.hpp"

namespace escalier::test {

Json ask(const System& system, const std::string& task, const Json& keys, const Options& options) {
  nlohmann::ordered_json problem = nlohmann::ordered_json::parse(system.json());
  problem.update(keys);
  problem["task"] = task;
  return Json::parse(Problem::parse(problem.dump()).run(options).to_string(Format::json));
}

System with(System system, Texts polynomials) {
  system.polynomials = std::move(polynomials);
  return system;
}

bool is_zero(const System& system, const std::string& text) {
  return with(system, {text}).basis(on(Backend::buchberger)).empty();
}

std::string dot(const Texts& a, const Texts& b) {
  std::string sum = "0";
  for (std::size_t i = 0; i < std::max(a.size(), b.size()); ++i) {
    sum += " + (" + a.at(i) + ")*(" + b.at(i) + ")";
  }
  return sum;
}

}  // namespace escalier::test
