#ifndef ESCALIER_ESCALIER_H
#define ESCALIER_ESCALIER_H

/* Escalier's C interface (C99).
 *
 * A function that can fail takes a context and returns a status; on failure it leaves its outputs
 * alone, and the context holds a message. A context serves one call at a time. Systems and plans
 * are immutable, and threads may share them. Every destroy function accepts NULL. */

#include <stddef.h>
#include <stdint.h>

#include "escalier/export.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The same numbers as the command line's exit codes. */
typedef enum escalier_status {
  ESCALIER_OK = 0,
  ESCALIER_FAILED = 1,
  ESCALIER_BAD_INPUT = 2,
  ESCALIER_LIMIT_REACHED = 3,
  ESCALIER_NO_BACKEND = 4,
  ESCALIER_CHECK_FAILED = 5,
  ESCALIER_CANCELLED = 130
} escalier_status;

typedef struct escalier_context escalier_context; /* options, and the outcome of the last call */
typedef struct escalier_system escalier_system;   /* a list of polynomials in a ring */
typedef struct escalier_plan escalier_plan;
typedef struct escalier_family escalier_family;

ESCALIER_API const char* escalier_version(void);

/* NULL if memory has run out. */
ESCALIER_API escalier_context* escalier_context_create(void);
ESCALIER_API void escalier_context_destroy(escalier_context* context);

/* Why the last call failed; empty if it did not. Valid until the next call with this context. */
ESCALIER_API const char* escalier_message(const escalier_context* context);
/* Whether the last answer is proved rather than probable. */
ESCALIER_API int escalier_proved(const escalier_context* context);

/* Options have the names of the command line's flags: ("threads", "4"), ("prove", "true"). */
ESCALIER_API escalier_status escalier_set_option(escalier_context* context, const char* name,
                                                 const char* value);
/* A cudaStream_t of the first device, or NULL for a stream of Escalier's own. */
ESCALIER_API void escalier_set_stream(escalier_context* context, void* stream);

/* Later releases add members at the end. */
typedef struct escalier_progress {
  double seconds;
  uint64_t degree;
  uint64_t rows;
  uint64_t columns;
  uint64_t primes;
  double share_lifted;
} escalier_progress;

/* The callback runs on the calling thread, and cancels the call by returning nonzero. */
typedef int (*escalier_progress_callback)(const escalier_progress* progress, void* user);
ESCALIER_API void escalier_set_progress(escalier_context* context,
                                        escalier_progress_callback callback, void* user);

/* Cancels the call under way, or else the next. Safe from any thread and from a signal handler. */
ESCALIER_API void escalier_cancel(escalier_context* context);

/* Any task: a problem file in, its result out. Release the result with escalier_free. */
ESCALIER_API escalier_status escalier_run_json(escalier_context* context, const char* problem,
                                               char** result);
/* The same for member, prove, equal or basis, with a certificate: for Lean 4 if `lean` is nonzero,
 * and otherwise as JSON. Release both texts with escalier_free. */
ESCALIER_API escalier_status escalier_certify_json(escalier_context* context, const char* problem,
                                                   int lean, char** result, char** certificate);
ESCALIER_API void escalier_free(char* text);

/* Flat arrays hold the polynomials one after another. `lengths` has the number of terms of each;
 * for each term, `exponents` has one number for each variable, and the coefficient is
 * numerators[i] / denominators[i]. `denominators` may be NULL where all are 1.
 *
 * The field and the order are spelt as in a problem file. The variables are named x1, x2, ... */
ESCALIER_API escalier_status escalier_system_create(
    escalier_context* context, size_t variables, const char* field, const char* order,
    size_t polynomials, const size_t* lengths, const uint32_t* exponents, const int64_t* numerators,
    const int64_t* denominators, escalier_system** system);
ESCALIER_API void escalier_system_destroy(escalier_system* system);

/* The sizes of the arrays that escalier_system_read fills. */
ESCALIER_API escalier_status escalier_system_size(escalier_context* context,
                                                  const escalier_system* system,
                                                  size_t* polynomials, size_t* terms);
/* Terms come by decreasing monomial. Pass NULL for `numerators` to skip the coefficients; one that
 * does not fit gives ESCALIER_LIMIT_REACHED. */
ESCALIER_API escalier_status escalier_system_read(escalier_context* context,
                                                  const escalier_system* system, size_t* lengths,
                                                  uint32_t* exponents, int64_t* numerators,
                                                  int64_t* denominators);
/* Coefficients of any size. Each integer takes `width` words, in two's complement with the least
 * significant word first. escalier_system_width gives the least width that holds them all. */
ESCALIER_API escalier_status escalier_system_create_wide(
    escalier_context* context, size_t variables, const char* field, const char* order,
    size_t polynomials, const size_t* lengths, const uint32_t* exponents, size_t width,
    const uint64_t* numerators, const uint64_t* denominators, escalier_system** system);
ESCALIER_API escalier_status escalier_system_width(escalier_context* context,
                                                   const escalier_system* system, size_t* width);
ESCALIER_API escalier_status escalier_system_read_wide(escalier_context* context,
                                                       const escalier_system* system,
                                                       size_t* lengths, uint32_t* exponents,
                                                       size_t width, uint64_t* numerators,
                                                       uint64_t* denominators);
/* The same as text, one to a line, as in "-3/2". Release the text with escalier_free. */
ESCALIER_API escalier_status escalier_system_coefficients(escalier_context* context,
                                                          const escalier_system* system,
                                                          char** text);

/* The reduced basis, by increasing leading monomial. */
ESCALIER_API escalier_status escalier_basis(escalier_context* context,
                                            const escalier_system* system, escalier_system** basis);

/* Learn once, apply many times, modulo a prime below 2^31. An instance is one coefficient for each
 * term of the model, in the order of escalier_system_read. `bases` receives `instances` systems. */
ESCALIER_API escalier_status escalier_plan_create(escalier_context* context,
                                                  const escalier_system* model,
                                                  escalier_plan** plan);
ESCALIER_API escalier_status escalier_plan_apply(escalier_context* context,
                                                 const escalier_plan* plan, size_t instances,
                                                 const int64_t* coefficients,
                                                 escalier_system** bases);
ESCALIER_API void escalier_plan_destroy(escalier_plan* plan);

/* Systems that differ in the values of their parameters, from a problem file. An instance is one
 * number for each parameter. */
ESCALIER_API escalier_status escalier_family_create(escalier_context* context, const char* problem,
                                                    escalier_family** family);
/* `degree` is the number of solutions for general values. */
ESCALIER_API escalier_status escalier_family_size(escalier_context* context,
                                                  const escalier_family* family, size_t* parameters,
                                                  size_t* variables, size_t* degree);
/* Over Q, in doubles. `points` is [instances][degree][variables], each as its real and imaginary
 * part unless `real` is nonzero, and padded with NaN. `residuals` is [instances][degree]. `status`
 * gets 0 if an instance is solved, 1 if some solutions are missing, and 2 if it is degenerate. The
 * last two arrays may be NULL. */
ESCALIER_API escalier_status escalier_family_solve(escalier_context* context,
                                                   const escalier_family* family, size_t instances,
                                                   const double* values, int real, double* points,
                                                   double* residuals, int* status);
/* Modulo a prime. Each value takes `width` words, as above. `bases` receives `instances` systems.
 */
ESCALIER_API escalier_status escalier_family_bases(escalier_context* context,
                                                   const escalier_family* family, size_t instances,
                                                   size_t width, const uint64_t* values,
                                                   escalier_system** bases);
/* A C++ header with a solver in the namespace `name`. Release the text with escalier_free. */
ESCALIER_API escalier_status escalier_family_write_cpp(escalier_context* context,
                                                       const escalier_family* family,
                                                       const char* name, char** text);
ESCALIER_API void escalier_family_destroy(escalier_family* family);

#ifdef __cplusplus
}
#endif

#endif
