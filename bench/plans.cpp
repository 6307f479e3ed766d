// 1,000 systems of 7 dense quadrics in 7 variables, on one thread: one by one, and through a plan.

#include <benchmark/benchmark.h>

#include <escalier/escalier.hpp>
#include <random>

namespace {

constexpr std::size_t variables = 7;
constexpr std::size_t instances = 1000;
constexpr std::uint32_t prime = 1073741827;

struct SharedSupport {
  SharedSupport() {
    const escalier::Ring ring({"a", "b", "c", "d", "e", "f", "g"}, std::to_string(prime));
    std::vector<escalier::Term> terms =
        escalier::Polynomial(ring, "(a + b + c + d + e + f + g + 1)^2").terms();
    std::mt19937 random(1);
    while (systems.size() < instances) {
      escalier::Polynomials generators;
      while (generators.size() < variables) {
        for (escalier::Term& term : terms) {
          term.coefficient = std::to_string(coefficients.emplace_back(1 + random() % (prime - 1)));
        }
        generators.emplace_back(ring, terms);
      }
      systems.emplace_back(ring, generators);
    }
  }

  std::vector<escalier::Ideal> systems;
  std::vector<std::int64_t> coefficients;
  escalier::Options options{.backend = escalier::Backend::cpu, .threads = 1};
};

void separate_runs(benchmark::State& state) {
  const SharedSupport family;
  while (state.KeepRunning()) {
    for (const escalier::Ideal& system : family.systems) {
      benchmark::DoNotOptimize(escalier::groebner_basis(system, family.options));
    }
  }
}

void learn_and_apply(benchmark::State& state) {
  const SharedSupport family;
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(escalier::Plan(family.systems[0], family.options)
                                 .apply(family.coefficients, family.options));
  }
}

BENCHMARK(separate_runs)->Unit(benchmark::kMillisecond);
BENCHMARK(learn_and_apply)->Unit(benchmark::kMillisecond);

}  // namespace
