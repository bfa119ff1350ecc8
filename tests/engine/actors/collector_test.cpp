#include "engine/actors/collector.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numeric>
#include <thread>

#include "edas/random.hpp"

namespace edas {
namespace {

constexpr std::size_t rows = 5;
using Mail = std::vector<std::pair<Job, BatchRecord>>;

std::vector<CaseShape> shape(std::size_t trials) {
  return {{.trials = trials,
           .algorithms = 2,
           .recorded_rounds =
               std::make_shared<std::vector<Round>>(std::vector<Round>{0, 10, 20, 30, 40})}};
}

std::vector<CaseShape> shape(const Mail& mail) {
  std::size_t trials = 0;
  for (const auto& letter : mail) trials += letter.first.trials;
  return shape(trials / 2);
}

BatchRecord record_of(std::uint32_t trials, std::size_t row_count,
                      const std::function<double()>& error) {
  BatchRecord record(trials);
  const std::vector<double> ones(trials, 1);
  for (std::size_t row = 0; row < row_count; ++row) {
    std::vector<double> errors(trials);
    std::ranges::generate(errors, error);
    record.add_row({errors, ones, 2.0 * trials, 3.0 * trials, 4.0 * trials});
  }
  return record;
}

Mail random_mail(Random& random, std::uint32_t batches, double centre) {
  Mail mail;
  for (std::uint32_t batch = 0, first = 0; batch < batches; ++batch) {
    const auto trials = static_cast<std::uint32_t>(1 + random.below(9));
    for (std::uint32_t algorithm = 0; algorithm < 2; ++algorithm) {
      mail.emplace_back(Job{0, first, trials, algorithm},
                        record_of(trials, rows, [&] { return centre + random.normal(); }));
    }
    first += trials;
  }
  return mail;
}

void shuffle(Mail& mail, Random& random) {
  for (std::size_t i = mail.size(); i > 1; --i) std::swap(mail[i - 1], mail[random.below(i)]);
}

std::vector<Curve> collect(const Mail& mail) {
  Collector collector(shape(mail));
  for (const auto& [job, record] : mail) collector.post(job, record);
  return collector.curves(0);
}

std::vector<double> statistics(const std::vector<Curve>& curves) {
  std::vector<double> numbers;
  for (const Curve& curve : curves) {
    for (const Column& column : curve.columns) {
      numbers.insert(numbers.end(), column.values.begin(), column.values.end());
    }
    numbers.insert(numbers.end(), curve.groups.sums.begin(), curve.groups.sums.end());
  }
  return numbers;
}

std::vector<long double> samples(const Mail& mail, std::size_t algorithm, std::size_t row) {
  std::vector<long double> values;
  for (const auto& [job, record] : mail) {
    for (std::size_t trial = 0; job.algorithm == algorithm && trial < record.trials(); ++trial) {
      values.push_back(record.errors()[row * record.trials() + trial]);
    }
  }
  return values;
}

long double mean(const std::vector<long double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0L) / values.size();
}

double standard_error(const std::vector<long double>& values) {
  long double squares = 0;
  for (const long double value : values) squares += std::pow(value - mean(values), 2);
  return static_cast<double>(std::sqrt(squares / (values.size() - 1) / values.size()));
}

std::string saved(Collector& collector) {
  std::string bytes;
  BinaryWriter out([&](std::string_view part) { bytes += part; });
  collector.save(out);
  return bytes;
}

TEST_CASE("means and standard errors are those of all the trials, even far from zero") {
  Random random(1, 0);
  for (const double centre : {0.0, 1e9}) {
    const Mail mail = random_mail(random, 7, centre);
    const Curve curve = collect(mail)[0];
    REQUIRE(curve.rounds.size() == rows);
    CHECK_FALSE(curve.diverged_round);
    for (std::size_t row = 0; row < rows; ++row) {
      const std::vector<long double> own = samples(mail, 0, row);
      CHECK(curve["error"][row] == doctest::Approx(static_cast<double>(mean(own))).epsilon(1e-14));
      CHECK(curve["error_se"][row] == doctest::Approx(standard_error(own)).epsilon(1e-7));
      CHECK(std::vector{curve["consensus"][row], curve["iterations"][row], curve["messages"][row],
                        curve["bytes"][row]} == std::vector{1.0, 2.0, 3.0, 4.0});
      REQUIRE(curve.groups.size() == TrialGroups::most);
      for (std::size_t group = 0; group < TrialGroups::most; ++group) {
        std::vector<long double> members;
        for (std::size_t trial = group; trial < own.size(); trial += TrialGroups::most)
          members.push_back(own[trial]);
        CHECK(curve.groups.trials[group] == static_cast<double>(members.size()));
        CHECK(curve.groups.sums[row * TrialGroups::most + group] / curve.groups.trials[group] ==
              doctest::Approx(static_cast<double>(mean(members))).epsilon(1e-14));
      }
    }
  }
}

TEST_CASE("the order of arrival and the sending thread change no bit") {
  Random random(2, 0);
  Mail mail = random_mail(random, 200, 1);
  const std::vector<double> expected = statistics(collect(mail));
  for (int attempt = 0; attempt < 10; ++attempt) {
    shuffle(mail, random);
    Collector collector(shape(mail));
    std::vector<std::thread> senders;
    for (std::size_t first = 0; first < 4; ++first) {
      senders.emplace_back([&, first] {
        for (std::size_t i = first; i < mail.size(); i += 4) {
          collector.post(mail[i].first, mail[i].second);
        }
      });
    }
    for (std::thread& sender : senders) sender.join();
    CHECK(statistics(collector.curves(0)) == expected);
  }
}

TEST_CASE("equal trials have a standard error of 0, and one trial has none") {
  const auto tenth = [] { return 0.1; };
  const Curve equal = collect({{{0, 0, 3, 0}, record_of(3, rows, tenth)},
                               {{0, 0, 3, 1}, record_of(3, rows, tenth)},
                               {{0, 3, 7, 0}, record_of(7, rows, tenth)},
                               {{0, 3, 7, 1}, record_of(7, rows, tenth)}})[0];
  CHECK(equal["error"].back() == 0.1);
  CHECK(equal["error_se"].back() == 0);
  const Curve single = collect(
      {{{0, 0, 1, 0}, record_of(1, rows, tenth)}, {{0, 0, 1, 1}, record_of(1, rows, tenth)}})[0];
  CHECK(std::isnan(single["error_se"].back()));
}

TEST_CASE("a curve ends at the earliest row at which any batch diverged") {
  Random random(3, 0);
  for (std::size_t diverging = 0; diverging < 3; ++diverging) {
    for (const std::size_t kept : {0, 2}) {
      Mail mail = random_mail(random, 3, 5);
      BatchRecord& baseline = mail[2 * diverging + 1].second;
      baseline = record_of(baseline.trials(), kept, [] { return 1.0; });
      const std::vector<Curve> curves = collect(mail);
      CHECK(curves[1].rounds.size() == kept);
      CHECK(curves[1].diverged_round == 10 * kept);
      CHECK(curves[0].rounds.size() == rows);
    }
  }
}

TEST_CASE("a saved collector goes on to the same bits, and a cut one is refused") {
  Random random(4, 0);
  Mail mail = random_mail(random, 6, 1);
  const std::vector<double> expected = statistics(collect(mail));
  for (std::size_t taken = 0; taken <= mail.size(); ++taken) {
    shuffle(mail, random);
    Collector first(shape(mail));
    for (std::size_t i = 0; i < taken; ++i) first.post(mail[i].first, mail[i].second);
    const std::string bytes = saved(first);

    Collector second(shape(mail));
    BinaryReader cut(std::string_view(bytes).substr(0, random.below(bytes.size())));
    CHECK_THROWS_AS(second.load(cut), DamagedData);
    BinaryReader whole(bytes);
    second.load(whole);
    const CollectedJobs collected = second.collected();
    for (std::size_t i = 0; i < mail.size(); ++i) {
      CHECK(collected.contains(mail[i].first) == (i < taken));
      if (i >= taken) second.post(mail[i].first, mail[i].second);
    }
    CHECK(statistics(second.curves(0)) == expected);
  }
}

TEST_CASE("what the collector keeps does not grow with the trials") {
  Random random(5, 0);
  const auto size_after = [&](std::uint32_t batches) {
    const Mail mail = random_mail(random, batches, 1);
    Collector collector(shape(mail));
    for (const auto& [job, record] : mail) collector.post(job, record);
    return saved(collector).size();
  };
  CHECK(size_after(16) == size_after(300));
}

TEST_CASE("a repeated, misshapen or missing record is a fault, not a wrong mean") {
  const BatchRecord record = record_of(2, rows, [] { return 1.0; });
  Collector collector(shape(2));
  collector.post({0, 0, 2, 0}, record);
  CHECK_THROWS_AS(collector.post({0, 0, 2, 0}, record), std::logic_error);
  CHECK_THROWS_AS(collector.post({0, 1, 2, 0}, record), std::logic_error);
  CHECK_THROWS_AS(collector.curves(0), std::logic_error);
}

}  // namespace
}  // namespace edas
