#include "f4/core/records.hpp"

#include "f4/core/useful_rows.hpp"

namespace escalier::f4 {
namespace {

using algebra::Monomial;
using kernels::Goal;

/// The first components of some vectors, as polynomials that share the vectors' coefficients.
class FirstComponents {
 public:
  explicit FirstComponents(const PolynomialPool& vectors)
      : vectors_(vectors),
        components_(vectors.order.components()),
        pool(algebra::MonomialOrder::grevlex(vectors.order.variables() - components_), 1) {}

  /// Leaves out those that are zero there.
  std::vector<PolynomialId> add(std::span<const PolynomialId> ids) {
    std::vector<PolynomialId> added;
    for (const PolynomialId id : ids) {
      std::vector<Monomial> terms;
      for (Monomial term = vectors_.lead(id); term[0].variable == 0;) {
        Monomial& plain = terms.emplace_back(term.begin() + 1, term.end());
        for (algebra::Power& power : plain) {
          power.variable -= components_;
        }
        if (terms.size() > vectors_.tail_length(id)) {
          break;
        }
        vectors_.packing.unpack(
            vectors_.tail_monomials(id) + (terms.size() - 1) * vectors_.packing.words(), term);
      }
      if (!terms.empty()) {
        added.push_back(pool.add(terms, vectors_.tails[id].coefficients));
        vector_of_.push_back(id);
      }
    }
    return added;
  }

  [[nodiscard]] std::vector<PolynomialId> vectors_of(std::vector<PolynomialId> ids) const {
    for (PolynomialId& id : ids) {
      id = vector_of_[id];
    }
    return ids;
  }

  [[nodiscard]] std::pair<Monomial, PolynomialId> vector_multiple(
      const std::pair<Monomial, PolynomialId>& multiple) const {
    Monomial lead{{0, 1}};
    for (const algebra::Power& power : multiple.first) {
      lead.push_back({power.variable + components_, power.exponent});
    }
    return {std::move(lead), vector_of_[multiple.second]};
  }

 private:
  const PolynomialPool& vectors_;
  Variable components_;
  std::vector<PolynomialId> vector_of_;

 public:
  PolynomialPool pool;
};

}  // namespace

StoredBasis basis_with_records(Run& run, PolynomialPool generators) {
  StoredBasis vectors{std::move(generators), {}};
  FirstComponents plain(vectors.pool);
  const std::vector<PolynomialId> inputs = plain.add(vectors.pool.all());
  PairSet pairs(plain.pool, inputs, run.context().workers);
  Stepper scout(run, plain.pool);
  Stepper stepper(run, vectors.pool);
  const auto length = [&](PolynomialId id) {
    return vectors.pool.tail_length(plain.vectors_of({id})[0]);
  };
  const auto reducers = [&] {
    std::vector<PolynomialId> basis = pairs.minimal_basis();
    std::ranges::stable_sort(basis, {}, length);
    return basis;
  };
  while (!pairs.empty()) {
    const Selection rows = as_multiples(pairs.take_lowest_degree(), plain.pool, length);
    const std::vector<PolynomialId> basis = reducers();
    Selection useful{rows.degree};
    for (const kernels::Origin& origin : origins_in_order(run, scout, rows, basis)) {
      useful.multiples.push_back(plain.vector_multiple(rows.multiples[origin.source]));
    }
    pairs.add(plain.add(stepper.step(useful, plain.vectors_of(basis), Goal::echelon)), rows.degree);
  }
  vectors.ids = plain.vectors_of(reducers());
  return vectors;
}

StoredBasis relations_among(Run& run, PolynomialPool generators) {
  const std::vector<PolynomialId> inputs = generators.all();
  StoredBasis vectors = basis_with_records(run, std::move(generators));
  const std::vector<PolynomialId> basis = std::exchange(vectors.ids, {});
  PairSet pairs(vectors.pool, inputs, run.context().workers);
  pairs.add(vectors.pool.by_decreasing_lead(basis), 0);
  Stepper stepper(run, vectors.pool);
  // The relations so far serve as reducers, so that few of the later ones are needless.
  std::vector<PolynomialId> reducers = basis;
  while (!pairs.empty()) {
    for (const PolynomialId id :
         stepper.step(pairs.take_lowest_degree(), reducers, Goal::echelon)) {
      vectors.ids.push_back(id);
      reducers.push_back(id);
    }
  }
  return vectors;
}

}  // namespace escalier::f4
