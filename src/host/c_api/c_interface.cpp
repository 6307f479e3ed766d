#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>

#include "c_api/wide_integers.hpp"
#include "escalier/escalier.h"
#include "escalier/escalier.hpp"

struct escalier_context {
  escalier::Options options;
  escalier::Report report;
  std::atomic<bool> cancelled = false;
  escalier_progress_callback callback = nullptr;
  void* user = nullptr;
  std::array<char, 2048> message{};  ///< Of fixed size, so that a failure can always be told.
};

struct escalier_system {
  escalier::Ideal ideal;
};

struct escalier_plan {
  escalier::Plan plan;
};

struct escalier_family {
  escalier::Family family;
};

namespace {

using escalier::InputError;
using escalier::NumericTerm;

/// Runs the body unless one of the pointers is null, and turns any exception into a status.
template <class Body>
escalier_status guarded(escalier_context* context, std::initializer_list<const void*> needed,
                        const Body& body) noexcept {
  if (context == nullptr) {
    return ESCALIER_BAD_INPUT;
  }
  const auto tell = [&](std::string_view text, escalier_status status) {
    context->message[text.copy(context->message.data(), context->message.size() - 1)] = 0;
    if (status == ESCALIER_CANCELLED) {
      context->cancelled = false;
    }
    return status;
  };
  try {
    if (std::ranges::count(needed, nullptr) > 0) {
      throw InputError("a pointer that is needed is null");
    }
    body();
    return tell("", ESCALIER_OK);
  } catch (const escalier::Error& error) {
    return tell(error.what(), static_cast<escalier_status>(error.status()));
  } catch (const std::bad_alloc&) {
    return tell("the system's memory limit was reached: an allocation failed",
                ESCALIER_LIMIT_REACHED);
  } catch (const std::exception& error) {
    return tell(error.what(), ESCALIER_FAILED);
  } catch (...) {
    return tell("an unknown exception was thrown", ESCALIER_FAILED);
  }
}

escalier::Options options_of(escalier_context& context) {
  escalier::Options options = context.options;
  options.cancel = &context.cancelled;
  options.report = &context.report;
  if (context.callback != nullptr) {
    options.on_progress = [&](const escalier::Progress& now) {
      const escalier_progress progress{now.seconds, now.degree, now.rows,
                                       now.columns, now.primes, now.share_lifted};
      if (context.callback(&progress, context.user) != 0) {
        throw escalier::Cancelled("the progress callback cancelled the computation");
      }
    };
  }
  return options;
}

std::string text_of(const escalier::Result& result, escalier::Format format,
                    const escalier::Options& options) {
  std::string text;
  result.write(
      format, [&](std::string_view piece) { text += piece; }, options);
  return text;
}

char* copy_for_c(const std::string& text) {
  char* copy = strdup(text.c_str());
  if (copy == nullptr) {
    throw std::bad_alloc();
  }
  return copy;
}

void hand_over(std::vector<escalier::Plan::Outcome> outcomes, escalier_system** bases) {
  std::vector<std::unique_ptr<escalier_system>> found;
  found.reserve(outcomes.size());
  for (escalier::Plan::Outcome& outcome : outcomes) {
    found.push_back(std::make_unique<escalier_system>(escalier_system{std::move(outcome.basis)}));
  }
  std::ranges::transform(found, bases,
                         [](std::unique_ptr<escalier_system>& basis) { return basis.release(); });
}

const std::uint64_t* as_words(const std::int64_t* numbers) {
  return reinterpret_cast<const std::uint64_t*>(numbers);
}

}  // namespace

extern "C" {

const char* escalier_version(void) {
  return escalier::version().data();  // A view of a whole literal.
}

escalier_context* escalier_context_create(void) { return new (std::nothrow) escalier_context; }
void escalier_context_destroy(escalier_context* context) { delete context; }
void escalier_system_destroy(escalier_system* system) { delete system; }
void escalier_plan_destroy(escalier_plan* plan) { delete plan; }
void escalier_free(char* text) { std::free(text); }

const char* escalier_message(const escalier_context* context) {
  return context != nullptr ? context->message.data() : "the context is null";
}
int escalier_proved(const escalier_context* context) {
  return context != nullptr && context->report.proved ? 1 : 0;
}

escalier_status escalier_set_option(escalier_context* context, const char* name,
                                    const char* value) {
  return guarded(context, {name, value},
                 [&] { escalier::set_option(context->options, name, value); });
}

void escalier_set_stream(escalier_context* context, void* stream) {
  guarded(context, {}, [&] { context->options.stream = stream; });
}

void escalier_set_progress(escalier_context* context, escalier_progress_callback callback,
                           void* user) {
  guarded(context, {}, [&] {
    context->callback = callback;
    context->user = user;
  });
}

void escalier_cancel(escalier_context* context) {
  if (context != nullptr) {
    context->cancelled = true;
  }
}

escalier_status escalier_run_json(escalier_context* context, const char* problem, char** result) {
  return guarded(context, {problem, result}, [&] {
    const escalier::Options options = options_of(*context);
    const escalier::Result found = escalier::Problem::parse(problem, {}, options).run(options);
    *result = copy_for_c(text_of(found, escalier::Format::json, options));
  });
}

escalier_status escalier_certify_json(escalier_context* context, const char* problem, int lean,
                                      char** result, char** certificate) {
  return guarded(context, {problem, result, certificate}, [&] {
    using escalier::Format;
    escalier::Options options = options_of(*context);
    options.certificate = true;
    const escalier::Result found = escalier::Problem::parse(problem, {}, options).run(options);
    std::unique_ptr<char, void (*)(char*)> proof(
        copy_for_c(text_of(found, lean != 0 ? Format::lean : Format::certificate, options)),
        escalier_free);
    *result = copy_for_c(text_of(found, Format::json, options));
    *certificate = proof.release();
  });
}

escalier_status escalier_system_create(escalier_context* context, size_t variables,
                                       const char* field, const char* order, size_t polynomials,
                                       const size_t* lengths, const uint32_t* exponents,
                                       const int64_t* numerators, const int64_t* denominators,
                                       escalier_system** system) {
  return escalier_system_create_wide(context, variables, field, order, polynomials, lengths,
                                     exponents, 1, as_words(numerators), as_words(denominators),
                                     system);
}

escalier_status escalier_system_create_wide(
    escalier_context* context, size_t variables, const char* field, const char* order,
    size_t polynomials, const size_t* lengths, const uint32_t* exponents, size_t width,
    const uint64_t* numerators, const uint64_t* denominators, escalier_system** system) {
  return guarded(context, {field, order, system}, [&] {
    if (width == 0) {
      throw InputError("the width must be at least one word");
    }
    constexpr std::size_t too_many = 1'000'001;  // The ring says so.
    std::vector<std::string> names;
    while (names.size() < std::min(variables, too_many)) {
      names.push_back(fmt::format("x{}", names.size() + 1));
    }
    const escalier::Ring ring(names, field, order);
    if (ring.variables().size() != names.size()) {
      throw escalier::InputError(
          "flat arrays have no exponent for the t of k[t]; make it the last variable, in a block "
          "of its own");
    }
    if (polynomials > 0 && (lengths == nullptr || exponents == nullptr || numerators == nullptr)) {
      throw InputError("an array that is needed is null");
    }
    escalier::Polynomials generators;
    for (std::size_t next = 0; generators.size() < polynomials;) {
      std::vector<NumericTerm> terms(lengths[generators.size()]);
      for (NumericTerm& term : terms) {
        term.exponents.assign(exponents + next * variables, exponents + (next + 1) * variables);
        term.numerator = escalier::c::read_integer({numerators + next * width, width});
        if (denominators != nullptr) {
          term.denominator = escalier::c::read_integer({denominators + next * width, width});
        }
        ++next;
      }
      generators.push_back(escalier::Polynomial::from_numeric_terms(ring, terms));
    }
    *system = new escalier_system{{ring, std::move(generators)}};
  });
}

escalier_status escalier_system_size(escalier_context* context, const escalier_system* system,
                                     size_t* polynomials, size_t* terms) {
  return guarded(context, {system, polynomials, terms}, [&] {
    std::size_t total = 0;
    for (const escalier::Polynomial& polynomial : system->ideal) {
      total += polynomial.numeric_terms().size();
    }
    *polynomials = system->ideal.size();
    *terms = total;
  });
}

escalier_status escalier_system_read(escalier_context* context, const escalier_system* system,
                                     size_t* lengths, uint32_t* exponents, int64_t* numerators,
                                     int64_t* denominators) {
  return escalier_system_read_wide(context, system, lengths, exponents, 1,
                                   reinterpret_cast<std::uint64_t*>(numerators),
                                   reinterpret_cast<std::uint64_t*>(denominators));
}

escalier_status escalier_system_width(escalier_context* context, const escalier_system* system,
                                      size_t* width) {
  return guarded(context, {system, width}, [&] {
    std::size_t most = 1;
    for (const escalier::Polynomial& polynomial : system->ideal) {
      for (const NumericTerm& term : polynomial.numeric_terms()) {
        most = std::max(most, escalier::c::width_of(term));
      }
    }
    *width = most;
  });
}

escalier_status escalier_system_read_wide(escalier_context* context, const escalier_system* system,
                                          size_t* lengths, uint32_t* exponents, size_t width,
                                          uint64_t* numerators, uint64_t* denominators) {
  return guarded(context, {system, lengths, exponents}, [&] {
    std::vector<std::vector<NumericTerm>> polynomials;
    for (const escalier::Polynomial& polynomial : system->ideal) {
      for (const NumericTerm& term : polynomials.emplace_back(polynomial.numeric_terms())) {
        if (numerators != nullptr && escalier::c::width_of(term) > width) {
          throw escalier::LimitError(
              fmt::format("a coefficient passed the limit of {} bits; see escalier_system_width, "
                          "or escalier_system_coefficients",
                          64 * width));
        }
        if (numerators != nullptr && denominators == nullptr &&
            term.denominator != NumericTerm().denominator) {
          throw InputError("a coefficient is a fraction, so the array of denominators is needed");
        }
      }
    }
    for (std::size_t next = 0; const std::vector<NumericTerm>& terms : polynomials) {
      *lengths++ = terms.size();
      for (const NumericTerm& term : terms) {
        exponents = std::ranges::copy(term.exponents, exponents).out;
        if (numerators != nullptr) {
          escalier::c::write_integer(term.numerator, {numerators + next, width});
        }
        if (numerators != nullptr && denominators != nullptr) {
          escalier::c::write_integer(term.denominator, {denominators + next, width});
        }
        next += width;
      }
    }
  });
}

escalier_status escalier_system_coefficients(escalier_context* context,
                                             const escalier_system* system, char** text) {
  return guarded(context, {system, text}, [&] {
    std::string lines;
    for (const escalier::Polynomial& polynomial : system->ideal) {
      for (const escalier::Term& term : polynomial.terms()) {
        lines += term.coefficient + '\n';
      }
    }
    *text = copy_for_c(lines);
  });
}

escalier_status escalier_basis(escalier_context* context, const escalier_system* system,
                               escalier_system** basis) {
  return guarded(context, {system, basis}, [&] {
    *basis = new escalier_system{escalier::groebner_basis(system->ideal, options_of(*context))};
  });
}

escalier_status escalier_plan_create(escalier_context* context, const escalier_system* model,
                                     escalier_plan** plan) {
  return guarded(context, {model, plan}, [&] {
    *plan = new escalier_plan{escalier::Plan(model->ideal, options_of(*context))};
  });
}

escalier_status escalier_plan_apply(escalier_context* context, const escalier_plan* plan,
                                    size_t instances, const int64_t* coefficients,
                                    escalier_system** bases) {
  return guarded(context, {plan, coefficients, bases}, [&] {
    hand_over(plan->plan.apply({coefficients, instances * plan->plan.coefficient_count()},
                               options_of(*context)),
              bases);
  });
}

escalier_status escalier_family_create(escalier_context* context, const char* problem,
                                       escalier_family** family) {
  return guarded(context, {problem, family}, [&] {
    const escalier::Options options = options_of(*context);
    *family = new escalier_family{
        escalier::Family(escalier::Problem::parse(problem, {.family = true}, options), options)};
  });
}

escalier_status escalier_family_size(escalier_context* context, const escalier_family* family,
                                     size_t* parameters, size_t* variables, size_t* degree) {
  return guarded(context, {family, parameters, variables, degree}, [&] {
    *degree = family->family.degree();
    *parameters = family->family.ring().parameters().size();
    *variables = family->family.ring().variables().size();
  });
}

escalier_status escalier_family_solve(escalier_context* context, const escalier_family* family,
                                      size_t instances, const double* values, int real,
                                      double* points, double* residuals, int* status) {
  return guarded(context, {family, values, points}, [&] {
    const escalier::Approximations found = family->family.solve(
        {values, instances * family->family.ring().parameters().size()},
        real != 0 ? escalier::Domain::real : escalier::Domain::complex, options_of(*context));
    std::ranges::copy(found.numbers, points);
    if (residuals != nullptr) {
      std::ranges::copy(found.residuals, residuals);
    }
    if (status != nullptr) {
      std::ranges::transform(found.status, status, [](auto own) { return static_cast<int>(own); });
    }
  });
}

escalier_status escalier_family_bases(escalier_context* context, const escalier_family* family,
                                      size_t instances, size_t width, const uint64_t* values,
                                      escalier_system** bases) {
  return guarded(context, {family, values, bases}, [&] {
    if (width == 0) {
      throw InputError("an integer takes at least one word");
    }
    std::vector<escalier::BigInteger> integers;
    while (integers.size() < instances * family->family.ring().parameters().size()) {
      integers.push_back(escalier::c::read_integer({values + integers.size() * width, width}));
    }
    hand_over(family->family.bases(integers, options_of(*context)), bases);
  });
}

escalier_status escalier_family_write_cpp(escalier_context* context, const escalier_family* family,
                                          const char* name, char** text) {
  return guarded(context, {family, name, text},
                 [&] { *text = copy_for_c(family->family.write_cpp(name)); });
}

void escalier_family_destroy(escalier_family* family) { delete family; }

}  // extern "C"
