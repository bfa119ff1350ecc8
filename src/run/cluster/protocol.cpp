#include "run/cluster/protocol.hpp"

namespace edas {

std::string Request::encode() const {
  std::string bytes;
  BinaryWriter out([&](std::string_view part) { bytes += part; });
  out.value(identity.has_value());
  if (identity) identity->save(out);
  out.value<std::uint64_t>(records.size());
  for (const auto& [job, record] : records) {
    job.save(out);
    record.save(out);
  }
  out.value(jobs_wanted);
  out.value(work.simulated);
  out.value(work.restored);
  out.value(signal);
  out.value(last);
  out.value(has_tuned);
  out.array(error);
  out.value(bad_input);
  return bytes;
}

Request Request::decode(std::string_view bytes) {
  BinaryReader in(bytes);
  Request request;
  if (in.value<bool>()) request.identity = RunIdentity::load(in);
  for (auto count = in.value<std::uint64_t>(); count > 0; --count) {
    request.records.emplace_back(Job::load(in), BatchRecord()).second.load(in);
  }
  request.jobs_wanted = in.value<std::uint32_t>();
  request.work = {in.value<double>(), in.value<double>()};
  request.signal = in.value<int>();
  request.last = in.value<bool>();
  request.has_tuned = in.value<bool>();
  in.array(request.error);
  request.bad_input = in.value<bool>();
  return request;
}

std::string Reply::encode() const {
  std::string bytes;
  BinaryWriter out([&](std::string_view part) { bytes += part; });
  out.value<std::uint64_t>(jobs.size());
  for (const Job& job : jobs) job.save(out);
  out.value(run_id);
  out.value(most_jobs);
  out.array(winners);
  out.value(signal);
  out.value(stop);
  return bytes;
}

Reply Reply::decode(std::string_view bytes) {
  BinaryReader in(bytes);
  Reply reply;
  for (auto count = in.value<std::uint64_t>(); count > 0; --count) {
    reply.jobs.push_back(Job::load(in));
  }
  reply.run_id = in.value<std::uint32_t>();
  reply.most_jobs = in.value<std::uint64_t>();
  in.array(reply.winners);
  reply.signal = in.value<int>();
  reply.stop = in.value<bool>();
  return reply;
}

}  // namespace edas
