#include "base/schema/wording.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>

namespace edas::config {
namespace {

constexpr std::size_t longest_shown = 80;

/// Case and word separators are the commonest slips, so they count for nothing.
std::string folded(std::string_view word) {
  std::string letters;
  for (const char c : word) {
    if (c != '_' && c != '-' && c != ' ') {
      letters += static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    }
  }
  return letters;
}

/// Insertions, deletions, substitutions and swaps of neighbours.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

std::string shortened(std::string_view text) {
  if (text.size() <= longest_shown) return std::string(text);
  std::size_t end = longest_shown - 3;
  while (end > 0 && (text[end] & 0xC0) == 0x80) --end;
  return std::string(text.substr(0, end)) + "...";
}

std::string listed(const Words& words, std::string_view last) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0 && i + 1 < words.size()) text += ", ";
    if (i > 0 && i + 1 == words.size()) text.append(" ").append(last).append(" ");
    text += words[i];
  }
  return text;
}

std::optional<std::string> nearest(std::string_view word, const Words& candidates) {
  const std::string typed = folded(word.substr(0, longest_shown));
  std::optional<std::string> best;
  std::size_t least = std::string::npos;
  for (const std::string& candidate : candidates) {
    const std::string right = folded(candidate);
    const std::size_t distance = edit_distance(typed, right);
    const bool part = std::min(typed.size(), right.size()) >= 3 &&
                      (right.find(typed) != std::string::npos || typed.find(right) != typed.npos);
    const bool close = distance <= (std::max(typed.size(), right.size()) + 1) / 3;
    if ((part || close) && distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

bool is_among(std::string_view word, OtherWords words) {
  return !words.empty() && std::ranges::count(split(words, ' '), folded(word), folded) > 0;
}

Words split(std::string_view text, char separator) {
  Words pieces;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    std::string_view piece = text.substr(start, end - start);
    while (piece.starts_with(' ')) piece.remove_prefix(1);
    while (piece.ends_with(' ')) piece.remove_suffix(1);
    pieces.emplace_back(piece);
    start = end + 1;
  }
  return pieces;
}

std::string dotted(const std::string& parent, std::string_view child) {
  return parent.empty() ? std::string(child) : parent + '.' + std::string(child);
}

bool is_beneath(std::string_view key, std::string_view ancestor) {
  return key.size() > ancestor.size() && key.starts_with(ancestor) && key[ancestor.size()] == '.';
}

std::optional<std::size_t> as_index(std::string_view text) {
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), index);
  if (error != std::errc() || end != text.data() + text.size()) return {};
  if (text.size() > 1 && text.front() == '0') return {};
  return index;
}

}  // namespace edas::config
