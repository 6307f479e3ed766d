// From an instance's parameters to the matrix by which the form multiplies the quotient ring.

/// The coefficients of all terms, from the expressions as they were written.
template <class T>
ESCALIER_FAMILY void evaluate(const Tables& t, const T* parameters, T* coefficients, Memory<T> memory) {
  T* const registers = memory.take(t.parameters + t.constants + t.steps);
  T* next = registers;
  for (int i = 0; i < t.parameters; ++i) {
    *next++ = parameters[i];
  }
  for (int i = 0; i < t.constants; ++i) {
    *next++ = T(t.constant_values[i]);
  }
  const int* code = t.code;
  for (int step = 0; step < t.steps; ++step) {
    const int added = *code++;
    const int subtracted = *code++;
    T sum = added + subtracted == 0 ? inverse(registers[*code++]) : T(0.0);
    for (int i = 0; i < added; ++i, code += 2) {
      sum = sum + registers[code[0]] * registers[code[1]];
    }
    for (int i = 0; i < subtracted; ++i, code += 2) {
      sum = sum - registers[code[0]] * registers[code[1]];
    }
    *next++ = sum;
  }
  for (int term = 0; term < t.first_terms[t.equations]; ++term) {
    coefficients[term] = registers[t.terms[2 * term]];
  }
}

/// Gives each equation the length 1, since reflections mix the rows.
template <class T>
ESCALIER_FAMILY void normalize(const Tables& t, T* coefficients) {
  for (int equation = 0; equation < t.equations; ++equation) {
    T sum(0.0);
    for (int term = t.first_terms[equation]; term < t.first_terms[equation + 1]; ++term) {
      sum = sum + square_size(coefficients[term]);
    }
    const T scale = pick(T(0.0) < sum, inverse(root(sum)), T(1.0));
    for (int term = t.first_terms[equation]; term < t.first_terms[equation + 1]; ++term) {
      coefficients[term] = coefficients[term] * scale;
    }
  }
}

/// Householder's reflections make a template triangular. They are as stable as pivoting on rows,
/// and are the same steps in every lane. Entries that are zero in every instance are skipped.
template <class T>
class Elimination {
 public:
  ESCALIER_FAMILY Elimination(const Tables& t, const Template& shape, const T* coefficients, Memory<T> memory)
      : t_(t),
        shape_(shape),
        values_(memory.take(long{shape.rows} * shape.columns)),
        lengths_(memory.take(shape.columns)),
        reflector_(memory.take(shape.rows)),
        forms_(memory.take(long{shape.columns - shape.excess} * t.degree)),
        order_(memory.take_integers(shape.columns)),
        pivot_rows_(memory.take_integers(shape.columns)),
        open_rows_(memory.take_integers(shape.rows)),
        mixed_rows_(memory.take_integers(shape.rows)),
        is_filled_(reinterpret_cast<unsigned char*>(memory.integers)),
        open_count_(shape.rows) {
    fill(values_, at(0, shape.columns), T(0.0));
    fill(is_filled_, at(0, shape.columns), static_cast<unsigned char>(0));
    fill(lengths_, shape.columns, T(0.0));
    const int* entry = shape.entries;
    for (int row = 0; row < shape.rows; ++row) {
      open_rows_[row] = row;
      const int equation = *entry++;
      for (int term = t.first_terms[equation]; term < t.first_terms[equation + 1]; ++term, ++entry) {
        if (*entry >= 0) {
          values_[at(row, *entry)] = coefficients[term];
          is_filled_[at(row, *entry)] = 1;
          lengths_[*entry] = lengths_[*entry] + square_size(coefficients[term]);
        }
      }
    }
    for (int column = 0; column < shape.columns; ++column) {
      order_[column] = column;
    }
  }

  /// Writes the action of the form on the basis, and below it 1 and the variables in that basis.
  /// Returns the least square of a pivot over that of its column's first length.
  ESCALIER_FAMILY T find_action(T* action) {
    const int degree = t_.degree;
    const int first_basic = shape_.columns - degree;
    const int first_permissible = shape_.columns - shape_.permissible;
    T least(1.0);
    for (int place = 0; place < first_basic; ++place) {
      if (place < shape_.excess_rank || place >= shape_.excess) {
        choose(place, place < shape_.excess ? (shape_.excess_rank < shape_.excess ? shape_.excess : place)
                      : place < first_permissible || shape_.permissible == degree ? place : shape_.columns);
        least = smaller(least, reflect(place) / lengths_[order_[place]]);
      }
    }
    substitute_back();
    for (int row = 0; row < degree; ++row) {
      const int* shifts = shape_.shifts + (order_[first_basic + row] - first_permissible) * t_.form_terms;
      fill(action + row * degree, degree, T(0.0));
      for (int term = 0; term < t_.form_terms; ++term) {
        for (int j = 0; j < degree; ++j) {
          action[row * degree + j] = action[row * degree + j] + form(shifts[term])[j] * T(t_.form_weights[term]);
        }
      }
    }
    for (int output = 0; output <= t_.variables; ++output) {
      for (int j = 0; j < degree; ++j) {
        action[(degree + output) * degree + j] = form(shape_.outputs[output])[j];
      }
    }
    return least;
  }

 private:
  ESCALIER_FAMILY long at(int row, int column) const { return long{column} * shape_.rows + row; }
  ESCALIER_FAMILY T* form(int column) const { return forms_ + long{column - shape_.excess} * t_.degree; }

  /// Brings the longest of the columns before `end` to this place. Only one lane can choose.
  ESCALIER_FAMILY void choose(int place, int end) {
    double longest = -1;
    for (int other = place; other < end; ++other) {
      T sum(0.0);
      for (int i = 0; i < open_count_; ++i) {
        sum = sum + square_size(values_[at(open_rows_[i], order_[other])]);
      }
      if (lane(sum, 0) > longest) {
        longest = lane(sum, 0);
        const int column = order_[other];
        order_[other] = order_[place];
        order_[place] = column;
      }
    }
  }

  /// Returns the square of the pivot.
  ESCALIER_FAMILY T reflect(int place) {
    const int column = order_[place];
    int count = 0;
    int first = 0;
    T square(0.0);
    for (int i = open_count_; i-- > 0;) {
      if (is_filled_[at(open_rows_[i], column)] != 0 || (i == 0 && count == 0)) {
        reflector_[count] = values_[at(mixed_rows_[count] = open_rows_[first = i], column)];
        square = square + square_size(reflector_[count++]);
      }
    }
    const int row = pivot_rows_[place] = open_rows_[first];
    open_rows_[first] = open_rows_[--open_count_];
    if (count == 1) {
      return square;
    }
    T& head = reflector_[count - 1];
    const T pivot = root(square) * pick(head < T(0.0), T(1.0), T(-1.0));
    const T scale = inverse(square - head * pivot);
    head = head - pivot;
    values_[at(row, column)] = pivot;
    for (int later = place + 1; later < shape_.columns; ++later) {
      T* const values = values_ + at(0, order_[later]);
      unsigned char* const is_filled = is_filled_ + at(0, order_[later]);
      int filled = 0;
      while (filled < count && is_filled[mixed_rows_[filled]] == 0) {
        ++filled;
      }
      if (filled == count) {
        continue;
      }
      T sum(0.0);
      for (int i = filled; i < count; ++i) {
        sum = sum + reflector_[i] * values[mixed_rows_[i]];
      }
      sum = sum * scale;
      for (int i = 0; i < count; ++i) {
        values[mixed_rows_[i]] = values[mixed_rows_[i]] - reflector_[i] * sum;
        is_filled[mixed_rows_[i]] = 1;
      }
    }
    return square;
  }

  ESCALIER_FAMILY void substitute_back() {
    const int first_basic = shape_.columns - t_.degree;
    for (int place = shape_.columns; place-- > shape_.excess;) {
      T* const own = form(order_[place]);
      if (place >= first_basic) {
        fill(own, t_.degree, T(0.0));
        own[place - first_basic] = T(1.0);
        continue;
      }
      const int row = pivot_rows_[place];
      const T scale = T(-1.0) / values_[at(row, order_[place])];
      for (int j = 0; j < t_.degree; ++j) {
        own[j] = values_[at(row, order_[first_basic + j])] * scale;
      }
      for (int later = place + 1; later < first_basic; ++later) {
        if (is_filled_[at(row, order_[later])] != 0) {
          const T factor = values_[at(row, order_[later])] * scale;
          const T* const known = form(order_[later]);
          for (int j = 0; j < t_.degree; ++j) {
            own[j] = own[j] + known[j] * factor;
          }
        }
      }
    }
  }

  const Tables& t_;
  const Template& shape_;
  T* values_;  ///< [column][row]
  T* lengths_;
  T* reflector_;
  T* forms_;    ///< Each monomial after the excess, in terms of the basis.
  int* order_;  ///< The column at each place.
  int* pivot_rows_;
  int* open_rows_;
  int* mixed_rows_;
  unsigned char* is_filled_;
  int open_count_;
};
