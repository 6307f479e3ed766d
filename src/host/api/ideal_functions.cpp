#include "api/typed_task.hpp"
#include "escalier/tasks.hpp"
#include "ideal/modules.hpp"
#include "io/sections.hpp"
#include "io/text.hpp"

namespace escalier {

using algebra::Fractions;
using api::Access;
using api::run_typed;
using ideal::Solver;

namespace {

using Inner = ideal::Ideal;

const Polynomials& generators_beside(const Ideal& ideal, const Ideal& other) {
  if (ideal.ring() != other.ring()) {
    throw InputError("ideals of different rings cannot be used together");
  }
  return other.generators();
}

Ideal combine(std::string_view task,
              algebra::PolynomialTable (*operation)(Solver&, const Inner&, const Fractions&),
              const Ideal& ideal, const Ideal& other, const Options& options) {
  return run_typed(task, ideal, generators_beside(ideal, other), options,
                   [&](Solver& solver, const Inner& inner, const Fractions& more) {
                     return Access::outer(operation(solver, inner, more), ideal.ring());
                   });
}

Polynomials as_polynomials(const std::vector<algebra::Monomial>& monomials, const Ring& ring) {
  Fractions fractions;
  for (const algebra::Monomial& monomial : monomials) {
    fractions.push_back({{{monomial, 1}}, {}});
  }
  return Access::outer(fractions, ring);
}

}  // namespace

Ideal groebner_basis(const Ideal& ideal, const Options& options) {
  return run_typed("basis", ideal, {}, options,
                   [&](Solver& solver, const Inner& inner, const Fractions&) {
                     return Access::outer(ideal::reduced_basis(solver, inner), ideal.ring());
                   });
}

std::optional<Witness> find_witness(const Ideal& ideal, const Options& options) {
  return run_typed(
      "verify", ideal, {}, options,
      [&](Solver& solver, const Inner& inner, const Fractions&) -> std::optional<Witness> {
        if (const std::optional<generic::Witness> found =
                solver.find_witness(inner.order, inner.generators)) {
          return Witness{found->first, found->second,
                         Access::outer(found->s_polynomial, ideal.ring()),
                         Access::outer(found->remainder, ideal.ring())};
        }
        return std::nullopt;
      });
}

std::vector<Division> divide(const Ideal& divisors, const Polynomials& targets,
                             const Options& options) {
  return run_typed("divide", divisors, targets, options,
                   [&](Solver& solver, const Inner& inner, const Fractions& more) {
                     std::vector<Division> divisions;
                     for (const generic::Division& division :
                          solver.divide(inner.order, inner.generators, more)) {
                       divisions.push_back({Access::outer(division.quotients, divisors.ring()),
                                            Access::outer(division.remainder, divisors.ring())});
                     }
                     return divisions;
                   });
}

Polynomials normal_forms(const Ideal& ideal, const Polynomials& targets, const Options& options) {
  return run_typed("reduce", ideal, targets, options,
                   [&](Solver& solver, const Inner& inner, const Fractions& more) {
                     return Access::outer(ideal::remainders(solver, inner, more), ideal.ring());
                   });
}

std::vector<bool> members(const Ideal& ideal, const Polynomials& targets, const Options& options) {
  return run_typed("member", ideal, targets, options, ideal::members);
}

std::vector<bool> radical_members(const Ideal& ideal, const Polynomials& targets,
                                  const Options& options) {
  return run_typed("member", ideal, targets, options, ideal::radical_members);
}

std::vector<std::optional<Polynomials>> cofactors(const Ideal& ideal, const Polynomials& targets,
                                                  const Options& options) {
  return run_typed(
      "member", ideal, targets, options,
      [&](Solver& solver, const Inner& inner, const Fractions& more) {
        std::vector<std::optional<Polynomials>> rows;
        for (const std::optional<Fractions>& row : ideal::cofactors(solver, inner, more)) {
          rows.push_back(row ? std::optional(Access::outer(*row, ideal.ring())) : std::nullopt);
        }
        return rows;
      });
}

std::vector<Polynomials> syzygies(const Ideal& ideal, const Options& options) {
  return run_typed("syzygies", ideal, {}, options,
                   [&](Solver& solver, const Inner& inner, const Fractions&) {
                     std::vector<Polynomials> rows;
                     for (const Fractions& row : ideal::syzygies(solver, inner)) {
                       rows.push_back(Access::outer(row, ideal.ring()));
                     }
                     return rows;
                   });
}

bool equal(const Ideal& ideal, const Ideal& other, const Options& options) {
  return run_typed("equal", ideal, generators_beside(ideal, other), options, ideal::equal);
}

Ideal intersect(const Ideal& ideal, const Ideal& other, const Options& options) {
  return combine("intersect", ideal::intersection, ideal, other, options);
}

Ideal quotient(const Ideal& ideal, const Ideal& other, const Options& options) {
  return combine("quotient", ideal::quotient, ideal, other, options);
}

Ideal saturate(const Ideal& ideal, const Ideal& other, const Options& options) {
  return combine("saturate", ideal::saturation, ideal, other, options);
}

Ideal eliminate(const Ideal& ideal, const std::vector<std::string>& variables,
                const Options& options) {
  const io::Ring& ring = Access::inner(ideal.ring());
  std::vector<bool> eliminated(ring.size());
  for (const std::string& name : variables) {
    eliminated[ring.place_of(io::decode(name))] = true;
  }
  const Ring rest = Access::outer(ring.without(eliminated));
  return run_typed("eliminate", ideal, {}, options,
                   [&](Solver& solver, const Inner& inner, const Fractions&) {
                     return Access::outer(ideal::eliminate(solver, inner, eliminated), rest);
                   });
}

Ideal homogenize(const Ideal& ideal, const std::string& homogenizer, const Options& options) {
  std::vector<std::string> variables = ideal.ring().variables();
  variables.push_back(homogenizer);
  const Ring projective(variables, ideal.ring().field(), "grevlex", ideal.ring().parameters());
  return run_typed("homogenize", ideal, {}, options,
                   [&](Solver& solver, const Inner& inner, const Fractions&) {
                     return Access::outer(ideal::projective_closure(solver, inner), projective);
                   });
}

Description describe(const Ideal& ideal, const Options& options) {
  return run_typed(
      "describe", ideal, {}, options, [&](Solver& solver, const Inner& inner, const Fractions&) {
        const ideal::Description found = ideal::describe(solver, inner);
        return Description{found.growth.dimension, found.growth.degree.get_str(),
                           as_polynomials(found.leads, ideal.ring()),
                           io::spell(found.numerator, found.growth, inner.variables()),
                           found.standard
                               ? std::optional(as_polynomials(*found.standard, ideal.ring()))
                               : std::nullopt};
      });
}

}  // namespace escalier
