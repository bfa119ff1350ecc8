// The envelope of every checkpoint file: "EDASCKPT", the format and the run's id as 32-bit
// numbers, the content, and the CRC-32 of all that came before.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>

#include "base/support/binary.hpp"

namespace edas {

constexpr std::uint32_t checkpoint_format = 3;

struct Envelope {
  std::uint32_t format = checkpoint_format;
  std::uint32_t run_id = 0;
};

/// Streams the content to the disk, and replaces `path` in one step.
void write_checkpoint_file(const std::filesystem::path& path, std::uint32_t run_id,
                           const std::function<void(BinaryWriter&)>& write);

/// Calls `read` with the content and its envelope once the checksum has been verified. Throws
/// DamagedData, or InputError for a whole file of a later format.
void read_checkpoint_file(const std::filesystem::path& path,
                          const std::function<void(BinaryReader&, const Envelope&)>& read);

}  // namespace edas
