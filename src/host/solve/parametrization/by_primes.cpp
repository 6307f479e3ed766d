#include "solve/parametrization/by_primes.hpp"

#include "f4/trace/replayed_source.hpp"
#include "solve/univariate/ntl_scope.hpp"

namespace escalier::solving {
namespace {

using kernels::Residue;

/// Leaves out the simple solutions, and has no factors left unless there are both kinds.
void keep_multiple(ModularPoints& points) {
  if (points.factors.size() < 2 || points.factors[0].second != 1) {
    points.factors.clear();
    return;
  }
  const NTL::zz_pX simple = points.factors[0].first;
  points.factors.erase(points.factors.begin());
  points.roots /= simple;
  const NTL::zz_pX scale = NTL::InvMod(simple % points.roots, points.roots);
  for (NTL::zz_pX& numerator : points.numerators) {
    numerator = numerator * scale % points.roots;
  }
}

/// The factors without their leading ones, and then the numerators.
std::vector<std::vector<Residue>> vectors_of(const ModularPoints& points, std::size_t variables) {
  std::vector<std::vector<Residue>> vectors;
  for (const auto& factor : points.factors) {
    vectors.push_back(residues_of(factor.first, NTL::deg(factor.first)));
  }
  for (const NTL::zz_pX& numerator : std::span(points.numerators).first(variables)) {
    vectors.push_back(residues_of(numerator, NTL::deg(points.roots)));
  }
  return vectors;
}

class ParametrizationSource final : public f4::ReplayedSource {
 public:
  ParametrizationSource(const Coordinates& coordinates, Part part, const f4::Context& context)
      : ReplayedSource(coordinates.input, context),
        coordinates_(coordinates),
        part_(part),
        context_(context) {}

  /// The random choices need room.
  bool admits(Residue prime) override { return prime > 1 << 24 && ReplayedSource::admits(prime); }

  [[nodiscard]] const std::vector<std::size_t>& multiplicities() const {
    return learned_.multiplicities;
  }

 private:
  struct Digest {
    std::vector<std::size_t> lengths;
    std::vector<std::size_t> multiplicities;
    kernels::Buffer<Residue> image;
  };

  [[nodiscard]] Digest digest_of(std::optional<ModularPoints> points) const {
    if (points && points->factors.empty() &&
        points->visible_factors.size() == coordinates_.multiplicities.size()) {
      for (const std::size_t multiplicity : coordinates_.multiplicities) {
        points->factors.emplace_back(points->visible_factors[points->factors.size()].first,
                                     multiplicity);
      }
    }
    if (points && part_ == Part::multiple_solutions) {
      keep_multiple(*points);
    }
    Digest digest;
    if (points && !points->factors.empty()) {
      for (const std::vector<Residue>& vector : vectors_of(*points, coordinates_.form.size())) {
        digest.lengths.push_back(vector.size());
        digest.image.append(vector);
      }
      for (const auto& factor : points->factors) {
        digest.multiplicities.push_back(factor.second);
      }
    }
    return digest;
  }

  [[nodiscard]] kernels::Image fit(Digest digest) const {
    const bool fits = !digest.lengths.empty() && digest.lengths == learned_.lengths &&
                      digest.multiplicities == learned_.multiplicities;
    return fits ? kernels::Image(std::move(digest.image)) : std::nullopt;
  }

  void work(f4::Run& run, Residue prime, bool learning) override {
    const NtlScope scope(prime);
    (learning ? learned_ : independent_) =
        digest_of(points_on(run, coordinates_, learning ? &shape_ : nullptr));
  }

  modular::Learned learned() override { return {learned_.lengths, learned_.image}; }
  kernels::Image fit_independent() override { return fit(std::move(independent_)); }

  void save_shape(kernels::ByteWriter& writer) const override {
    writer.put(std::uint64_t{shape_.dimension});
    writer.put(learned_.multiplicities);
  }

  std::size_t load_shape(kernels::ByteReader& reader,
                         const std::vector<std::size_t>& lengths) override {
    shape_ = {reader.next<std::uint64_t>(), coordinates_.order.variables(),
              coordinates_.with_matrix};
    learned_ = {lengths, reader.next<std::vector<std::size_t>>(), {}};
    kernels::require_saved(shape_.dimension <= most_solutions && !learned_.multiplicities.empty() &&
                           lengths.size() ==
                               learned_.multiplicities.size() + coordinates_.form.size());
    return shape_.values();
  }

  [[nodiscard]] kernels::Image image_from(Residue prime,
                                          kernels::Buffer<Residue> results) const override {
    const NtlScope scope(prime);
    return fit(digest_of(points_from<WordPrime>(
        shape_, results, context_, learned_.multiplicities == std::vector<std::size_t>{1})));
  }

  const Coordinates& coordinates_;
  Part part_;
  const f4::Context& context_;
  SequenceShape shape_;
  Digest learned_;
  Digest independent_;
};

Parametrization assemble(Form form, std::span<const modular::FractionVector> vectors,
                         const std::vector<std::size_t>& multiplicities) {
  Parametrization result{std::move(form)};
  IntegerPolynomial product(Coefficients{1});
  for (std::size_t i = 0; i < multiplicities.size(); ++i) {
    result.factors.emplace_back(vectors[i].cleared_monic(), multiplicities[i]);
    product = product * IntegerPolynomial(result.factors.back().first);
  }
  result.polynomial = product.coefficients();
  const Integer lead = result.polynomial.back();
  const Integer scale =
      std::accumulate(vectors.begin(), vectors.end(), lead, [](Integer common, const auto& vector) {
        return vector.common_denominator(std::move(common));
      });
  for (Integer& coefficient : result.polynomial) {
    coefficient *= scale / lead;
  }
  for (const modular::FractionVector& vector : vectors.subspan(multiplicities.size())) {
    result.numerators.push_back(vector.times(scale));
  }
  return result;
}

}  // namespace

Parametrization parametrization_by_primes(const Coordinates& coordinates, Part part,
                                          const f4::Context& context) {
  ParametrizationSource source(coordinates, part, context);
  const std::uint64_t kind =
      f4::question_about(part == Part::multiple_solutions   ? "multiple points"
                         : coordinates.needs_multiplicities ? "points, with matrix"
                                                            : "points",
                         coordinates.order);
  const std::vector<modular::FractionVector> vectors =
      source.lift(f4::fingerprint(coordinates.generators, kind + coordinates.form.size()));
  return assemble(coordinates.form, vectors, source.multiplicities());
}

}  // namespace escalier::solving
