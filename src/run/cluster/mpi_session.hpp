#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace edas {

/// Messages between the processes of one launch. Only the thread that made it may use it. A
/// failure in MPI itself ends every process.
class MpiSession {
 public:
  /// False in a build without MPI, which must make no session.
  static bool available();

  MpiSession();
  ~MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;

  int rank() const { return rank_; }
  int size() const { return size_; }

  struct Message {
    int sender = 0;
    std::string bytes{};
  };

  void send(int receiver, std::string_view bytes) const;
  /// A message from any process, if one has arrived.
  std::optional<Message> poll() const;
  /// Waits for a message, and leaves the core free meanwhile.
  Message receive() const;

 private:
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace edas
