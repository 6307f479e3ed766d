// From an instance's parameters to the matrix by which the form multiplies the quotient ring.

/// The coefficients of all terms, from the expressions as they were written.
template <class T>
ESCALIER_FAMILY void evaluate(const Tables& t, const T* parameters, T* coefficients,
                              Memory<T> memory) {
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
ESCALIER_FAMILY void normalize(const Tables& t, T* coefficients, int first, int count) {
  for (int equation = first; equation < first + count; ++equation) {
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
  /// The last `free` columns get no pivot.
  ESCALIER_FAMILY Elimination(const Tables& t, const Template& shape, int free,
                              const T* coefficients, Memory<T> memory)
      : t_(t),
        shape_(shape),
        free_(free),
        values_(memory.take(long{shape.rows} * shape.columns)),
        lengths_(memory.take(shape.columns)),
        reflector_(memory.take(shape.rows)),
        forms_(memory.take(long{shape.columns - shape.excess - free} * free)),
        order_(memory.take_integers(shape.columns)),
        places_(memory.take_integers(shape.columns)),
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
      for (int term = t.first_terms[equation]; term < t.first_terms[equation + 1];
           ++term, ++entry) {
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

  /// Returns the least square of a pivot over that of its column's first length.
  ESCALIER_FAMILY T eliminate() {
    T least(1.0);
    for (int place = 0; place < first_free(); ++place) {
      if (place < shape_.excess_rank || place >= shape_.excess) {
        choose(place);
        least = smaller(least, reflect(place) / lengths_[order_[place]]);
      }
    }
    substitute_back();
    return least;
  }

  /// After that: a monomial's coefficient at one of the free ones. It must be no excess.
  ESCALIER_FAMILY T coordinate(int column, int free) const {
    const int place = places_[column];
    return place < first_free() ? form(place)[free] : T(place - first_free() == free ? 1.0 : 0.0);
  }

  /// The action of the form on the free monomials, and below it 1 and the variables.
  ESCALIER_FAMILY void write_action(T* action) const {
    for (int row = 0; row < free_; ++row) {
      const int* shifts =
          shape_.shifts + (order_[first_free() + row] - first_permissible()) * shape_.form_terms;
      for (int j = 0; j < free_; ++j) {
        T sum(0.0);
        for (int term = 0; term < shape_.form_terms; ++term) {
          sum = sum + coordinate(shifts[term], j) * T(shape_.form_weights[term]);
        }
        *action++ = sum;
      }
    }
    for (int output = 0; output <= t_.variables; ++output) {
      for (int j = 0; j < free_; ++j) {
        *action++ = coordinate(shape_.outputs[output], j);
      }
    }
  }

 private:
  ESCALIER_FAMILY long at(int row, int column) const { return long{column} * shape_.rows + row; }
  ESCALIER_FAMILY int first_free() const { return shape_.columns - free_; }
  ESCALIER_FAMILY int first_permissible() const { return shape_.columns - shape_.permissible; }
  ESCALIER_FAMILY T* form(int place) const { return forms_ + long{place - shape_.excess} * free_; }

  /// Brings the longest column of its block to this place, if not all of the block get a pivot.
  /// Only a template for one lane has such blocks.
  ESCALIER_FAMILY void choose(int place) {
    const int end = place < shape_.excess ? (shape_.excess_rank < shape_.excess ? shape_.excess : 0)
                    : place >= first_permissible() ? shape_.columns
                                                   : 0;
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
    for (int place = 0; place < shape_.columns; ++place) {
      places_[order_[place]] = place;
    }
    for (int place = first_free(); place-- > shape_.excess;) {
      T* const own = form(place);
      const int row = pivot_rows_[place];
      const T scale = T(-1.0) / values_[at(row, order_[place])];
      for (int j = 0; j < free_; ++j) {
        own[j] = values_[at(row, order_[first_free() + j])] * scale;
      }
      for (int later = place + 1; later < first_free(); ++later) {
        if (is_filled_[at(row, order_[later])] != 0) {
          const T factor = values_[at(row, order_[later])] * scale;
          for (int j = 0; j < free_; ++j) {
            own[j] = own[j] + form(later)[j] * factor;
          }
        }
      }
    }
  }

  const Tables& t_;
  const Template& shape_;
  int free_;
  T* values_;  ///< [column][row]
  T* lengths_;
  T* reflector_;
  T* forms_;    ///< By place after the excess: its monomial in terms of the free ones.
  int* order_;  ///< The column at each place.
  int* places_;
  int* pivot_rows_;
  int* open_rows_;
  int* mixed_rows_;
  unsigned char* is_filled_;
  int open_count_;
};

/// Goes from the given equations' coefficients through all stages and the template. Returns the
/// least of what `Elimination::eliminate` does.
template <class T>
ESCALIER_FAMILY T find_action(const Tables& t, const Template& shape, T* coefficients, T* action,
                              Memory<T> memory) {
  normalize(t, coefficients, 0, t.equations);
  T least(1.0);
  const int* code = t.stage_code;
  for (int stage = 0, next = t.equations; stage < t.stages; ++stage) {
    const int count = code[3];
    const int first_free = code[2] + count;
    const int free = code[1] - first_free;
    const Template own{code[0],  code[1], code[2], code[2], free,
                       code + 5, nullptr, nullptr, 0,       nullptr};
    Elimination<T> elimination(t, own, free, coefficients, memory);
    least = smaller(least, elimination.eliminate());
    code += 5 + code[4];
    for (int equation = next; equation < next + count; ++equation) {
      const int lead = *code++;
      coefficients[t.first_terms[equation]] = T(-1.0);
      for (int term = t.first_terms[equation] + 1; term < t.first_terms[equation + 1]; ++term) {
        coefficients[term] = elimination.coordinate(lead, *code++ - first_free);
      }
    }
    normalize(t, coefficients, next, count);
    next += count;
  }
  Elimination<T> elimination(t, shape, t.degree, coefficients, memory);
  least = smaller(least, elimination.eliminate());
  elimination.write_action(action);
  return least;
}
