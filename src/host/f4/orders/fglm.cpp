#include "f4/orders/fglm.hpp"

#include <set>

namespace escalier::f4 {
namespace {

using algebra::Monomial;
using kernels::Column;
using kernels::Position;

struct Walked {
  Monomial monomial;
  Position vector = 0;
};

/// The standard monomials and the leads of the new order, both increasing.
struct Staircase {
  std::vector<Walked> standard;
  std::vector<Walked> leads;
};

Staircase walk(Run& run, QuotientRing& quotient, const algebra::MonomialOrder& order,
               Variable first_kept) {
  const auto less = [&](const Monomial& a, const Monomial& b) { return order.less(a, b); };
  std::set<Monomial, decltype(less)> candidates({Monomial()}, less);
  const std::unique_ptr<VectorSpan> span = run.store().new_span(quotient.dimension());
  Staircase staircase;
  while (!candidates.empty()) {
    Monomial monomial = std::move(candidates.extract(candidates.begin()).value());
    if (std::ranges::any_of(staircase.leads, [&](const Walked& lead) {
          return algebra::divides(lead.monomial, monomial);
        })) {
      continue;
    }
    std::optional<Position> vector = quotient.vector_of(monomial);
    if (!vector) {
      const Monomial last{{monomial.back().variable, 1}};
      const auto parent = std::ranges::lower_bound(
          staircase.standard, algebra::quotient(monomial, last), less, &Walked::monomial);
      vector = quotient.multiply(last[0].variable, parent->vector);
    }
    if (!span->add(*vector)) {
      staircase.leads.push_back({std::move(monomial), *vector});
      continue;
    }
    for (Variable variable = first_kept; variable < order.variables(); ++variable) {
      candidates.insert(algebra::product(monomial, Monomial{{variable, 1}}));
    }
    staircase.standard.push_back({std::move(monomial), *vector});
  }
  return staircase;
}

/// Writes each lead's vector in terms of the standard ones: [standard monomial][lead].
Position express_leads(Run& run, const Staircase& staircase, Column dimension) {
  const auto width = static_cast<Column>(staircase.standard.size() + staircase.leads.size());
  kernels::Buffer<Position> transposed;
  for (Column coordinate = 0; coordinate < dimension; ++coordinate) {
    for (const std::vector<Walked>* part : {&staircase.standard, &staircase.leads}) {
      for (const Walked& walked : *part) {
        transposed.push_back(walked.vector + coordinate);
      }
    }
  }
  const Position entries = run.gather(std::move(transposed), run.one());

  // The rows' leading ones go to a column that is no part of the result.
  kernels::Matrix system;
  system.reducer_of.assign(width + 1, kernels::none);
  system.result_column.push_back(kernels::none);
  for (; system.result_columns < width; ++system.result_columns) {
    system.result_column.push_back(system.result_columns);
    system.patterns.push_back(system.result_columns + 1);
  }
  for (Column row = 0; row < dimension; ++row) {
    system.rows.push_back({entries + Position{row} * width, 0, 0, width});
    system.sources.push_back(row);
  }
  return run.reduce_and_keep(system, static_cast<Column>(staircase.standard.size()));
}

}  // namespace

StoredBasis fglm(Run& run, QuotientRing& quotient, const algebra::MonomialOrder& order,
                 Variable first_kept) {
  const Staircase staircase = walk(run, quotient, order, first_kept);
  const Position solution = express_leads(run, staircase, quotient.dimension());
  StoredBasis basis{PolynomialPool(order, 1), {}};
  const std::vector<bool> nonzero =
      run.store().nonzero({solution, staircase.standard.size() * staircase.leads.size()});
  kernels::Buffer<Position> tails;
  for (std::size_t lead = 0; lead < staircase.leads.size(); ++lead) {
    const Position start = run.store().size() + tails.size();
    std::vector<Monomial> terms{staircase.leads[lead].monomial};
    for (std::size_t standard = staircase.standard.size(); standard-- > 0;) {
      if (const Position origin = solution + standard * staircase.leads.size() + lead;
          nonzero[origin - solution]) {
        terms.push_back(staircase.standard[standard].monomial);
        tails.push_back(origin);
      }
    }
    basis.ids.push_back(basis.pool.add(terms, start));
  }
  run.gather(std::move(tails), run.minus_one());
  return basis;
}

}  // namespace escalier::f4
