#include "io/plot/canvas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/text.hpp"

namespace escalier::io {
namespace {

constexpr double left = 76;
constexpr double top = 40;
constexpr double side = 440;

std::string label_at(double x, double y, std::string_view words, std::string_view anchor,
                     std::size_t room = 80) {
  std::string text;
  for (std::size_t offset = 0, count = 0; offset < words.size();
       offset += character_at(words, offset).bytes) {
    const char byte = words[offset];
    if (count++ == room) {
      text += "…";
      break;
    }
    text += byte == '<'   ? "&lt;"
            : byte == '>' ? "&gt;"
            : byte == '&' ? "&amp;"
                          : words.substr(offset, character_at(words, offset).bytes);
  }
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\">{}</text>\n", x, y, anchor,
                     text);
}

std::string styled(Canvas::Mark mark, std::string_view colour, std::string_view path) {
  return mark == Canvas::Mark::area ? fmt::format("<path fill=\"{}\" d=\"{}\"/>\n", colour, path)
                                    : fmt::format(
                                          "<path fill=\"none\" stroke=\"{}\" stroke-width=\"{}\" "
                                          "stroke-linecap=\"round\" d=\"{}\"/>\n",
                                          colour, mark == Canvas::Mark::dot ? 9 : 2, path);
}

}  // namespace

Canvas::Canvas(const Window& window, bool whole_ticks) : window_(window) {
  draw_ticks(0, whole_ticks);
  draw_ticks(1, whole_ticks);
}

double Canvas::place(int axis, double value) const {
  const double share = (value - window_.low[axis]) / (window_.high[axis] - window_.low[axis]);
  return axis == 0 ? left + side * share : top + side * (1 - share);
}

std::string Canvas::at(const PlanePoint& point) const {
  return fmt::format("{:.1f},{:.1f}", place(0, point[0]), place(1, point[1]));
}

void Canvas::draw_ticks(int axis, bool whole) {
  const double rough = std::max((window_.high[axis] - window_.low[axis]) / 8, whole ? 1.0 : 0.0);
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  const double step = decade * (rough > 5 * decade   ? 10
                                : rough > 2 * decade ? 5
                                : rough > decade     ? 2
                                                     : 1);
  const double first = std::ceil(window_.low[axis] / step);
  for (int i = 0; i < 12 && (first + i) * step <= window_.high[axis]; ++i) {
    const double value = (first + i) * step;
    const double position = place(axis, value);
    const std::string number = fmt::format("{:.7g}", value);
    frame_ += fmt::format("<path stroke=\"{}\" d=\"M{:.1f},{:.1f} {}{}\"/>\n",
                          value == 0 ? "#888" : "#e2e2e2", axis == 0 ? position : left - 5,
                          axis == 0 ? top : position, axis == 0 ? 'v' : 'h', side + 5);
    frame_ += axis == 0 ? label_at(position, top + side + 19, number, "middle")
                        : label_at(left - 9, position + 4, number, "end");
  }
}

void Canvas::draw(Mark mark, std::string_view colour, std::string_view path,
                  std::string_view label) {
  const double x = left + side + 18;
  const double y = top + 10 + 22 * entries_++;
  content_ += styled(mark, colour, path);
  legend_ += styled(
      mark, colour,
      fmt::format("M{},{} {}", x + (mark == Mark::dot ? 9 : 0), y - (mark == Mark::area ? 6 : 0),
                  mark == Mark::dot    ? "h0"
                  : mark == Mark::line ? "h18"
                                       : "h18 v12 h-18 z"));
  legend_ += label_at(x + 26, y + 4, label, "start", 26);
}

std::string Canvas::finish(std::string_view title, const std::array<std::string, 2>& axes) const {
  const std::string box =
      fmt::format(R"(x="{}" y="{}" width="{}" height="{}")", left, top, side, side);
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"800\" height=\"530\" "
      "font-family=\"sans-serif\" font-size=\"13\">\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n<clipPath id=\"frame\"><rect "
      "{0}/></clipPath>\n{1}"
      "<g clip-path=\"url(#frame)\">\n{2}</g>\n<rect {0} fill=\"none\" stroke=\"#444\"/>\n{3}{4}{5}"
      "<g transform=\"rotate(-90)\">{6}</g>\n</svg>\n",
      box, frame_, content_, legend_, label_at(left + side / 2, 24, title, "middle"),
      label_at(left + side / 2, top + side + 40, axes[0], "middle"),
      label_at(-top - side / 2, 18, axes[1], "middle", 60));
}

}  // namespace escalier::io
