#include "run/cluster/mpi_session.hpp"

#include <algorithm>
#include <chrono>
#include <stdexcept>
#include <thread>

#if defined(EDAS_WITH_MPI)
#include <mpi.h>
#endif

namespace edas {

#if defined(EDAS_WITH_MPI)

namespace {

/// MPI counts in ints, so a message travels in pieces. A short piece is the last.
constexpr std::size_t piece_bytes = 1 << 20;

}  // namespace

bool MpiSession::available() { return true; }

MpiSession::MpiSession() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
}

MpiSession::~MpiSession() { MPI_Finalize(); }

void MpiSession::send(int receiver, std::string_view bytes) const {
  for (std::size_t size = piece_bytes; size == piece_bytes; bytes.remove_prefix(size)) {
    size = std::min(bytes.size(), piece_bytes);
    MPI_Send(bytes.data(), static_cast<int>(size), MPI_BYTE, receiver, 0, MPI_COMM_WORLD);
  }
}

std::optional<MpiSession::Message> MpiSession::poll() const {
  int arrived = 0;
  MPI_Status status;
  // A probe looks before it lets messages in, so it can take a second one to see them.
  for (int probe = 0; probe < 2 && arrived == 0; ++probe) {
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
  }
  if (arrived == 0) return std::nullopt;
  Message message{.sender = status.MPI_SOURCE};
  for (int size = piece_bytes; size == piece_bytes;) {
    MPI_Probe(message.sender, 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_BYTE, &size);
    const std::size_t offset = message.bytes.size();
    message.bytes.resize(offset + static_cast<std::size_t>(size));
    MPI_Recv(message.bytes.data() + offset, size, MPI_BYTE, message.sender, 0, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
  }
  return message;
}

#else

bool MpiSession::available() { return false; }
MpiSession::MpiSession() { throw std::logic_error("this build has no MPI"); }
MpiSession::~MpiSession() = default;
void MpiSession::send(int, std::string_view) const {}
std::optional<MpiSession::Message> MpiSession::poll() const { return std::nullopt; }

#endif

MpiSession::Message MpiSession::receive() const {
  constexpr std::chrono::microseconds longest_pause{2000};
  for (std::chrono::microseconds pause{50};; pause = std::min(pause * 5 / 4, longest_pause)) {
    if (std::optional<Message> message = poll()) return std::move(*message);
    std::this_thread::sleep_for(pause);
  }
}

}  // namespace edas
