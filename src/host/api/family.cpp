#include "escalier/family.hpp"

#include <fmt/format.h>

#include "api/kept_options.hpp"
#include "instances/modular_family.hpp"
#include "instances/solver_text.hpp"
#include "io/reading/family_reader.hpp"
#include "runtime/failures.hpp"
#include "runtime/running.hpp"
#include "tasks/families.hpp"
#include "tasks/point_sets.hpp"
#include "values/access.hpp"

namespace escalier {

using api::Access;

struct api::FamilyData {
  Ring ring;
  Ring plain;  ///< Without the parameters.
  std::uint64_t identity = 0;
  std::optional<instances::NumericFamily> numeric;
  std::optional<instances::ModularFamily> modular;

  static std::shared_ptr<const FamilyData> learn(const io::Problem& problem, Options options) {
    io::Ring plain = problem.ring;
    plain.parameters.clear();
    plain.coefficients = plain.coefficients.without_symbols();
    // The family holds a mutex, so it is made in its place.
    const std::shared_ptr<FamilyData> data(
        new FamilyData{Access::outer(problem.ring), Access::outer(plain)});
    const bool is_numeric = plain.coefficients.characteristic() == 0;
    tasks::refuse_certainty(is_numeric && (options.prove || options.check));
    options.prove = options.check = false;
    data->identity = runtime::identity_of("family", problem.ring, {});
    data->run(options, [&](ideal::Solver& solver) {
      instances::Description family = tasks::family_in(problem, solver.context().workers);
      if (is_numeric) {
        data->numeric.emplace(family, solver);
      } else {
        data->modular.emplace(std::move(family), solver);
      }
      solver.context().evidence->assume();
      return true;
    });
    return data;
  }

  template <class Work>
  auto run(const Options& options, const Work& work) const
      -> std::invoke_result_t<Work, ideal::Solver&> {
    return runtime::run(Access::inner(plain), without_sharing(options), {identity}, work).first;
  }

  void check_length(std::size_t values) const {
    if (const std::size_t count = ring.parameters().size(); values % count != 0) {
      throw InputError(fmt::format(
          "an instance has {} numbers, one for each parameter, and {} is no multiple of that",
          count, values));
    }
  }

  [[nodiscard]] const instances::NumericFamily& in_doubles() const {
    if (!numeric) {
      throw InputError(
          "this family is modulo a prime, so it takes integers and has no solver in doubles");
    }
    return *numeric;
  }

  /// Returns work(the family, the residues, a solver).
  template <class Work>
  auto exactly(std::span<const BigInteger> values, const Options& options, const Work& work) const {
    if (!modular) {
      throw InputError(
          "this family is over Q, and is solved in doubles; for exact answers, give it a prime "
          "field");
    }
    check_length(values.size());
    const algebra::AnyField field = Access::inner(plain).coefficients.numbers();
    std::vector<algebra::Integer> residues;
    for (const BigInteger& value : values) {
      residues.push_back(field.from_rational(Access::inner(value)).get_num());
    }
    return run(options, [&](ideal::Solver& solver) { return work(*modular, residues, solver); });
  }
};

Family::Family(const Ring& ring, const std::vector<std::string>& polynomials,
               const std::vector<std::string>& relations, const Options& options) try {
  runtime::Monitor monitor(options);
  io::Problem problem = io::Problem{Access::inner(ring)}.with(
      io::relations_key, Access::inner(Ideal(ring, relations)).expanded());
  io::check_relations(problem);
  problem.circuit = std::make_shared<const algebra::Circuit>(
      io::read_circuit(polynomials, problem.ring, monitor.workers()));
  data_ = api::FamilyData::learn(problem, options);
} catch (...) {
  runtime::rethrow_publicly();
}

Family::Family(const Problem& problem, const Options& options)
    : data_(api::FamilyData::learn(*problem.data_, options)) {}

const Ring& Family::ring() const { return data_->ring; }

std::size_t Family::degree() const {
  if (!data_->modular) {
    return data_->in_doubles().degree();
  }
  const algebra::Growth& growth = data_->modular->growth();
  if (growth.dimension > 0) {
    instances::throw_for_dimension(growth.dimension);
  }
  if (!growth.degree.fits_ulong_p()) {
    throw LimitError("the number of solutions passed the limit of 2^64");
  }
  return growth.degree.get_ui();
}

Approximations Family::solve(std::span<const double> values, Domain domain,
                             const Options& options) const try {
  const instances::NumericFamily& family = data_->in_doubles();
  data_->check_length(values.size());
  tasks::refuse_certainty(options.prove || options.check);
  if (domain != Domain::complex && domain != Domain::real) {
    throw InputError("instances have the domain complex or real");
  }
  Options on_processor = options;
  on_processor.backend = Backend::cpu;
  runtime::Session session(on_processor, 0);
  instances::Approximations found = family.solve(values, domain == Domain::real, session.context());
  Approximations result{family.degree(),         ring().variables().size(),  domain == Domain::real,
                        std::move(found.points), std::move(found.residuals), {}};
  for (const kernels::families::Outcome outcome : found.outcomes) {
    result.status.push_back(static_cast<Approximations::Status>(outcome));
  }
  if (options.report != nullptr) {
    *options.report = {.statistics = session.statistics(0)};
  }
  return result;
} catch (...) {
  runtime::rethrow_publicly();
}

std::string Family::write_cpp(std::string_view name) const {
  return instances::solver_text(data_->in_doubles(), Access::inner(ring()), name);
}

std::vector<Plan::Outcome> Family::bases(std::span<const BigInteger> values,
                                         const Options& options) const {
  std::vector<bool> recomputed;
  std::vector<Plan::Outcome> outcomes;
  for (Ideal& basis : data_->exactly(
           values, options, [&](const auto&family, const auto&residues, ideal::Solver&solver) {
             std::vector<Ideal> found;
             for (auto& [elements, is_recomputed] : family.bases(residues, solver)) {
               recomputed.push_back(is_recomputed);
               found.emplace_back(data_->plain,
                                  Access::handles({data_->plain, std::move(elements), data_}));
             }
             return found;
           })) {
    outcomes.push_back({std::move(basis), recomputed[outcomes.size()]});
  }
  return outcomes;
}

std::vector<Solutions> Family::points(std::span<const BigInteger> values,
                                      const Options& options) const {
  if (data_->modular && data_->modular->growth().dimension > 0) {
    instances::throw_for_dimension(data_->modular->growth().dimension);
  }
  std::vector<Solutions> all;
  for (const solving::Solved& solved :
       data_->exactly(values, options, std::mem_fn(&instances::ModularFamily::points))) {
    all.push_back({solved.growth.dimension, solved.growth.degree.get_str(),
                   tasks::as_solutions(solved.solutions, Access::inner(data_->plain))});
  }
  return all;
}

std::vector<std::vector<Polynomials>> Family::syzygies(std::span<const BigInteger> values,
                                                       const Options& options) const {
  if (options.check) {
    throw InputError(
        "the syzygies of a family are not unique, so they cannot be checked by comparing; use "
        "prove");
  }
  std::vector<std::vector<Polynomials>> all;
  for (const auto& rows :
       data_->exactly(values, options, std::mem_fn(&instances::ModularFamily::syzygies))) {
    all.emplace_back();
    for (const algebra::Fractions& row : rows) {
      all.back().push_back(Access::outer(row, data_->plain));
    }
  }
  return all;
}

}  // namespace escalier
