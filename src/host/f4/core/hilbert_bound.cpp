#include "f4/core/hilbert_bound.hpp"

namespace escalier::f4 {
namespace {

/// Degrees stand in for exponents here, and the numerators' lengths grow with them.
constexpr Degree most_degree = 1 << 12;

/// The product of the 1 - t^d, as far as the terms of this degree.
algebra::HilbertNumerator complete_intersection(const std::multiset<Degree>& degrees, Degree last) {
  std::vector<algebra::Integer> dense(last + 1);
  dense[0] = 1;
  for (const Degree degree : degrees) {
    for (Degree power = last + 1; power-- > degree;) {
      dense[power] -= algebra::Integer(dense[power - degree]);
    }
  }
  algebra::HilbertNumerator numerator;
  for (Degree power = 0; power <= last; ++power) {
    if (dense[power] != 0) {
      numerator.emplace(power, dense[power]);
    }
  }
  return numerator;
}

}  // namespace

std::vector<algebra::Monomial> stretched_leads(const PolynomialPool& pool,
                                               std::span<const PolynomialId> ids) {
  const std::vector<algebra::Weight>& weights = pool.order.stages()[0].weights;
  std::vector<algebra::Monomial> leads = pool.unpacked_leads(ids);
  for (algebra::Monomial& lead : leads) {
    for (algebra::Power& power : lead) {
      power.exponent =
          algebra::checked_exponent(std::uint64_t{power.exponent} * weights[power.variable]);
    }
  }
  return leads;
}

HilbertBound::HilbertBound(const PolynomialPool& pool, std::span<const PolynomialId> generators,
                           kernels::Workers workers)
    : pool_(pool),
      workers_(std::move(workers)),
      grading_(pool.order),
      // With more generators than variables the series part early, and are the most costly.
      applies_(pool.order.is_graded() && pool.order.components() == 0 &&
               generators.size() <= 2 * std::size_t{pool.order.variables()}) {
  for (const PolynomialId id : generators) {
    degrees_.insert(degree_of(id));
  }
}

void HilbertBound::add(const Selection& selection, std::span<const PolynomialId> found) {
  if (!applies_ || !selection.pairs.empty()) {
    applies_ = applies_ && std::ranges::all_of(found, [&](PolynomialId id) {
                 return degree_of(id) == selection.degree;
               });
    return;
  }
  // Generators that were reduced on their own may as well have been given that way.
  for (const PolynomialId id : selection.generators) {
    degrees_.erase(degrees_.find(degree_of(id)));
  }
  for (const PolynomialId id : found) {
    degrees_.insert(degree_of(id));
  }
}

bool HilbertBound::is_complete(Degree degree, std::span<const PolynomialId> basis) {
  const auto is_small = [&](PolynomialId id) { return degree_of(id) <= most_degree; };
  if (!applies_ || degree > most_degree || !std::ranges::all_of(basis, is_small)) {
    return false;
  }
  std::vector<PolynomialId> added;
  std::ranges::copy_if(basis, std::back_inserter(added),
                       [&](PolynomialId id) { return id >= counted_; });
  counted_ = pool_.size();
  series_.add(stretched_leads(pool_, added), workers_);
  const std::uint64_t parting =
      algebra::first_difference(complete_intersection(degrees_, degree), series_.numerator());
  applies_ = parting >= degree;
  return parting > degree;
}

}  // namespace escalier::f4
