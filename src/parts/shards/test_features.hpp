#pragma once

#include "files/samples/dataset.hpp"

namespace edas {

/// The test file with the features of the training file, in their order. Read apart, the two may
/// differ in their order of columns, their one-hot categories, and the indices that LIBSVM rows
/// happen to use. Throws InputError when they do not hold the same kind of sample.
Dataset with_features_of(const Dataset& training, Dataset test);

}  // namespace edas
