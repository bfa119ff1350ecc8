// Compressed files and archives. Everything here throws InputError.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace edas {

/// A file that is being unpacked. It may grow to 256 MB or to 100 times its size, whichever is
/// more.
struct Unpacking {
  const std::string& source;
  std::size_t packed_bytes;

  void require_within_limit(std::size_t unpacked_bytes) const;
  /// A null `cause` means that it is cut short.
  [[noreturn]] void refuse_damaged(std::string_view format, const char* cause) const;
};

/// The one file inside gzip, bzip2, xz, zstd, zip or tar, or a few of these in turn. Other bytes
/// come back as they are, and so does an .npz, which is a zip of arrays.
std::string unpack(std::string bytes, const std::string& source);

struct ArchiveMember {
  std::string name{};
  std::string bytes{};
};

bool is_npz(std::string_view bytes);
std::vector<ArchiveMember> zip_members(std::string_view bytes, const std::string& source);

/// Checks a gzip or zlib stream, puts what fits into `output`, and returns its whole unpacked size.
std::size_t inflate_members(std::string_view archive, std::string& output,
                            const Unpacking& unpacking);

/// Refuses a file that cannot be held beside what is made from it.
void require_room_to_read(std::size_t bytes, const std::string& source);

}  // namespace edas
