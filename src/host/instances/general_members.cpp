#include "instances/general_members.hpp"

#include "components/components.hpp"
#include "escalier/errors.hpp"
#include "solve/points/ntl_fields.hpp"
#include "solve/points/solutions.hpp"

namespace escalier::instances {
namespace {

/// GF(p) if that has 2^28 elements, and otherwise the least extension that has.
algebra::CoefficientRing large_field(const Integer& prime) {
  auto field = algebra::CoefficientRing::prime_field(prime);
  long degree = 1;
  for (Integer size = prime; size < 1 << 28; size *= prime) {
    ++degree;
  }
  if (degree == 1) {
    return field;
  }
  const NTL::RandomStreamPush callers_stream;
  NTL::SetSeed(NTL::ZZ(0));
  const NTL::ZZ_pPush modulus(modular::to_ntl(prime));
  const NTL::ZZ_pX irreducible = NTL::BuildIrred_ZZ_pX(degree);
  algebra::Polynomial minimal;
  for (long power = degree; power >= 0; --power) {
    if (const Integer coefficient = solving::number_of(NTL::coeff(irreducible, power));
        coefficient != 0) {
      minimal.push_back(
          {algebra::Monomial(power > 0 ? 1 : 0, {0, static_cast<algebra::Exponent>(power)}),
           coefficient});
    }
  }
  return field.with_root_of(minimal);
}

template <class Scalar>
struct NtlField {
  using Element = Scalar;

  [[nodiscard]] Scalar from_rational(const algebra::Rational& value) const {
    return NTL::conv<Scalar>(modular::to_ntl(value.get_num())) /
           NTL::conv<Scalar>(modular::to_ntl(value.get_den()));
  }
  static bool is_zero(const Scalar& a) { return NTL::IsZero(a) != 0; }
  static Scalar add(const Scalar& a, const Scalar& b) { return a + b; }
  static Scalar negate(const Scalar& a) { return -a; }
  static Scalar multiply(const Scalar& a, const Scalar& b) { return a * b; }
  static Scalar inverse(const Scalar& a) { return NTL::inv(a); }
};

/// Returns false if it divides by zero.
bool evaluate_in(const algebra::FiniteField& field, const algebra::Circuit& circuit,
                 std::vector<Integer>& values) {
  const algebra::AnyField numbers{field.characteristic};
  if (!std::ranges::all_of(circuit.nodes, [&](const auto& node) {
        return numbers.contains(node.constant.value_or(0));
      })) {
    return false;
  }
  return solving::in_ntl_field(field, [&]<class Scalar>(const auto&, const Scalar& generator) {
    std::vector<Scalar> elements(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      for (const algebra::Term& term : field.decoded(values[i], 0)) {
        elements[i] += solving::value_of_term(term, std::vector{generator});
      }
    }
    if (!circuit.evaluate(NtlField<Scalar>(), elements)) {
      return false;
    }
    values.clear();
    for (const Scalar& element : elements) {
      values.push_back(solving::number_of(element));
    }
    return true;
  });
}

}  // namespace

GeneralMembers::GeneralMembers(const Description& family, const Integer& prime,
                               const ideal::Solver& solver)
    : family_(family),
      solver_(large_field(prime), ideal::Solver::Algorithm::f4, solver.context()),
      field_(algebra::FiniteField::of(solver_.coefficients())) {
  // Each parameter is labelled with the least one that it is linked to.
  std::vector<Variable> labels(family.circuit.parameters);
  std::iota(labels.begin(), labels.end(), 0);
  std::vector<Variable> some_parameter;
  for (const algebra::Polynomial& relation : family.relations) {
    std::optional<Variable> first;
    for (const algebra::Term& term : relation) {
      for (const algebra::Power& power : term.monomial) {
        first = first.value_or(power.variable);
        const auto [kept, joined] = std::minmax({labels[*first], labels[power.variable]});
        std::ranges::replace(labels, joined, kept);
      }
    }
    some_parameter.push_back(first.value_or(0));
  }
  const algebra::AnyField numbers{prime};
  for (Variable label = 0; label < labels.size(); ++label) {
    std::vector<Variable> own;
    for (Variable parameter = label; labels[label] == label && parameter < labels.size();
         ++parameter) {
      own.insert(own.end(), labels[parameter] == label ? 1 : 0, parameter);
    }
    Polynomials relations;
    for (std::size_t i = 0; i < family.relations.size(); ++i) {
      if (labels[some_parameter[i]] == label) {
        relations.push_back(algebra::renamed(family.relations[i], [&](Variable parameter) {
          return static_cast<Variable>(std::ranges::lower_bound(own, parameter) - own.begin());
        }));
        for (algebra::Term& term : relations.back()) {
          term.coefficient = numbers.from_rational(term.coefficient);
        }
      }
    }
    if (!relations.empty()) {
      blocks_.push_back({own, {algebra::MonomialOrder::grevlex(own.size()), std::move(relations)}});
    }
  }
}

Integer GeneralMembers::random_element() {
  const Integer size = field_.place_value(field_.degree());
  Integer value;
  for (std::size_t word = 0; word <= mpz_size(size.get_mpz_t()); ++word) {
    value = (value << 64) + kernels::random_word(solver_.context().seed, draws_++);
  }
  return value % size;
}

// A parameter gets a random value if that lowers the dimension by one. What is left is finite, and
// has a point in the field about as often as not.
std::optional<std::vector<Integer>> GeneralMembers::point_on(const Block& block) {
  constexpr int most_tries = 40;
  const Variable count = block.relations.variables();
  const auto exact = solver_.arithmetic(block.relations.order);
  const auto fixed = [&](ideal::Ideal ideal, Variable parameter) {
    ideal.generators.push_back({exact.subtract(algebra::variable_alone(parameter),
                                               field_.decoded(random_element(), count)),
                                {}});
    return ideal;
  };
  std::vector<Variable> free;
  ideal::Ideal slice = block.relations;
  std::int64_t dimension = ideal::growth(solver_, slice).dimension;
  for (Variable parameter = count; dimension > 0 && parameter-- > 0;) {
    if (ideal::Ideal smaller = fixed(slice, parameter);
        ideal::growth(solver_, smaller).dimension == dimension - 1) {
      slice = std::move(smaller);
      free.push_back(parameter);
      --dimension;
    }
  }
  for (int tries = 0; dimension == 0 && tries < (free.empty() ? 1 : most_tries); ++tries) {
    const auto points =
        solving::solve(solver_, slice, {}).solutions.value_or(std::vector<algebra::Solution>());
    if (!points.empty()) {
      std::vector<Integer> point;
      for (const algebra::Box& box :
           points[Integer(random_element() % points.size()).get_ui()].point) {
        point.push_back(box.re.get_num());
      }
      return point;
    }
    slice = std::accumulate(free.begin(), free.end(), block.relations, fixed);
  }
  return std::nullopt;
}

std::optional<std::vector<Integer>> GeneralMembers::draw() {
  std::vector<Integer> values(family_.circuit.parameters);
  std::ranges::generate(values, [&] { return random_element(); });
  for (const Block& block : blocks_) {
    const std::optional<std::vector<Integer>> point = point_on(block);
    if (!point) {
      return std::nullopt;
    }
    for (std::size_t i = 0; i < block.parameters.size(); ++i) {
      values[block.parameters[i]] = (*point)[i];
    }
  }
  return evaluate_in(field_, family_.circuit, values) ? std::optional(std::move(values))
                                                      : std::nullopt;
}

bool GeneralMembers::is_irreducible() {
  constexpr std::uint64_t budget = 20'000'000;
  return std::ranges::all_of(blocks_, [&](const Block& block) {
    return solver_.within(budget, [&](ideal::Solver& solver) {
      return components::minimal_primes(solver, block.relations).size();
    }) == 1;
  });
}

Polynomials member_at(const algebra::Circuit& circuit, std::span<const Integer> values) {
  Polynomials member;
  for (const auto& polynomial : circuit.polynomials) {
    member.emplace_back();
    for (const auto& [monomial, index] : polynomial) {
      if (values[index] != 0) {
        member.back().push_back({monomial, values[index]});
      }
    }
  }
  return member;
}

algebra::Circuit without_zeros(algebra::Circuit circuit, std::span<const Integer> values) {
  for (auto& polynomial : circuit.polynomials) {
    std::erase_if(polynomial, [&](const auto& term) { return values[term.coefficient] == 0; });
  }
  return circuit;
}

void throw_no_member(const Description& family) {
  throw InputError(family.relations.empty()
                       ? "the family divides by zero for all values of its parameters"
                       : "no point was found on the relations: they contradict each other, or make "
                         "a divisor zero");
}

void throw_for_dimension(std::int64_t dimension) {
  throw InputError(
      dimension < 0
          ? R"(for general values of the parameters there are no solutions; if the data obey equations, give those as "relations")"
          : "for general values of the parameters the solutions have the dimension " +
                std::to_string(dimension) +
                ", and a family needs finitely many; add equations, or make some variables "
                "parameters");
}

}  // namespace escalier::instances
