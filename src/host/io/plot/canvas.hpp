#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace escalier::io {

using PlanePoint = std::array<double, 2>;

struct Window {
  PlanePoint low;
  PlanePoint high;
};

/// An SVG chart: a square frame on a window of the plane, with ticks, and a legend beside it.
class Canvas {
 public:
  enum class Mark : std::uint8_t { line, dot, area };

  Canvas(const Window& window, bool whole_ticks);

  /// "x,y" on the page.
  [[nodiscard]] std::string at(const PlanePoint& point) const;
  /// Draws path data in the style of a mark, and gives it a line in the legend. A dot is "M x,y
  /// h0".
  void draw(Mark mark, std::string_view colour, std::string_view path, std::string_view label);

  [[nodiscard]] std::string finish(std::string_view title,
                                   const std::array<std::string, 2>& axes) const;

 private:
  [[nodiscard]] double place(int axis, double value) const;
  void draw_ticks(int axis, bool whole);

  Window window_;
  std::string frame_;
  std::string content_;
  std::string legend_;
  int entries_ = 0;
};

}  // namespace escalier::io
