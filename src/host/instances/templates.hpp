#pragma once

#include "ideal/operations.hpp"
#include "instances/stages.hpp"

namespace escalier::instances {

/// The arrays of a `kernels::families::Template`.
struct LearnedTemplate {
  int rows = 0;
  int columns = 0;
  int excess = 0;
  int excess_rank = 0;
  int permissible = 0;
  std::vector<int> entries;
  std::vector<int> shifts;
  std::vector<int> outputs;
  std::vector<double> form_weights;
};

struct Templates {
  std::size_t degree = 0;
  LearnedTemplate quick;
  LearnedTemplate careful;
  Stages stages;  ///< Mostly none.
};

/// Finds multiples of the equations from which a form's action on the quotient ring can be read
/// (Larsson, Astrom and Oskarsson). The equations are a general member of a family, modulo a word
/// prime and with finitely many solutions. None is zero. Throws InputError if a solution is
/// multiple, and LimitError if the templates are too large.
Templates learn_templates(ideal::Solver& solver, algebra::Variable variables,
                          const algebra::Polynomials& equations);

}  // namespace escalier::instances
