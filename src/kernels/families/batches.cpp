#include "kernels/families/batches.hpp"

#include <cmath>
#include <cstring>

namespace escalier::kernels::families {
namespace {

// clang-format off
#include "kernels/families/numbers.inc"
#include "kernels/families/elimination.inc"
#include "kernels/families/eigenvalues.inc"
#include "kernels/families/polishing.inc"
#include "kernels/families/solving.inc"
#include "kernels/families/transposing.inc"
#include "kernels/families/careful.inc"
// clang-format on

Results from_instance(const Tables& t, Results results, std::size_t instance) {
  results.points += instance * t.degree * t.variables * (results.is_real ? 1 : 2);
  results.residuals += instance * t.degree;
  results.outcomes += instance;
  return results;
}

void solve_carefully(const Tables& t, const double* parameters, const Results& results,
                     Memory<double> memory) {
  auto* const points = memory.take<Complex<double>>(t.degree * t.variables);
  double* const residuals = memory.take(t.degree);
  int count = 0;
  *results.outcomes = CarefulSolver(t, parameters, points, residuals, memory).solve(count);
  count = results.is_real ? keep_real_points(points, residuals, count, t.variables) : count;
  std::copy_n(residuals, count, results.residuals);
  double* out = results.points;
  for (const Complex<double>& coordinate : std::span(points, count * t.variables)) {
    *out++ = coordinate.re;
    if (!results.is_real) {
      *out++ = coordinate.im;
    }
  }
}

struct alignas(64) CacheLine {
  std::array<double, 8> numbers;
};

}  // namespace

void solve_all(const Tables& tables, const double* parameters, std::size_t instances,
               const Results& results, std::string_view simd, const Workers& workers) {
  QuickKernel kernel = vector_kernel(simd);
  kernel.solve = kernel.solve != nullptr ? kernel.solve : solve_group<double>;
  Tables quick_alone = tables;
  quick_alone.careful = tables.quick;
  const std::size_t numbers =
      std::max<std::size_t>(number_count(quick_alone) * kernel.lanes, number_count(tables));
  // A thread is woken for about a tenth of a millisecond of work.
  const auto work = static_cast<std::size_t>(number_count(quick_alone));
  const Workers team = workers.at_most(static_cast<double>(instances * work) / 200'000);
  workers.expect_bytes(static_cast<double>(numbers * sizeof(double) * team.threads()));
  std::vector<std::pair<std::vector<CacheLine>, std::vector<int>>> spaces(team.threads());
  const std::size_t grain = kernel.lanes * (1 + 20'000 / work);
  team.for_ranges(instances, grain, [&](std::size_t begin, std::size_t end, unsigned worker) {
    auto& [lines, integers] = spaces[worker];
    lines.resize(numbers / 8 + 1);
    integers.resize(integer_count(tables));
    const Memory<double> memory{lines[0].numbers.data(), integers.data()};
    for (std::size_t first = begin; first < end; first += kernel.lanes) {
      kernel.solve(tables, parameters + first * tables.parameters,
                   std::min(kernel.lanes, end - first), from_instance(tables, results, first),
                   memory.numbers, memory.integers);
    }
    for (std::size_t instance = begin; instance < end; ++instance) {
      const double* own = parameters + instance * tables.parameters;
      const Results place = from_instance(tables, results, instance);
      if (!std::all_of(own, own + tables.parameters,
                       [](double value) { return std::isfinite(value); })) {
        std::fill(place.points, from_instance(tables, place, 1).points, NAN);
        std::fill_n(place.residuals, tables.degree, NAN);
        *place.outcomes = Outcome::degenerate;
      } else if (*place.outcomes != Outcome::solved) {
        workers.poll();
        solve_carefully(tables, own, place, memory);
      }
    }
  });
}

}  // namespace escalier::kernels::families
