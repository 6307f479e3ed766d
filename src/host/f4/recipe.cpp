#include "f4/recipe.hpp"

#include "f4/monomial_table.hpp"
#include "kernels/cpu/cpu_reducer.hpp"
#include "kernels/random.hpp"

namespace escalier::f4 {
namespace {

using algebra::PolynomialTable;
using kernels::Residue;

/// The polynomials' monomials, with coefficients still to be filled in.
PolynomialTable outline(const Found& polynomials, const kernels::Workers& workers) {
  const Repository& repository = polynomials.repository;
  const std::size_t words = repository.packing.words();
  const std::vector<Word> one(words);
  PolynomialTable table;
  MonomialTable distinct;
  distinct.reset(words);
  constexpr std::size_t absent = -1;
  std::vector<std::size_t> copied(repository.supports.size(), absent);
  table.entries.reserve(polynomials.ids.size());
  for (const PolynomialId id : polynomials.ids) {
    const Tail& tail = repository.tails[id];
    const Support& support = repository.supports[tail.support];
    distinct.reserve(std::size_t{support.length} + 1, workers);
    if (copied[tail.support] == absent) {
      copied[tail.support] = table.supports.size();
      distinct.insert_products(one.data(), repository.monomials[support.first], support.length, 0,
                               table.supports.extend(support.length));
    }
    PolynomialTable::Entry& entry = table.entries.emplace_back();
    entry.lead = distinct.insert(repository.leads[id]);
    entry.support = copied[tail.support] + tail.start;
    entry.length = repository.tail_length(id);
  }
  algebra::Monomial monomial;
  for (std::size_t id = 0; id < distinct.size(); ++id) {
    repository.packing.unpack(distinct[id], monomial);
    table.monomials.push_back(monomial);
  }
  return table;
}

PolynomialTable tabulate(const Found& polynomials, const Run& run) {
  const kernels::Workers& workers = run.context().workers;
  PolynomialTable table = outline(polynomials, workers);
  workers.for_ranges(table.size(), 64, [&](std::size_t begin, std::size_t end, unsigned) {
    for (std::size_t index = begin; index < end; ++index) {
      PolynomialTable::Entry& entry = table.entries[index];
      const Residue* first =
          run.store().data() + polynomials.repository.tails[polynomials.ids[index]].coefficients;
      entry.tail = PolynomialTable::Residues(first, first + entry.length);
    }
  });
  return table;
}

/// The residues of `found`, laid out like `shape`. Absent if it has other leads or further terms.
kernels::Image fit(const PolynomialTable& found, const PolynomialTable& shape) {
  if (found.size() != shape.size()) {
    return std::nullopt;
  }
  kernels::Buffer<Residue> image;
  for (std::size_t index = 0; index < shape.size(); ++index) {
    const auto& values = std::get<PolynomialTable::Residues>(found.entries[index].tail);
    const std::span<const algebra::MonomialIndex> support = found.support(found.entries[index]);
    std::size_t next = 0;
    const auto terms_left = [&] {
      while (next < values.size() && values[next] == 0) {
        ++next;
      }
      return next < values.size();
    };
    for (const algebra::MonomialIndex monomial : shape.support(shape.entries[index])) {
      const bool present = terms_left() && std::ranges::equal(found.monomials[support[next]],
                                                              shape.monomials[monomial]);
      image.push_back(present ? values[next++] : 0);
    }
    if (terms_left() || !std::ranges::equal(found.lead(index), shape.lead(index))) {
      return std::nullopt;
    }
  }
  return image;
}

std::uint64_t fingerprint(const algebra::Polynomials& generators, std::uint64_t seed) {
  const auto mix = [&](std::uint64_t value) { seed = kernels::random_word(seed, value); };
  for (const algebra::Polynomial& generator : generators) {
    mix(generator.size());
    for (const algebra::Term& term : generator) {
      for (const algebra::Power& power : term.monomial) {
        mix(std::uint64_t{power.variable} << 32 | power.exponent);
      }
      for (const mpz_srcptr part :
           {term.coefficient.get_num_mpz_t(), term.coefficient.get_den_mpz_t()}) {
        mix(mpz_sgn(part));
        std::for_each_n(mpz_limbs_read(part), mpz_size(part), mix);
      }
    }
  }
  return seed;
}

/// The tails of a recipe's polynomials over Q, one vector for each.
class RecipeSource final : public modular::ImageSource {
 public:
  RecipeSource(const Recipe& recipe, const algebra::Polynomials& input, const Context& context)
      : recipe_(recipe), input_(input), context_(context) {}

  bool admits(Residue prime) override { return instance_of(input_, prime).has_value(); }

  modular::Learned learn(Residue prime, Residue fresh) override {
    replayer_.reset();
    PolynomialTable independent;
    const std::thread::id caller = std::this_thread::get_id();
    context_.workers.in_teams(2, [&](unsigned team, const kernels::Workers& workers) {
      Context context = context_;
      kernels::PhaseTimes unrecorded;

      const std::unique_ptr<kernels::Reducer> processor =
          team == 0 ? nullptr : make_cpu_reducer(context.simd);
      context.workers = workers;
      context.reducer = team == 0 ? context.reducer : processor.get();
      if (std::this_thread::get_id() != caller) {
        context.times = &unrecorded;
        context.on_matrix = nullptr;
      }
      Run run(instance(team == 0 ? prime : fresh), context, team == 0 ? &plan_ : nullptr);
      const Found found = recipe_(run);
      run.set_results(found);
      (team == 0 ? shape_ : independent) = tabulate(found, run);
    });
    modular::Learned learned{{}, {}, fit(independent, shape_)};
    for (PolynomialTable::Entry& entry : shape_.entries) {
      learned.lengths.push_back(entry.length);
      learned.image.append(std::get<PolynomialTable::Residues>(std::exchange(entry.tail, {})));
    }
    return learned;
  }

  std::size_t batch_size() override { return replayer().batch_size(); }

  void start(std::span<const Residue> primes) override {
    std::vector<kernels::Instance> batch(primes.size());
    context_.workers.only_if(plan_.input_size > 1000)
        .for_each(primes.size(), [&](std::size_t i, unsigned) { batch[i] = instance(primes[i]); });
    replayer().start(std::move(batch));
  }

  std::vector<kernels::Image> finish() override { return replayer().finish(); }

  PolynomialTable assemble(std::vector<modular::FractionVector> tails) {
    for (std::size_t index = 0; index < tails.size(); ++index) {
      shape_.entries[index].tail = std::move(tails[index]);
    }
    return std::move(shape_);
  }

 private:
  [[nodiscard]] kernels::Instance instance(Residue prime) const {
    return instance_of(input_, prime).value();
  }

  kernels::Replayer& replayer() {
    if (!replayer_) {
      replayer_ = context_.reducer->load(plan_, context_.workers);
    }
    return *replayer_;
  }

  const Recipe& recipe_;
  const algebra::Polynomials& input_;
  const Context& context_;
  kernels::Plan plan_;
  std::unique_ptr<kernels::Replayer> replayer_;
  PolynomialTable shape_;
};

}  // namespace

Outcome follow(const Recipe& recipe, const algebra::Polynomials& input, Residue characteristic,
               const Context& context) {
  if (characteristic != 0) {
    Run run(instance_of(input, characteristic).value(), context);
    PolynomialTable elements = tabulate(recipe(run), run);
    return {std::move(elements), !run.randomized()};
  }
  RecipeSource source(recipe, input, context);
  modular::Lifted lifted =
      modular::lift(source, {fingerprint(input, context.seed), context.first_primes,
                             context.workers, context.times, context.on_lifting});
  return {source.assemble(std::move(lifted.vectors)), false, lifted.primes};
}

}  // namespace escalier::f4
