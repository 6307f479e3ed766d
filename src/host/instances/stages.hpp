#pragma once

#include "instances/macaulay_matrix.hpp"

namespace escalier::instances {

/// The useful rows of F4's matrices, as templates that lead from some equations to a basis.
///
/// One template must hold every multiple that its result rests on. Where degrees fall on the way,
/// those are very many, while each of F4's matrices is small. Stages lose more digits, since each
/// fixes the leads of its new equations.
struct Stages {
  algebra::Polynomials equations;  ///< The given ones, and then those of each stage.
  std::vector<std::size_t> basis;  ///< Among them.
  int count = 0;
  std::vector<int> code;  ///< As `kernels::families::Tables::stage_code`.
  int most_rows = 0;
  int most_columns = 0;
};

/// For a general member, modulo a word prime.
Stages stages_for(const algebra::MonomialOrder& order, const algebra::Polynomials& equations,
                  const algebra::Integer& prime, const f4::Context& context);

/// Multiples of these equations that reduce the monomials, and all that comes up in turn.
std::vector<Multiple> reducers_of(MonomialSet monomials, const algebra::Polynomials& equations,
                                  std::span<const std::size_t> reducers);

/// As `kernels::families::Template::entries`.
std::vector<int> entries_of(const std::vector<Multiple>& rows,
                            const algebra::Polynomials& equations, const Places& places);

}  // namespace escalier::instances
