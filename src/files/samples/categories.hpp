#pragma once

#include <functional>
#include <map>
#include <string>

#include "files/samples/columns.hpp"
#include "files/text/records.hpp"

namespace edas {

/// The values of a one-hot column, each with its place among them in alphabetical order.
using Categories = std::map<std::string, std::size_t, std::less<>>;

using OneHotColumns = std::map<std::size_t, Categories>;

/// The columns `of_text` and those that problem.data.one_hot lists, as yet without their values.
OneHotColumns choose_one_hot(const std::vector<std::size_t>& of_text, const Columns& columns,
                             const DataSpec& spec);
/// Gives each value its place, once all are known.
void number_categories(OneHotColumns& one_hot);

/// Both, for a text. `rows` is at the first row of data.
OneHotColumns find_categories(RecordReader rows, const Columns& columns, const DataSpec& spec);

std::vector<FeatureOrigin> feature_origins(const Columns& columns, const OneHotColumns& one_hot);

/// Says what became of a column with so many rows, and warns of values that seem to be mistakes.
void note_categories(const std::string& column, const Categories& categories, std::size_t rows,
                     Dataset& data);

}  // namespace edas
