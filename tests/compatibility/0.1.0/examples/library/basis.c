/* The basis of x^2 - y, x*y - 1 through flat arrays, one term to a line. */

#include <escalier/escalier.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void check(const escalier_context* context, escalier_status status) {
  if (status != ESCALIER_OK) {
    fprintf(stderr, "%s\n", escalier_message(context));
    exit((int)status);
  }
}

static void print(escalier_context* context, const escalier_system* system) {
  size_t polynomials = 0;
  size_t terms = 0;
  check(context, escalier_system_size(context, system, &polynomials, &terms));
  size_t* lengths = malloc(polynomials * sizeof *lengths);
  uint32_t* exponents = malloc(2 * terms * sizeof *exponents);
  int64_t* numerators = malloc(terms * sizeof *numerators);
  check(context, escalier_system_read(context, system, lengths, exponents, numerators, NULL));
  for (size_t i = 0, term = 0; i < polynomials; ++i) {
    for (const size_t end = term + lengths[i]; term < end; ++term) {
      printf("element %zu: %" PRId64 " x^%" PRIu32 " y^%" PRIu32 "\n", i + 1, numerators[term],
             exponents[2 * term], exponents[2 * term + 1]);
    }
  }
  free(numerators);
  free(exponents);
  free(lengths);
}

int main(void) {
  const size_t lengths[] = {2, 2};
  const uint32_t exponents[] = {2, 0, 0, 1, 1, 1, 0, 0};
  const int64_t coefficients[] = {1, -1, 1, -1};
  escalier_context* context = escalier_context_create();
  escalier_system* system = NULL;
  escalier_system* basis = NULL;

  check(context, escalier_set_option(context, "time-limit", "60"));
  check(context, escalier_system_create(context, 2, "Q", "grevlex", 2, lengths, exponents,
                                        coefficients, NULL, &system));
  check(context, escalier_basis(context, system, &basis));
  print(context, basis);

  escalier_system_destroy(basis);
  escalier_system_destroy(system);
  escalier_context_destroy(context);
  return 0;
}
