#include "solve/parametrization.hpp"

#include "escalier/errors.hpp"
#include "f4/replayed_source.hpp"
#include "modular/primes.hpp"
#include "solve/completeness.hpp"
#include "solve/integer_polynomial.hpp"
#include "solve/modular_points.hpp"
#include "solve/ntl_scope.hpp"

namespace escalier::solving {
namespace {

using algebra::Polynomials;
using algebra::Variable;
using kernels::Residue;
using Form = std::vector<Integer>;

Form single_variable(Variable variables, Variable chosen) {
  Form form(variables);
  form[chosen] = 1;
  return form;
}

Form random_form(Variable variables, std::uint32_t range, std::uint64_t seed) {
  Form form(variables);
  for (Variable variable = 0; variable < variables; ++variable) {
    form[variable] = Integer(kernels::random_below(2 * range + 1, seed, variable)) - range;
  }
  return form;
}

/// The generators with the form as their last variable, which is a new one unless they have it.
struct Coordinates {
  Coordinates(const ideal::Solver& solver, Polynomials polynomials, Form linear, std::uint64_t seed)
      : form(std::move(linear)), generators(std::move(polynomials)) {
    const auto variables = static_cast<Variable>(form.size());
    const bool is_new = form != single_variable(variables, variables - 1);
    order = algebra::MonomialOrder::grevlex(variables + (is_new ? 1 : 0));
    if (is_new) {
      algebra::Polynomial& definition = generators.emplace_back();
      for (Variable variable = 0; variable <= variables; ++variable) {
        const Integer factor = variable < variables ? form[variable] : -1;
        definition.push_back(
            {{{variable, 1}},
             algebra::AnyField{solver.domain().characteristic}.from_rational(factor)});
      }
    }
    input = generators = solver.prepared(order, std::move(generators));
    input.push_back(random_pool(f4::fingerprint(generators, seed)));
  }

  Form form;
  Polynomials generators;
  algebra::MonomialOrder order;
  Polynomials input;
  bool with_matrix = false;
};

/// NTL's modulus must be the run's prime.
std::optional<ModularPoints> points_on(f4::Run& run, const Coordinates& coordinates,
                                       SequenceShape* shape = nullptr) {
  const std::optional<SequenceShape> found = compute_sequences(
      run, f4::Repository(coordinates.order, coordinates.generators), coordinates.with_matrix);
  if (found && shape != nullptr) {
    *shape = *found;
  }
  return found ? points_from(*found, run.image(), run.context()) : std::nullopt;
}

/// At NTL's modulus. Absent unless they are solutions, of an ideal of this degree.
std::optional<ModularPoints> probe(const Coordinates& coordinates, std::size_t degree,
                                   const f4::Context& context) {
  const auto instance =
      f4::instance_of(coordinates.input, static_cast<Residue>(NTL::zz_p::modulus()));
  if (!instance) {
    return std::nullopt;
  }
  f4::Run run(*instance, context);
  std::optional<ModularPoints> points = points_on(run, coordinates);
  return points && points->dimension == degree &&
                 points->satisfy(coordinates.generators, context.workers)
             ? points
             : std::nullopt;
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
  ParametrizationSource(const Coordinates& coordinates, const f4::Context& context)
      : ReplayedSource(coordinates.input, context), coordinates_(coordinates), context_(context) {}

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

  [[nodiscard]] Digest digest_of(const std::optional<ModularPoints>& points) const {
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

  void work(f4::Run& run, bool learning) override {
    const NtlScope scope(run.modulus().prime);
    (learning ? learned_ : independent_) =
        digest_of(points_on(run, coordinates_, learning ? &shape_ : nullptr));
  }

  modular::Learned learned() override { return {learned_.lengths, learned_.image}; }
  kernels::Image independent() override { return fit(std::move(independent_)); }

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

  [[nodiscard]] kernels::Image digest(Residue prime,
                                      kernels::Buffer<Residue> results) const override {
    const NtlScope scope(prime);
    return fit(digest_of(points_from(shape_, results, context_,
                                     learned_.multiplicities == std::vector<std::size_t>{1})));
  }

  const Coordinates& coordinates_;
  const f4::Context& context_;
  SequenceShape shape_;
  Digest learned_;
  Digest independent_;
};

/// A form with another value at each point, and with small coefficients, since each of their bits
/// lengthens the parametrization by as many bits as there are points. It takes a single variable if
/// one will do. Otherwise each variable gets the least coefficient that separates all it can.
Form small_separating_form(const ModularPoints& points, Variable variables,
                           const kernels::Workers& workers) {
  const NTL::zz_pXModulus ring(points.roots);
  const std::vector<NTL::zz_pX> values = points.coordinates();
  const auto distinct = [&](const NTL::zz_pX& value) {
    workers.poll();
    return static_cast<std::size_t>(NTL::deg(NTL::ProbMinPolyMod(value, ring)));
  };
  for (Variable variable = variables; variable-- > 0;) {
    if (distinct(values[variable]) == points.count()) {
      return single_variable(variables, variable);
    }
  }
  Form form(variables);
  NTL::zz_pX sum;
  for (std::size_t variable = variables, reached = 1; variable-- > 0 && reached < points.count();) {
    const std::size_t before =
        std::exchange(reached, distinct(sum + NTL::random_zz_p() * values[variable]));
    long factor = reached > before ? 1 : 0;
    while (factor != 0 && distinct(sum + factor * values[variable]) < reached) {
      factor = factor > 0 ? -factor : 1 - factor - factor / 8;
    }
    sum += factor * values[variable];
    form[variable] = factor;
  }
  return form;
}

/// Finds a form at which the sequences give as many solutions as they do at a large random one. The
/// candidates do not depend on the seed, and so neither does the answer.
std::optional<Coordinates> choose_coordinates(const ideal::Solver& solver,
                                              const Polynomials& generators, Variable variables,
                                              std::size_t degree, Residue prime) {
  constexpr std::uint32_t range_bits = 27;
  const f4::Context& context = solver.context();
  const NtlScope scope(prime);
  const auto if_it_gives = [&](const Form& form, std::size_t count) -> std::optional<Coordinates> {
    Coordinates coordinates(solver, generators, form, prime);
    const std::optional<ModularPoints> points = probe(coordinates, degree, context);
    coordinates.with_matrix =
        points && (points->factors.empty() || (context.exact && count < degree));
    return points && points->count() == count ? std::optional(std::move(coordinates))
                                              : std::nullopt;
  };
  std::optional<Coordinates> chosen =
      if_it_gives(single_variable(variables, variables - 1), degree);
  const std::optional<ModularPoints> general =
      chosen ? std::nullopt
             : probe({solver, generators, random_form(variables, 1U << range_bits, prime), prime},
                     degree, context);
  // At a multiple solution, a form may separate the points and still be too special.
  for (std::uint32_t bits = 0; general && !chosen && bits <= range_bits; ++bits) {
    chosen = if_it_gives(bits == 0 ? small_separating_form(*general, variables, context.workers)
                                   : random_form(variables, 1U << bits, bits),
                         general->count());
  }
  return chosen;
}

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

/// F4 starts from the generators. Where they must be known to be a basis, or F4 is not to be
/// trusted with them, it starts from the solver's basis.
Polynomials starting_point(ideal::Solver& solver, const ideal::Ideal& ideal) {
  return solver.uses_f4() && !solver.context().exact
             ? solver.cleared(ideal.generators, ideal.variables())
             : ideal::reduced_basis(solver, {ideal.grevlex(), ideal.generators}).polynomials();
}

}  // namespace

Parametrization rational_parametrization(ideal::Solver& solver, const ideal::Ideal& ideal,
                                         std::size_t degree) {
  const f4::Context& context = solver.context();
  const Polynomials generators = starting_point(solver, ideal);
  modular::PrimeStream primes({}, f4::fingerprint(generators, ~context.seed));
  for (int tries = 0; tries < 10; ++tries) {
    if (const std::optional<Coordinates> coordinates =
            choose_coordinates(solver, generators, ideal.variables(), degree, primes.fresh())) {
      ParametrizationSource source(*coordinates, context);
      const modular::Lifted lifted = source.lift(f4::fingerprint(
          coordinates->generators,
          f4::question_about(coordinates->with_matrix ? "points, with matrix" : "points",
                             coordinates->order) +
              ideal.variables()));
      Parametrization result = assemble(coordinates->form, lifted.vectors, source.multiplicities());
      if (context.exact && !is_complete(solver, ideal, degree, result)) {
        throw CheckError(
            "the proof failed: the parametrization that was computed modulo primes is wrong");
      }
      solver.record(context.exact, "substitution", lifted.primes);
      return result;
    }
  }
  throw modular::Disagreement();
}

std::optional<Parametrization> modular_parametrization(ideal::Solver& solver,
                                                       const ideal::Ideal& ideal,
                                                       std::size_t degree) {
  constexpr std::uint32_t tries = 6;
  const Polynomials generators = solver.cleared(ideal.generators, ideal.variables());
  const auto prime = static_cast<Residue>(solver.domain().characteristic.get_ui());
  const NtlScope scope(prime);
  for (std::uint32_t index = 0; index < tries; ++index) {
    Form form = index == 0 ? single_variable(ideal.variables(), ideal.variables() - 1)
                           : random_form(ideal.variables(), prime / 2, index);
    for (Integer& coefficient : form) {
      coefficient = (coefficient + prime) % prime;
    }
    const std::optional<ModularPoints> points =
        probe({solver, generators, form, index}, degree, solver.context());
    if (points && points->count() == degree) {
      Parametrization result{form};
      for (const std::vector<Residue>& vector : vectors_of(*points, form.size())) {
        (result.polynomial.empty() ? result.polynomial : result.numerators.emplace_back())
            .assign(vector.begin(), vector.end());
      }
      result.polynomial.emplace_back(1);
      result.factors.emplace_back(result.polynomial, 1);
      return result;
    }
  }
  return std::nullopt;
}

}  // namespace escalier::solving
