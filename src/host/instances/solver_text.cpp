#include "instances/solver_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace escalier::instances {
namespace {

constexpr std::string_view kernel_text =
#include "family_source.txt"
    ;

/// The keywords of C++ and CUDA, and the macros in lower case that common headers define.
constexpr std::string_view reserved_words =
    " alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char char8_t "
    "char16_t"
    " char32_t class co_await co_return co_yield compl complex concept const const_cast consteval "
    "constexpr"
    " constinit continue decltype default delete do double dynamic_cast else enum errno explicit "
    "export extern"
    " false far float for friend goto i386 if inline int linux long main math_errhandling mutable "
    "namespace near"
    " new noexcept not not_eq nullptr operator or or_eq private protected public register "
    "reinterpret_cast"
    " requires return short signed sizeof small static static_assert static_cast std stderr stdin "
    "stdout struct"
    " switch template this thread_local throw true try typedef typeid typename typeof union unix "
    "unsigned using"
    " virtual void volatile wchar_t while xor xor_eq I Number Parameters Point ";

/// A name stays as it is if it can. Brackets become _, other letters their bytes in hexadecimal,
/// and what may be a keyword or a macro gets a _ after it.
std::string identifier_for(std::string_view name, std::set<std::string>& taken) {
  std::string word;
  for (const char byte : name) {
    const auto code = static_cast<unsigned char>(byte);
    if (code >= 0x80) {
      word += fmt::format("u{:02x}", code);
    } else if (std::isalnum(code) != 0) {
      word += byte;
    } else if (!word.ends_with('_') && byte != ']' && byte != ')' && byte != '}') {
      word += '_';
    }
  }
  if (word.empty() || std::isalpha(static_cast<unsigned char>(word[0])) == 0) {
    word.insert(0, "v");
  }
  const auto count = [&](int (*is_kind)(int)) {
    return std::ranges::count_if(word, [&](char c) { return is_kind(c) != 0; });
  };
  if (reserved_words.find(" " + word + " ") != std::string_view::npos ||
      (count(::islower) == 0 && count(::isupper) > 1) || word.starts_with("M_")) {
    word += '_';
  }
  while (!taken.insert(word).second) {
    word += word.ends_with('_') ? "2" : "_2";
  }
  return word;
}

/// No name of a problem holds a line break or a backslash.
std::vector<std::string> write_members(std::string& text, std::string_view type,
                                       const std::vector<std::string>& names) {
  std::set<std::string> taken;
  std::vector<std::string> members;
  for (const std::string& name : names) {
    members.push_back(identifier_for(name, taken));
    text += fmt::format("  {} {};{}\n", type, members.back(),
                        members.back() == name ? "" : "  // " + name);
  }
  return members;
}

template <class Number>
std::string array_text(std::string_view name, const std::vector<Number>& values) {
  std::string text = fmt::format("  static constexpr {} {}[] = {{",
                                 std::is_integral_v<Number> ? "int" : "double", name);
  std::size_t line_start = 0;
  for (const Number value : values.empty() ? std::vector<Number>(1) : values) {
    if (text.size() - line_start > 90) {
      line_start = text.size();
      text += "\n      ";
    }
    if constexpr (std::is_integral_v<Number>) {
      text += fmt::format("{},", value);
    } else {
      text += fmt::format("{:#},", value);
    }
  }
  return text + "};\n";
}

std::string tables_text(const NumericFamily& family) {
  const NumericFamily::Arrays& a = family.arrays();
  const kernels::families::Tables t = family.tables();
  std::string text = array_text("constant_values", a.constants) + array_text("code", a.code) +
                     array_text("exponents", a.exponents) + array_text("quotients", a.quotients) +
                     array_text("first_terms", a.first_terms) + array_text("terms", a.terms) +

                     array_text("stage_code", a.templates.stages.code);
  const auto shape = [&](const std::string& name, const LearnedTemplate& own) {
    text += array_text(name + "_entries", own.entries) + array_text(name + "_shifts", own.shifts) +
            array_text(name + "_outputs", own.outputs) +
            array_text(name + "_weights", own.form_weights);
    return fmt::format(
        "{{{1}, {2}, {3}, {4}, {5}, {0}_entries, {0}_shifts, {0}_outputs, {6}, {0}_weights}}", name,
        own.rows, own.columns, own.excess, own.excess_rank, own.permissible,
        own.form_weights.size());
  };
  const std::string quick = shape("quick", a.templates.quick);
  const std::string careful = shape("careful", a.templates.careful);
  return text + fmt::format(
                    "  return {{{}, {}, {}, {}, {}, constant_values, {}, code, {}, exponents, "
                    "quotients, first_terms,\n"
                    "          terms, {}, {}, stage_code, {}, {},\n          "
                    "{},\n          {}}};\n",
                    t.parameters, t.variables, t.equations, t.degree, t.constants, t.steps,
                    t.monomials, t.derived_equations, t.stages, t.stage_rows, t.stage_columns,
                    quick, careful);
}

constexpr std::string_view opening =
    R"text(// A solver for one family of polynomial systems, written by Escalier. It needs C++17 and nothing
// else, allocates nothing, and also compiles as CUDA device code. Its results are approximations.
#pragma once

#include <math.h>
#include <string.h>

#ifdef __CUDACC__
#define ESCALIER_FAMILY __host__ __device__
#else
#define ESCALIER_FAMILY
#endif

namespace {0} {{

constexpr int degree = {1};  // The number of complex solutions.

struct Number {{
  double re;
  double im;
}};
)text";

constexpr std::string_view interface = R"text(
struct Solutions {{
  int count;
  bool is_complete;    // False if some solutions were lost to rounding, or are multiple.
  bool is_degenerate;  // Then there are none.
  Point points[degree];
  double residuals[degree];  // The largest ratio of an equation's value to its terms' sizes.
}};

// Each thread needs its own.
struct Workspace {{
  double numbers[{0}];
  int integers[{1}];
}};

ESCALIER_FAMILY inline void solve(const Parameters& parameters, Solutions& solutions,
                                  Workspace& workspace, bool real_only = false);

// All that follows is its implementation.
namespace detail {{
)text";

constexpr std::string_view closing = R"text(}}

}}  // namespace detail

ESCALIER_FAMILY inline void solve(const Parameters& parameters, Solutions& solutions,
                                  Workspace& workspace, bool real_only) {{
  const double values[] = {{
      parameters.{1}}};
  const detail::Tables tables = detail::tables();
  detail::Memory<double> memory{{workspace.numbers, workspace.integers}};
  auto* const points = memory.take<detail::Complex<double>>(degree * tables.variables);
  const detail::Outcome outcome =
      detail::solve_one(tables, values, real_only, points, solutions.residuals, solutions.count, memory);
  solutions.is_complete = outcome == detail::Outcome::solved;
  solutions.is_degenerate = outcome == detail::Outcome::degenerate;
  for (int k = 0; k < solutions.count; ++k) {{
    const detail::Complex<double>* const x = points + k * tables.variables;
{2}  }}
}}

}}  // namespace {0}

#undef ESCALIER_FAMILY
)text";

}  // namespace

std::string solver_text(const NumericFamily& family, const io::Ring& ring, std::string_view name) {
  std::set<std::string> taken;
  const std::string space = identifier_for(name, taken);
  std::string text = fmt::format(opening, space, family.degree()) + "\nstruct Parameters {\n";
  const std::vector<std::string> parameters = write_members(text, "double", ring.parameters);
  text += "};\n\nstruct Point {\n";
  std::string copying;
  for (std::size_t place = 0;
       const std::string& member : write_members(text, "Number", ring.variables)) {
    copying +=
        fmt::format("    solutions.points[k].{0} = {{x[{1}].re, x[{1}].im}};\n", member, place++);
  }
  const kernels::families::Tables tables = family.tables();
  text += "};\n" + fmt::format(interface, number_count(tables), integer_count(tables));
  text += std::string(kernel_text) + "\nESCALIER_FAMILY inline Tables tables() {\n" +
          tables_text(family);
  return text + fmt::format(closing, space, fmt::join(parameters, ",\n      parameters."), copying);
}

}  // namespace escalier::instances
