// escalier._native: the public C++ interface as the Python package needs it. Whatever may take long
// runs without the GIL.

#include <gmpxx.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "escalier/escalier.hpp"

namespace escalier::python {
namespace {

namespace nb = nanobind;
using Released = nb::call_guard<nb::gil_scoped_release>;

/// The options of one call, with the means to stop it from another thread.
class Call {
 public:
  Call(const std::map<std::string, std::string>& settings, nb::object progress)
      : progress_(std::move(progress)) {
    for (const auto& [name, value] : settings) {
      set_option(options_, name, value);
    }
    options_.cancel = &cancelled_;
    options_.report = &report_;
    if (!progress_.is_none()) {
      options_.on_progress = [this](const Progress& now) {
        const nb::gil_scoped_acquire held;
        progress_(now.degree, now.rows, now.columns, now.primes, now.share_lifted, now.seconds);
      };
    }
  }

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] Report report() const { return report_; }
  void cancel() { cancelled_ = true; }

  std::vector<std::string> file_warnings;

 private:
  nb::object progress_;
  Options options_;
  Report report_;
  std::atomic<bool> cancelled_ = false;
};

/// Through hexadecimal, since Python reads long decimals slowly or not at all.
nb::object integer_of(const std::string& digits) {
  const std::string hexadecimal = mpz_class(digits, 10).get_str(16);
  PyObject* integer = PyLong_FromString(hexadecimal.c_str(), nullptr, 16);
  if (integer == nullptr) {
    throw nb::python_error();
  }
  return nb::steal(integer);
}

nb::object from_words(const BigInteger& integer) {
  const std::span<const std::uint64_t> words = integer.words;
  const nb::object magnitude =
      words.size() <= 1
          ? nb::int_(words.empty() ? 0 : words[0])
          : nb::int_(0).attr("from_bytes")(nb::bytes(words.data(), words.size_bytes()), "little");
  return integer.negative ? -magnitude : magnitude;
}

nb::tuple as_tuple(const std::vector<std::uint32_t>& exponents) {
  return nb::tuple(nb::cast(exponents));
}

/// Each as (exponents, numerator, denominator), or with the text of a coefficient that is no
/// rational number in the numerator's place.
nb::list terms_of(const Polynomial& polynomial) {
  nb::list all;
  if (polynomial.ring().parameters().empty() && polynomial.ring().generators().empty()) {
    for (const NumericTerm& term : polynomial.numeric_terms()) {
      all.append(nb::make_tuple(as_tuple(term.exponents), from_words(term.numerator),
                                from_words(term.denominator)));
    }
    return all;
  }
  for (const Term& term : polynomial.terms()) {
    const std::string& text = term.coefficient;
    const std::size_t slash = text.find('/');
    const bool is_number = text.find_first_not_of("-/0123456789") == std::string::npos;
    all.append(nb::make_tuple(
        as_tuple(term.exponents), is_number ? integer_of(text.substr(0, slash)) : nb::cast(text),
        is_number && slash != std::string::npos ? integer_of(text.substr(slash + 1))
                                                : nb::int_(1)));
  }
  return all;
}

Polynomials read_all(const Ideal& ideal, const std::vector<std::string>& texts) {
  return Ideal(ideal.ring(), texts).generators();
}

void bind_errors(nb::module_& module) {
  const nb::exception<Error> base(module, "Error");
  const nb::object both = nb::make_tuple(base, nb::handle(PyExc_ValueError));
  const nb::exception<InputError> input(module, "InputError", both);
  const nb::exception<LimitError> limit(module, "LimitError", base);
  const nb::exception<BackendError> backend(module, "BackendError", base);
  const nb::exception<CheckError> check(module, "CheckError", base);
}

void bind_values(nb::module_& module) {
  module.def("version", version);
  module.def("integer", integer_of);
  nb::class_<Call>(module, "Call")
      .def(nb::init<const std::map<std::string, std::string>&, nb::object>(), nb::arg("settings"),
           nb::arg("progress").none())
      .def_ro("file_warnings", &Call::file_warnings)
      .def("cancel", &Call::cancel)
      .def("report", &Call::report);
  nb::class_<Report>(module, "Report")
      .def_ro("proved", &Report::proved)
      .def_ro("proof", &Report::proof)
      .def_ro("conditions", &Report::conditions)
      .def_ro("warnings", &Report::warnings);
  nb::class_<Polynomial>(module, "Polynomial")
      .def("text", [](const Polynomial& polynomial) { return polynomial.to_string(); })
      .def("is_zero", &Polynomial::is_zero)
      .def("terms", terms_of);
  nb::class_<Ideal>(module, "Ideal")
      .def("variables", [](const Ideal& ideal) { return ideal.ring().variables(); })
      .def("parameters", [](const Ideal& ideal) { return ideal.ring().parameters(); })
      .def("roots", [](const Ideal& ideal) { return ideal.ring().generators(); })
      .def("field", [](const Ideal& ideal) { return ideal.ring().field(); })
      .def("order", [](const Ideal& ideal) { return ideal.ring().order(); })
      .def("generators", [](const Ideal& ideal) { return ideal.generators(); })
      .def("read", read_all, Released());
}

void bind_problems(nb::module_& module) {
  nb::class_<Problem>(module, "Problem")
      .def_static(
          "parse",
          [](std::string text, std::optional<std::string> ideal, Call& call) {
            Problem problem =
                Problem::parse(std::move(text), {.ideal = std::move(ideal)}, call.options());
            call.file_warnings = problem.warnings();
            return problem;
          },
          nb::arg("text"), nb::arg("ideal").none(), nb::arg("call"), Released())
      .def("ideal", &Problem::ideal, Released())
      .def(
          "run",
          [](const Problem& problem, const Call& call) { return problem.run(call.options()); },
          Released());
  const auto as = [](Format format) {
    return [format](const Result& result, const Call& call) {
      std::string text;
      result.write(
          format, [&](std::string_view piece) { text += piece; }, call.options());
      return text;
    };
  };
  nb::class_<Result>(module, "Result")
      .def("ideal", &Result::ideal, Released())
      .def("json", as(Format::json), Released())
      .def("certificate", as(Format::certificate), Released())
      .def("lean", as(Format::lean), Released())
      .def("svg", as(Format::svg), Released());
}

/// The tasks whose results are long lists of polynomials other than a basis.
void bind_tasks(nb::module_& module) {
  module.def(
      "normal_forms",
      [](const Ideal& ideal, const Polynomials& targets, const Call& call) {
        return normal_forms(ideal, targets, call.options());
      },
      Released());
  module.def(
      "cofactors",
      [](const Ideal& ideal, const Polynomials& targets, const Call& call) {
        return cofactors(ideal, targets, call.options());
      },
      Released());
  module.def(
      "syzygies",
      [](const Ideal& ideal, const Call& call) { return syzygies(ideal, call.options()); },
      Released());
  module.def(
      "divide",
      [](const Ideal& ideal, const Polynomials& targets, const Call& call) {
        std::vector<std::pair<Polynomials, Polynomial>> all;
        for (const Division& division : divide(ideal, targets, call.options())) {
          all.emplace_back(division.quotients, division.remainder);
        }
        return all;
      },
      Released());
  nb::class_<Component>(module, "Component")
      .def_ro("prime", &Component::prime)
      .def_ro("dimension", &Component::dimension)
      .def_ro("degree", &Component::degree);
  module.def(
      "decompose",
      [](const Ideal& ideal, const Call& call) { return decompose(ideal, call.options()); },
      Released());
  nb::class_<PrimaryComponent>(module, "PrimaryComponent")
      .def_ro("basis", &PrimaryComponent::basis)
      .def_ro("prime", &PrimaryComponent::prime)
      .def_ro("dimension", &PrimaryComponent::dimension)
      .def_ro("degree", &PrimaryComponent::degree)
      .def_ro("embedded", &PrimaryComponent::embedded);
  module.def(
      "primary",
      [](const Ideal& ideal, const Call& call) { return primary(ideal, call.options()); },
      Released());
}

std::vector<std::pair<Ideal, bool>> as_pairs(const std::vector<Plan::Outcome>& outcomes) {
  std::vector<std::pair<Ideal, bool>> all;
  all.reserve(outcomes.size());
  for (const Plan::Outcome& outcome : outcomes) {
    all.emplace_back(outcome.basis, outcome.recomputed);
  }
  return all;
}

void bind_plans(nb::module_& module) {
  using Coefficients = nb::ndarray<const std::int64_t, nb::c_contig, nb::device::cpu>;
  nb::class_<Plan>(module, "Plan")
      .def_static(
          "learn", [](const Ideal& model, const Call& call) { return Plan(model, call.options()); },
          Released())
      .def(
          "apply",
          [](const Plan& plan, const Coefficients& values, const Call& call) {
            return as_pairs(plan.apply({values.data(), values.size()}, call.options()));
          },
          Released());
  // The residues of a basis's terms, and their exponents each followed by the element's number.
  module.def("packed", [](const Ideal& basis) {
    std::vector<std::int64_t> residues;
    std::vector<std::uint32_t> monomials;
    for (std::uint32_t element = 0; element < basis.size(); ++element) {
      for (const NumericTerm& term : basis[element].numeric_terms()) {
        residues.push_back(static_cast<std::int64_t>(term.numerator.words.at(0)));
        monomials.insert(monomials.end(), term.exponents.begin(), term.exponents.end());
        monomials.push_back(element);
      }
    }
    return std::pair(nb::bytes(residues.data(), std::span(residues).size_bytes()),
                     nb::bytes(monomials.data(), std::span(monomials).size_bytes()));
  });
}

/// From integers that take `width` bytes each, with the least significant first.
std::vector<BigInteger> residues_of(const nb::bytes& bytes, std::size_t width) {
  std::vector<BigInteger> values(bytes.size() / width,
                                 {false, std::vector<std::uint64_t>(width / 8)});
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::memcpy(values[i].words.data(), bytes.c_str() + i * width, width);
  }
  return values;
}

void bind_families(nb::module_& module) {
  using Values = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
  using Residues = std::vector<BigInteger>;
  // NumPy looks at the results where they are.
  const auto array_of = [](auto member) {
    return [member](Approximations& found) {
      auto& list = found.*member;
      using Number = std::conditional_t<sizeof(list[0]) == 1, std::uint8_t, double>;
      return nb::ndarray<nb::numpy, Number>(list.data(), {list.size()});
    };
  };
  nb::class_<Approximations>(module, "Approximations")
      .def("numbers", array_of(&Approximations::numbers), nb::rv_policy::reference_internal)
      .def("residuals", array_of(&Approximations::residuals), nb::rv_policy::reference_internal)
      .def("status", array_of(&Approximations::status), nb::rv_policy::reference_internal);
  nb::class_<BigInteger>(module, "BigInteger");  // NOLINT(bugprone-unused-raii): it registers
  module.def("residues", residues_of);
  nb::class_<Family>(module, "Family")
      .def_static(
          "learn",
          [](const Problem& problem, const Call& call) { return Family(problem, call.options()); },
          Released())
      .def("ideal", [](const Family& family) { return Ideal(family.ring(), Polynomials()); })
      .def("degree", &Family::degree)
      .def("write_cpp", &Family::write_cpp, Released())
      .def(
          "solve",
          [](const Family& family, const Values& values, bool real, const Call& call) {
            return family.solve({values.data(), values.size()},
                                real ? Domain::real : Domain::complex, call.options());
          },
          Released())
      .def(
          "bases",
          [](const Family& family, const Residues& values, const Call& call) {
            return as_pairs(family.bases(values, call.options()));
          },
          Released())
      .def(
          "points",
          [](const Family& family, const Residues& values, const Call& call) {
            std::vector<std::optional<std::vector<std::vector<std::string>>>> all;
            for (const Solutions& solutions : family.points(values, call.options())) {
              auto& own = all.emplace_back(std::in_place);
              for (const Solution& solution : solutions.points) {
                own->emplace_back();
                for (const Coordinate& coordinate : solution.point) {
                  own->back().push_back(coordinate.exact.value());
                }
              }
              own = solutions.dimension > 0 ? std::nullopt : std::move(own);
            }
            return all;
          },
          Released())
      .def(
          "syzygies",
          [](const Family& family, const Residues& values, const Call& call) {
            return family.syzygies(values, call.options());
          },
          Released());
}

}  // namespace
}  // namespace escalier::python

NB_MODULE(_native, module) {  // NOLINT(performance-unnecessary-value-param): the macro's own.
  nanobind::set_leak_warnings(false);
  escalier::python::bind_errors(module);
  escalier::python::bind_values(module);
  escalier::python::bind_problems(module);
  escalier::python::bind_tasks(module);
  escalier::python::bind_plans(module);
  escalier::python::bind_families(module);
}
