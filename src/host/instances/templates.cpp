#include "instances/templates.hpp"

#include <NTL/lzz_pX.h>
#include <NTL/mat_poly_lzz_p.h>

#include <set>

#include "escalier/errors.hpp"
#include "ideal/modules.hpp"
#include "instances/macaulay_matrix.hpp"
#include "solve/univariate/ntl_scope.hpp"

namespace escalier::instances {
namespace {

using algebra::Monomial;
using algebra::Polynomial;
using algebra::Polynomials;
using algebra::Variable;
using Form = std::vector<std::pair<Variable, int>>;

/// Up to this size, it pays to look for other templates.
constexpr std::size_t most_quick_rows = 150;
constexpr std::size_t most_careful_rows = 600;

Monomial times(const Monomial& monomial, Variable variable) {
  return algebra::product(monomial, Monomial{{variable, 1}});
}

/// Of Householder's reflections on the rows, if nothing were sparse.
double cost_of(const LearnedTemplate& shape) {
  return 1.0 * shape.rows * shape.rows * shape.columns;
}

class TemplateSearch {
 public:
  TemplateSearch(ideal::Solver& solver, Variable variables, const Polynomials& equations)
      : solver_(solver),
        ideal_{algebra::MonomialOrder::grevlex(variables), equations},
        equations_(equations),
        standard_(Decreasing{&ideal_.order}),
        normal_forms_(Decreasing{&ideal_.order}) {
    constexpr std::size_t most_degree = 500;
    const algebra::PolynomialTable basis = ideal::reduced_basis(solver, ideal_);
    const auto standard = algebra::standard_monomials(basis.leads(), variables, most_degree,
                                                      solver.context().workers);
    if (!standard) {
      throw LimitError("a family in doubles passed the limit of 500 solutions");
    }
    standard_.insert(standard->begin(), standard->end());
    Form all;
    for (Variable variable = 0; variable < variables; ++variable) {
      all.emplace_back(variable, 1);
    }
    algebra::Fractions border;
    for (const Monomial& monomial : needed_for(all)) {
      border.push_back({{{monomial, 1}}, {}});
    }
    const algebra::Fractions remainders = solver.normal_forms(ideal_.order, basis, border);
    for (std::size_t i = 0; i < border.size(); ++i) {
      normal_forms_[border[i].numerator[0].monomial] = remainders[i].numerator;
    }
  }

  Templates best() {
    std::optional<Templates> best;
    std::vector<Multiple> best_rows;
    Form best_form;
    for (const Form& form : forms()) {
      // The search for another form would take as long, and seldom finds a far smaller template.
      if (best && (best_rows.size() > most_quick_rows || stages_)) {
        break;
      }
      for (const std::vector<Multiple>& rows : rows_for(form)) {
        if (LearnedTemplate quick = lay_out(rows, form, false);
            !best || cost_of(quick) < cost_of(best->quick)) {
          best = {standard_.size(), std::move(quick)};
          best_form = form;
          best_rows = rows;
        }
      }
    }
    if (!best) {
      throw InputError(
          "for general values the family has a multiple solution, which rounding would scatter; "
          "give equations whose solutions are simple");
    }
    // In a special instance, such as a symmetric one, a variable may have one value at two points.
    if (best_form.size() < ideal_.variables() && best_rows.size() <= most_quick_rows) {
      for (std::vector<Multiple>& rows : rows_for(mixed_form())) {
        if (rows.size() <= most_careful_rows) {
          best_rows = std::move(rows);
          best_form = mixed_form();
        }
      }
    }
    best->careful = careful_template(best_rows, best_form);
    best->stages = stages_.value_or(Stages{equations_});
    return std::move(*best);
  }

 private:
  /// The standard monomials, their products with the form's variables, and each variable.
  [[nodiscard]] MonomialSet needed_for(const Form& form) const {
    MonomialSet needed = standard_;
    for (Variable variable = 0; variable < ideal_.variables(); ++variable) {
      needed.insert({{variable, 1}});
    }
    for (const Monomial& monomial : standard_) {
      for (const auto& [variable, weight] : form) {
        needed.insert(times(monomial, variable));
      }
    }
    return needed;
  }

  /// Whether the form has another value at each solution.
  [[nodiscard]] bool separates(const Form& form) const {
    const solving::NtlScope scope(solver_.coefficients().characteristic().get_si());
    const auto size = static_cast<long>(standard_.size());
    NTL::mat_zz_p action(NTL::INIT_SIZE, size, size);
    for (long row = 0; const Monomial& monomial : standard_) {
      solver_.context().workers.poll();
      for (const auto& [variable, weight] : form) {
        auto column = standard_.begin();
        for (long place = 0;
             const algebra::Term& term : normal_forms_.at(times(monomial, variable))) {
          for (; *column != term.monomial; ++column) {
            ++place;
          }
          action[row][place] += NTL::zz_p(term.coefficient.get_num().get_si()) * long{weight};
        }
      }
      ++row;
    }
    NTL::zz_pX polynomial;
    NTL::CharPoly(polynomial, action);
    return NTL::deg(NTL::GCD(polynomial, NTL::diff(polynomial))) == 0;
  }

  /// A few single variables, from the last on, or else one form in all of them.
  [[nodiscard]] std::vector<Form> forms() const {
    std::vector<Form> found;
    for (Variable variable = ideal_.variables(); variable-- > 0 && found.size() < 4;) {
      if (separates({{variable, 1}})) {
        found.push_back({{variable, 1}});
      }
    }
    return found.empty() && separates(mixed_form()) ? std::vector<Form>(1, mixed_form()) : found;
  }

  [[nodiscard]] Form mixed_form() const {
    Form mixed;
    for (Variable variable = 0; variable < ideal_.variables(); ++variable) {
      mixed.emplace_back(variable, 1000 + kernels::random_below(3000, 0, variable));
    }
    return mixed;
  }

  /// Each list gives every needed monomial in terms of the standard ones. One is chosen among the
  /// terms of cofactors, and one among all multiples of no higher degree. If the first form has no
  /// short list, the equations become those of stages.
  std::vector<std::vector<Multiple>> rows_for(const Form& form) {
    const auto exact = solver_.arithmetic(ideal_.order);
    Polynomials targets;
    for (const Monomial& monomial : needed_for(form)) {
      if (!standard_.contains(monomial)) {
        targets.push_back(exact.subtract({{monomial, 1}}, normal_forms_.at(monomial)));
      }
    }
    const auto from_stages = [&] {
      return std::vector(1,
                         matrix_of(reducers_of(needed_for(form), equations_, stages_.value().basis))
                             .rows_that_give(targets));
    };
    if (stages_) {
      return from_stages();
    }
    std::vector<MonomialSet> factors(equations_.size(), MonomialSet(Decreasing{&ideal_.order}));
    for (const auto& row :
         ideal::cofactors(solver_, ideal_, algebra::as_fractions(targets), false)) {
      for (std::size_t equation = 0; equation < equations_.size(); ++equation) {
        for (const algebra::Term& term : row.value()[equation].numerator) {
          factors[equation].insert(term.monomial);
        }
      }
    }
    std::vector<Multiple> pool;
    for (std::size_t equation = 0; equation < equations_.size(); ++equation) {
      for (const Monomial& factor : factors[equation]) {
        pool.push_back({equation, factor});
      }
    }
    constexpr std::size_t most_pool = 2000;
    std::vector<std::vector<Multiple>> lists;
    if (pool.size() <= most_pool) {
      lists.push_back(matrix_of(pool).rows_that_give(targets));
      if (auto all = multiples_up_to(degree_of(lists[0]), most_pool)) {
        lists.push_back(matrix_of(*all).rows_that_give(targets));
      }
    }
    if (!std::exchange(has_rows_, true) && lists.empty()) {
      stages_ = stages_for(ideal_.order, equations_, solver_.coefficients().characteristic(),
                           solver_.context());
      equations_ = stages_->equations;
      return from_stages();
    }
    return lists;
  }

  /// All multiples of up to the quick template's degree, or one more if those leave no choice.
  LearnedTemplate careful_template(const std::vector<Multiple>& rows, const Form& form) {
    LearnedTemplate found = lay_out(rows, form, true);
    for (std::uint64_t more = 0; more < 2 && !stages_; ++more) {
      if (const auto all = multiples_up_to(degree_of(rows) + more, most_careful_rows)) {
        found = lay_out(*all, form, true);
      }
      if (found.permissible > std::ssize(standard_)) {
        break;
      }
    }
    return found;
  }

  [[nodiscard]] std::uint64_t degree_of(const std::vector<Multiple>& rows) const {
    std::uint64_t most = 0;
    for (const auto& [equation, factor] : rows) {
      most = std::max(most, algebra::degree(factor) + algebra::total_degree(equations_[equation]));
    }
    return most;
  }

  [[nodiscard]] std::optional<std::vector<Multiple>> multiples_up_to(std::uint64_t degree,
                                                                     std::size_t most) const {
    std::vector<Multiple> rows;
    for (std::size_t equation = 0; equation < equations_.size(); ++equation) {
      const std::uint64_t own = algebra::total_degree(equations_[equation]);
      std::size_t next = rows.size();
      rows.insert(rows.end(), own <= degree ? 1 : 0, {equation, {}});
      for (; next < rows.size() && rows.size() <= most; ++next) {
        const Monomial factor = rows[next].factor;
        for (Variable variable = factor.empty() ? 0 : factor.back().variable;
             variable < ideal_.variables() && algebra::degree(factor) + own < degree; ++variable) {
          rows.push_back({equation, times(factor, variable)});
        }
      }
    }
    return rows.size() <= most ? std::optional(std::move(rows)) : std::nullopt;
  }

  [[nodiscard]] MacaulayMatrix matrix_of(const std::vector<Multiple>& rows) const {
    return {equations_, rows, ideal_.order, solver_.coefficients().characteristic(),
            solver_.context()};
  }

  [[nodiscard]] LearnedTemplate lay_out(const std::vector<Multiple>& rows, const Form& form,
                                        bool has_choice) const {
    const MacaulayMatrix matrix = matrix_of(rows);
    const MonomialSet known = has_choice ? matrix.expressible_by(standard_) : needed_for(form);
    const MonomialSet pivots = matrix.pivots_outside(known);
    std::vector<Monomial> columns;
    std::ranges::copy_if(has_choice ? matrix.monomials() : pivots, std::back_inserter(columns),
                         [&](const Monomial& monomial) { return !known.contains(monomial); });
    LearnedTemplate shape{.rows = static_cast<int>(rows.size()),
                          .excess = static_cast<int>(columns.size()),
                          .excess_rank = static_cast<int>(pivots.size())};
    const auto is_permissible = [&](const Monomial& monomial) {
      return has_choice ? std::ranges::all_of(form,
                                              [&](const auto& term) {
                                                return known.contains(times(monomial, term.first));
                                              })
                        : standard_.contains(monomial);
    };
    std::ranges::remove_copy_if(known, std::back_inserter(columns), is_permissible);
    const std::size_t first_permissible = columns.size();
    std::ranges::copy_if(known, std::back_inserter(columns), is_permissible);
    shape.columns = static_cast<int>(columns.size());
    shape.permissible = static_cast<int>(columns.size() - first_permissible);

    const Places places = places_of(columns, {&ideal_.order});
    shape.entries = entries_of(rows, equations_, places);
    for (const Monomial& monomial : std::span(columns).subspan(first_permissible)) {
      for (const auto& [variable, weight] : form) {
        shape.shifts.push_back(places.at(times(monomial, variable)));
      }
    }
    for (const auto& [variable, weight] : form) {
      shape.form_weights.push_back(1.0 * weight / form[0].second);
    }
    shape.outputs.push_back(places.at({}));
    for (Variable variable = 0; variable < ideal_.variables(); ++variable) {
      shape.outputs.push_back(places.at({{variable, 1}}));
    }
    return shape;
  }

  ideal::Solver& solver_;
  ideal::Ideal ideal_;
  Polynomials equations_;
  std::optional<Stages> stages_;
  bool has_rows_ = false;
  MonomialSet standard_;
  std::map<Monomial, Polynomial, Decreasing> normal_forms_;
};

}  // namespace

Templates learn_templates(ideal::Solver& solver, Variable variables, const Polynomials& equations) {
  return TemplateSearch(solver, variables, equations).best();
}

}  // namespace escalier::instances
