#include "results/report/svg.hpp"

#include <fmt/format.h>

#include <cmath>

namespace edas::report {
namespace {

constexpr double exponent_size = 10.5;

long tenths(double value) { return std::lround(std::fmin(std::fmax(value, -1e6), 1e6) * 10); }

void append_tenths(std::string& text, long value) {
  if (value < 0) text += '-';
  const long size = std::labs(value);
  if (size >= 10 || size == 0) text += std::to_string(size / 10);
  if (size % 10 != 0) text += {'.', static_cast<char>('0' + size % 10)};
}

std::string coordinate(double value) {
  std::string text;
  append_tenths(text, tenths(value));
  return text;
}

}  // namespace

Path& Path::move(Pixel to) {
  step('m', to);
  return *this;
}

Path& Path::line(Pixel to) {
  step('l', to);
  return *this;
}

Path& Path::stamp(Pixel at, std::string_view outline) {
  move(at);
  data_ += outline;
  return *this;
}

void Path::step(char command, Pixel to) {
  const long across = tenths(to.x) - x_;
  const long down = tenths(to.y) - y_;
  if (command == 'm' || command != command_) {
    data_ += command;
  } else if (across >= 0) {
    data_ += ' ';
  }
  append_tenths(data_, across);
  if (down >= 0) data_ += ' ';
  append_tenths(data_, down);
  command_ = command;
  x_ += across;
  y_ += down;
}

std::string Path::element(std::string_view attributes) const {
  return data_.empty() ? "" : fmt::format("<path {} d=\"{}\"/>", attributes, data_);
}

std::string svg_text(Pixel at, const Label& label, std::string_view attributes) {
  std::string content = escape(label.text);
  if (!label.exponent.empty()) {
    content += fmt::format(R"(<tspan dy="-5" font-size="{}">{}</tspan>)", exponent_size,
                           escape(label.exponent));
  }
  return fmt::format(R"(<text x="{}" y="{}"{}{}>{}</text>)", coordinate(at.x), coordinate(at.y),
                     attributes.empty() ? "" : " ", attributes, content);
}

double label_width(const Label& label) {
  return text_width(label.text, font_size) + text_width(label.exponent, exponent_size);
}

std::string svg_document(double height, std::string_view description, std::string_view body,
                         double width) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(font-family="Helvetica,Arial,sans-serif" font-size="{2}" fill="#1a1a1a" )"
      R"(stroke-linejoin="round"><desc>{3}</desc><rect width="{0}" height="{1}" fill="#fff"/>)"
      "\n{4}</svg>\n",
      width, std::ceil(height), font_size, escape(description), body);
}

}  // namespace edas::report
