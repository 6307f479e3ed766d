// What is learned about a family of systems, as plain arrays.

/// Multiples of the equations as the rows of a matrix, whose columns are monomials. Those come in
/// three blocks: the excess, which is only eliminated; the ones that are to be written in terms of
/// a basis of the quotient ring; and last the ones from which that basis is taken.
struct Template {
  int rows;
  int columns;
  int excess;
  int excess_rank;
  int permissible;
  /// For each row: its equation, and then the column of each term, or -1 if it is not needed.
  const int* entries;
  /// For each permissible monomial: the columns of its products with the variables of the form.
  const int* shifts;
  /// The columns of 1 and of each variable.
  const int* outputs;
  /// The linear form whose values at the solutions are found as eigenvalues.
  int form_terms;
  const double* form_weights;
};

struct Tables {
  int parameters;
  int variables;
  int equations;
  int degree;  ///< The number of solutions.

  /// Registers hold the parameters, the constants and then the result of each step. A step is the
  /// number of its added products, that of its subtracted ones, and their pairs of registers; or 0,
  /// 0 and a register to invert.
  int constants;
  const double* constant_values;
  int steps;
  const int* code;

  /// The equations' monomials and all their divisors, with 1 first and each after its divisors.
  int monomials;
  const int* exponents;    ///< [monomial][variable]
  const int* quotients;    ///< [monomial][variable]: the monomial over the variable, or -1.
  const int* first_terms;  ///< By equation, and then the number of all terms.
  const int* terms;        ///< For each: its register, and its monomial.

  /// Where one template would be too large, stages first derive further equations, which follow
  /// the given ones in `first_terms`. A stage is its numbers of rows, columns, excess columns, new
  /// equations and entries; then its entries; and for each new equation the columns of its terms.
  int derived_equations;
  int stages;
  const int* stage_code;
  int stage_rows;  ///< The most of any stage.
  int stage_columns;
  Template quick;    ///< As small as could be found, with no choice of the basis.
  Template careful;  ///< With room to choose the basis, and if it can, all variables in its form.
};

enum class Outcome : unsigned char {
  solved,      ///< All solutions that were asked for have been found.
  incomplete,  ///< Some were lost to rounding, or are multiple. The others are right.
  degenerate   ///< The instance is not like the general one, or its data is not finite.
};

ESCALIER_FAMILY constexpr long most_of(long a, long b, long c) {
  return a > b && a > c ? a : b > c ? b : c;
}
ESCALIER_FAMILY constexpr int all_terms(const Tables& t) {
  return t.first_terms[t.equations + t.derived_equations];
}

/// The numbers and the integers that one instance needs as its workspace.
ESCALIER_FAMILY constexpr long number_count(const Tables& t) {
  const long matrix = most_of((t.quick.rows + t.degree + 1L) * (t.quick.columns + 1),
                              (t.careful.rows + t.degree + 1L) * (t.careful.columns + 1),
                              (2L * t.stage_rows + 1) * (t.stage_columns + 1));
  const long side = t.degree + t.variables + 8;
  return 2L * t.parameters + t.constants + t.steps + 3L * all_terms(t) +
         (3L + 2 * t.variables) * t.monomials + matrix + 8 * side * side;
}
ESCALIER_FAMILY constexpr long integer_count(const Tables& t) {
  const long rows = most_of(t.quick.rows, t.careful.rows, t.stage_rows);
  const long columns = most_of(t.quick.columns, t.careful.columns, t.stage_columns);
  return rows * columns / 4 + 2 * rows + 3 * columns + 64;
}
