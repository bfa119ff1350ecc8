// Each of the first lines votes for the separator that makes the most sense of it.
#include <algorithm>
#include <array>

#include "files/text/cells.hpp"
#include "files/text/records.hpp"

namespace edas {
namespace {

struct Separator {
  char character;
  std::string_view name;
  std::string_view plural;
};

/// The rarer a character is inside a cell, the earlier it stands, and so wins ties.
constexpr std::array<Separator, 5> separators{{{'\t', "tab", "tabs"},
                                               {';', "semicolon", "semicolons"},
                                               {'|', "pipe", "pipes"},
                                               {',', "comma", "commas"},
                                               {' ', "space", "spaces"}}};

/// What one separator makes of one line.
struct Split {
  std::size_t cells = 0;
  std::size_t filled = 0;
  std::size_t numbers = 0;
  bool stray_comma = false;  ///< in a cell that is no number

  double number_share() const {
    return static_cast<double>(numbers) / static_cast<double>(std::max<std::size_t>(filled, 1));
  }
};

Split split(std::string_view line, char separator) {
  Record record;
  if (!RecordReader(line, "", separator).next_if_sound(record)) return {};
  Split result{.cells = record.cells.size()};
  for (const std::string_view cell : record.cells) {
    const bool number = is_number(cell);
    result.filled += cell.empty() ? 0 : 1;
    result.numbers += number ? 1 : 0;
    if (!number && !cell.starts_with('{') && !cell.starts_with('(') &&
        cell.find(',') != std::string_view::npos) {
      result.stray_comma = true;
    }
  }
  return result;
}

struct Vote {
  char separator = ' ';
  Split split{};
};

Vote vote(std::string_view line) {
  const Vote spaces{' ', split(line, ' ')};
  Vote best = spaces;
  for (const Separator& candidate : separators) {
    if (candidate.character == ' ') continue;
    const Split cells = split(line, candidate.character);
    if (cells.cells < 2) continue;
    if (best.separator == ' ' || cells.number_share() > best.split.number_share()) {
      best = {candidate.character, cells};
    }
  }
  // In "1,5 2,5" every comma is a decimal mark.
  const bool decimal_commas = best.separator == ',' && spaces.split.cells >= 2 &&
                              spaces.split.numbers > 0 && !spaces.split.stray_comma;
  // In "1 2<tab>3" the space parts numbers as much as the tab does.
  const bool mixed_blanks = best.separator == '\t' && spaces.split.numbers == spaces.split.cells &&
                            spaces.split.cells > best.split.filled &&
                            line.find(',') == std::string_view::npos;
  return decimal_commas || mixed_blanks ? spaces : best;
}

std::vector<std::string_view> first_lines(std::string_view text) {
  constexpr std::size_t most_lines = 200;
  constexpr std::size_t longest_line = 2000;
  std::vector<std::string_view> lines;
  while (!text.empty() && lines.size() < most_lines) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    std::string_view line = text.substr(0, std::min(end, longest_line));
    text.remove_prefix(std::min(end + 1, text.size()));
    if (end > longest_line) {
      // Cut before a separator, and outside quotes.
      line = line.substr(0, line.find_last_of(",;|\t "));
      if (std::count(line.begin(), line.end(), '"') % 2 == 1)
        line = line.substr(0, line.rfind('"'));
    }
    const std::string_view content = trim(line);
    if (!content.empty() && content[0] != '#' && content[0] != '%') lines.push_back(line);
  }
  return lines;
}

/// Whether every row, from the first with a tab or mostly numbers, has the same number of cells.
bool gives_even_rows(const std::vector<std::string_view>& lines, char separator) {
  std::size_t width = 0;
  for (const std::string_view line : lines) {
    const bool in_table = width > 0 || line.find('\t') != std::string_view::npos ||
                          split(line, ' ').number_share() > 0.5;
    if (!in_table) continue;
    const std::size_t cells = split(line, separator).cells;
    if (width > 0 && cells != width) return false;
    width = cells;
  }
  return true;
}

}  // namespace

char choose_separator(std::string_view text, std::string_view name) {
  const std::string_view declared = text.substr(text.starts_with('"') ? 1 : 0, 5);
  for (const Separator& separator : separators) {
    if (name.empty() ? declared == std::string("sep=") + separator.character
                     : name == separator.name) {
      return separator.character;
    }
  }

  const std::vector<std::string_view> lines = first_lines(text);
  std::array<std::size_t, 128> votes{};
  for (const std::string_view line : lines) {
    // Rows of numbers outweigh titles, and any mark outweighs the spaces between words.
    const Vote cast = vote(line);
    if (cast.split.cells < 2) continue;
    votes[static_cast<unsigned char>(cast.separator)] +=
        (cast.separator == ' ' ? 2 : 3) + 3 * std::min<std::size_t>(cast.split.numbers, 3);
  }
  const auto count = [&](char separator) { return votes[static_cast<unsigned char>(separator)]; };
  char winner = ' ';
  for (const Separator& separator : separators) {
    if (count(separator.character) > count(winner)) winner = separator.character;
  }
  // Columns lined up with a varying number of tabs, or with tabs and spaces.
  if (winner == '\t' && !gives_even_rows(lines, '\t') && gives_even_rows(lines, ' ')) return ' ';
  return winner;
}

std::string_view describe_separator(char separator) {
  for (const Separator& known : separators) {
    if (known.character == separator) return known.plural;
  }
  return "";
}

}  // namespace edas
