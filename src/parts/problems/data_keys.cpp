#include "parts/problems/data_keys.hpp"

#include <fmt/format.h>

#include "base/schema/declare.hpp"
#include "parts/problems/penalties.hpp"

namespace edas::config {
namespace {

Rule data_rule(bool many_classes) {
  using namespace declare;
  const Rule column = either({text(), whole(-limits::count, limits::count)});
  return object(with_text_keys({
      required("path", path(), "The file of samples, relative to the experiment file.")
          .also_called("file filename"),
      optional("labels", path(), "The IDX, .npy, .npz or .mat file of labels that stand apart."),
      optional("array", word(), "The samples' array, in an .npz or .mat file where several fit.")
          .also_called("key variable"),
      optional("label_array", word(), "The labels' array, likewise."),
      optional("label_column", column,
               "A name, or an index from 0 (from the end if negative). By default the last.")
          .also_called("label target"),
      optional("ignore_columns", list(column, 0), "Columns to leave out, by name or index.")
          .also_called("drop drop_columns exclude"),
      optional(
          "one_hot", either({boolean(), list(column, 0)}),
          "Columns whose values each become a feature of 0 or 1; true means all those of text.")
          .also_called("categorical dummies"),
      optional("classes", list(either({number(), text()}), 2, many_classes ? Rule::unbounded : 2),
               many_classes
                   ? "The classes to keep, in order. By default all."
                   : "The +1 class, then the -1 class. Optional when there are two labels."),
      defaulted("bias", boolean(), true, "Append a constant 1 to every sample.")
          .also_called("intercept fit_intercept"),
      defaulted("standardize", boolean(), false, "Give each feature mean 0 and variance 1.")
          .also_called("normalize normalise scale"),
      defaulted("missing", choice({"error", "drop"}), "error",
                "What becomes of a row with a missing value."),
      defaulted("pixel_scale", positive(), DataSpec().pixel_scale,
                "The factor that multiplies the bytes of images."),
  }));
}

Rule test_rule() {
  using namespace declare;
  Rule share = positive(1);
  share.excludes_max = true;
  return object({
      key(Need::alternative, "path", path(), "A file of test samples, read as problem.data is.")
          .also_called("file filename"),
      key(Need::alternative, "fraction", share, "The share of problem.data to hold out at random.")
          .also_called("test_size split share"),
      optional("labels", path(), "The file of their labels, if those stand apart."),
      optional("array", word(), "Their array, in an .npz or .mat file where several fit."),
      optional("label_array", word(), "Their labels' array, likewise."),
  });
}

/// The keys that say where in which files the samples are.
void read_sources(const Value& keys, DataSpec& spec) {
  spec.path = keys["path"].text();
  spec.labels = keys["labels"].text();
  spec.array = keys["array"].text();
  spec.label_array = keys["label_array"].text();
}

void read_test(const Section& test, ProblemSpec& spec) {
  if (test["path"]) read_sources(test.value, spec.test.emplace(spec.data));
  if (!test["fraction"]) return;
  spec.test_fraction = test.value["fraction"].number();
  for (const char* key : {"labels", "array", "label_array"}) {
    if (test[key])
      test[key].fail("it goes with problem.test.path, not with a fraction. Remove it.");
  }
}

ColumnChoice column_of(const Value& column) {
  if (column.is_text()) return column.text();
  return static_cast<std::int64_t>(column.number());
}

DataSpec data_spec(const Section& section) {
  const Value& data = section.value;
  DataSpec spec;
  read_sources(data, spec);
  spec.one_hot_texts = data["one_hot"] == Value(true);
  for (const Value& column : data["one_hot"].items())
    spec.one_hot_columns.push_back(column_of(column));
  if (data.has("label_column")) spec.label_column = column_of(data["label_column"]);
  for (const Value& column : data["ignore_columns"].items()) {
    spec.ignore_columns.push_back(column_of(column));
  }
  for (const Value& label : data["classes"].items()) {
    spec.classes.push_back(label.is_text() ? label.text() : to_json(label));
  }
  if (spec.classes.size() == 2 && spec.classes[0] == spec.classes[1]) {
    section["classes"].fail(
        fmt::format("it must name two different classes, not {}.", shown(data["classes"])));
  }
  spec.bias = data["bias"].flag();
  spec.standardize = data["standardize"].flag();
  spec.drop_missing = data["missing"].text() == "drop";
  spec.pixel_scale = data["pixel_scale"].number();
  spec.text = text_spec(data);
  return spec;
}

}  // namespace

Fields data_problem_keys(const DataProblemKind& kind) {
  using namespace declare;
  const ProblemSpec usual;
  const Rule count = whole(1, limits::count);
  const Rule partition = named(typed({
      {.name = "random", .description = "Shuffled.", .other_words = "iid uniform homogeneous"},
      {"contiguous", "In file order."},
      {.name = "by_label",
       .description = "Sorted by label.",
       .other_words = "non_iid sorted heterogeneous pathological"},
      {"dirichlet",
       "Each agent has its own random mix of labels.",
       {defaulted("concentration", positive(), usual.concentration,
                  "The smaller it is, the more the agents differ.")
            .also_called("alpha")}},
  }));
  return with_penalty_keys({
      required("data", data_rule(kind.many_classes), "The samples.").also_called("dataset"),
      optional("test", test_rule(), "Samples for test_loss and test_accuracy, which no agent sees.")
          .also_called("test_data test_set validation holdout"),
      defaulted("partition", partition, usual.partition, "How the samples are dealt to agents.")
          .also_called("split heterogeneity"),
      optional("samples_per_agent", count, "By default all samples, split evenly."),
      defaulted("batch", either({count, choice({"full"})}), 1,
                "Samples per gradient, drawn with replacement; \"full\" is the exact gradient.")
          .also_called("batch_size minibatch"),
      defaulted("regularization", number(0), kind.regularization,
                "The weight rho of the term (rho / 2) |x|^2.")
          .also_called("lambda rho l2 weight_decay"),
  });
}

void read_data_problem(const Section& problem, const AgentCount& /*count*/, ProblemSpec& spec) {
  const Value& keys = problem.value;
  spec.data = data_spec(problem["data"]);
  read_test(problem["test"], spec);
  read_penalties(problem, spec);
  spec.partition = type_of(keys["partition"]);
  spec.concentration = number_or(keys["partition"]["concentration"], spec.concentration);
  spec.samples_per_agent = keys["samples_per_agent"].natural();
  spec.batch = keys["batch"].natural().value_or(0);
  spec.regularization = keys["regularization"].number();
}

}  // namespace edas::config
