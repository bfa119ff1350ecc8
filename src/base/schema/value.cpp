#include "base/schema/value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/schema/wording.hpp"

namespace edas::config {
namespace {

template <class T, class Data>
const T& contents_or_empty(const Data& data) {
  static const T empty{};
  const auto* contents = std::get_if<std::shared_ptr<const T>>(&data);
  return contents != nullptr ? **contents : empty;
}

void write_text(const std::string& text, std::string& out) {
  out += '"';
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      out += {'\\', c};
    } else if (c == '\n') {
      out += "\\n";
    } else if (static_cast<unsigned char>(c) < ' ') {
      out += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      out += c;
    }
  }
  out += '"';
}

/// A negative `depth` writes one line.
void write(const Value& value, int depth, std::string& out) {
  const bool indented = depth >= 0;
  const int inner = indented ? depth + 1 : depth;
  const bool broken = indented && (!value.members().empty() ||
                                   std::ranges::any_of(value.items(), &Value::is_object));
  bool first = true;
  const auto start_entry = [&] {
    if (!std::exchange(first, false)) out += indented && !broken ? ", " : ",";
    if (broken) out += '\n' + std::string(2 * inner, ' ');
  };
  const auto close = [&](char bracket) {
    if (broken) out += '\n' + std::string(2 * depth, ' ');
    out += bracket;
  };

  switch (value.kind()) {
    case Value::Kind::null:
      out += "null";
      break;
    case Value::Kind::boolean:
      out += value.flag() ? "true" : "false";
      break;
    case Value::Kind::number: {
      const auto natural = value.natural();
      out += natural ? std::to_string(*natural) : fmt::format("{}", value.number());
      break;
    }
    case Value::Kind::text:
      write_text(value.text(), out);
      break;
    case Value::Kind::list:
      out += '[';
      for (const Value& item : value.items()) {
        start_entry();
        write(item, inner, out);
      }
      close(']');
      break;
    case Value::Kind::object:
      out += '{';
      for (const auto& [key, member] : value.members()) {
        start_entry();
        write_text(key, out);
        out += indented ? ": " : ":";
        write(member, inner, out);
      }
      close('}');
      break;
  }
}

}  // namespace

Value::Value(std::string text) : data_(std::make_shared<const std::string>(std::move(text))) {}

Value Value::list(Items items) {
  Value value;
  value.data_ = std::make_shared<const Items>(std::move(items));
  return value;
}

Value Value::object(Members members) {
  Value value;
  value.data_ = std::make_shared<const Members>(std::move(members));
  return value;
}

Value::Kind Value::kind() const {
  constexpr Kind of_alternative[] = {Kind::null, Kind::boolean, Kind::number, Kind::number,
                                     Kind::text, Kind::list,    Kind::object};
  return of_alternative[data_.index()];
}

double Value::number() const {
  const auto* exact = std::get_if<std::uint64_t>(&data_);
  return exact != nullptr ? static_cast<double>(*exact) : std::get<double>(data_);
}

std::optional<std::uint64_t> Value::natural() const {
  if (const auto* exact = std::get_if<std::uint64_t>(&data_)) return *exact;
  const auto* real = std::get_if<double>(&data_);
  if (real == nullptr || *real < 0 || *real >= 0x1p53 || *real != std::floor(*real)) return {};
  return static_cast<std::uint64_t>(*real);
}

const std::string& Value::text() const { return contents_or_empty<std::string>(data_); }
const Value::Items& Value::items() const { return contents_or_empty<Items>(data_); }
const Value::Members& Value::members() const { return contents_or_empty<Members>(data_); }

const Value& Value::operator[](std::string_view key) const {
  static const Value absent;
  for (const auto& [name, member] : members()) {
    if (name == key) return member;
  }
  return absent;
}

Value Value::with(const std::string& key, const Value& value) const {
  Members changed = members();
  const auto place = std::ranges::find(changed, key, &Members::value_type::first);
  if (place == changed.end()) {
    if (!value.is_null()) changed.emplace_back(key, value);
  } else if (value.is_null()) {
    changed.erase(place);
  } else {
    place->second = value;
  }
  return object(std::move(changed)).from(origin_);
}

Value Value::from(Origin origin) const {
  Value copy = *this;
  copy.origin_ = origin;
  return copy;
}

std::size_t Value::weight() const {
  std::size_t total = 1 + text().size() / 8;
  for (const Value& item : items()) total += item.weight();
  for (const auto& [key, member] : members()) total += key.size() / 8 + member.weight();
  return total;
}

bool Value::operator==(const Value& other) const {
  if (data_ == other.data_) return true;
  if (kind() != other.kind() || kind() == Kind::boolean) return false;
  if (is_number()) return number() == other.number() && natural() == other.natural();
  return text() == other.text() && items() == other.items() && members() == other.members();
}

std::string to_json(const Value& value) {
  std::string out;
  write(value, -1, out);
  return out;
}

std::string to_indented_json(const Value& value) {
  std::string out;
  write(value, 0, out);
  return out + '\n';
}

std::string shown(const Value& value) { return shortened(to_json(value)); }

}  // namespace edas::config
