#include "files/text/unpack.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/text/cells.hpp"
#include "files/text/utf8_locale.hpp"

namespace edas {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t least_unpacked_limit = 256'000'000;
constexpr std::size_t unpacked_ratio_limit = 100;
/// Enough for a gzipped file in a compressed tar archive.
constexpr int most_packings = 3;

struct Packing {
  std::string_view name;
  std::size_t offset;
  std::string_view magic;
  /// Null for gzip, whose checksum libarchive does not test.
  int (*enable)(archive*);
  bool has_members = false;

  bool marks(std::string_view bytes) const {
    return bytes.substr(std::min(offset, bytes.size())).starts_with(magic);
  }
};

constexpr Packing zip{"zip", 0, "PK\x03\x04", archive_read_support_format_zip_seekable, true};
constexpr std::array packings{
    Packing{"gzip", 0, "\x1f\x8b", nullptr},
    Packing{"bzip2", 4, "1AY&SY", archive_read_support_filter_bzip2},
    Packing{"xz", 0, "\xfd\x37zXZ", archive_read_support_filter_xz},
    Packing{"zstd", 0, "\x28\xb5\x2f\xfd", archive_read_support_filter_zstd},
    zip,
    Packing{"tar", 257, "ustar\0"sv, archive_read_support_format_tar, true},
    Packing{"tar", 257, "ustar  \0"sv, archive_read_support_format_tar, true}};

std::size_t little_endian_number(std::string_view bytes) {
  std::size_t number = 0;
  for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte)
    number = number << 8 | static_cast<unsigned char>(*byte);
  return number;
}

/// zstd lets a stream open with frames that hold no data, and pzstd writes one before each other.
std::size_t skippable_frame_bytes(std::string_view bytes) {
  constexpr std::size_t frame_header = 8;
  std::size_t at = 0;
  while (at + frame_header <= bytes.size() && (bytes[at] & 0xf0) == 0x50 &&
         bytes.substr(at + 1).starts_with("\x2a\x4d\x18")) {
    at += frame_header + little_endian_number(bytes.substr(at + 4, 4));
  }
  return at;
}

/// The size in the archive's trailer, which is only believed as far as ordinary data packs.
std::size_t likely_unpacked_size(std::string_view archive) {
  const std::size_t size = little_endian_number(
      archive.substr(archive.size() - std::min<std::size_t>(archive.size(), 4)));
  return size <= 20 * archive.size() && 4 * static_cast<double>(size) <= memory_limit() ? size : 0;
}

std::string gunzip(std::string_view bytes, const Unpacking& unpacking) {
  // An archive of surprising size is measured before any memory is spent on it.
  std::string content(likely_unpacked_size(bytes), '\0');
  const std::size_t size = inflate_members(bytes, content, unpacking);
  const bool complete = size <= content.size();
  require_room_to_read(size, unpacking.source);
  content.resize(size);
  if (!complete) inflate_members(bytes, content, unpacking);
  return content;
}

/// A compressed stream gives one member.
std::vector<ArchiveMember> members_of(std::string_view bytes, const Packing& packing,
                                      const Unpacking& unpacking) {
  const Utf8Locale names_in_utf8;
  const std::unique_ptr<archive, int (*)(archive*)> reader(archive_read_new(), archive_read_free);
  if (!reader) throw std::bad_alloc();
  const auto require = [&](bool sound) {
    if (!sound) unpacking.refuse_damaged(packing.name, archive_error_string(reader.get()));
  };
  // Anything less means that libarchive would start another program to do the work.
  if (packing.enable(reader.get()) != ARCHIVE_OK) {
    throw InputError(fmt::format("{}: this system's libarchive cannot read {}. Unpack the file.",
                                 unpacking.source, packing.name));
  }
  if (!packing.has_members) archive_read_support_format_raw(reader.get());
  require(archive_read_open_memory(reader.get(), bytes.data(), bytes.size()) == ARCHIVE_OK);

  std::vector<ArchiveMember> members;
  std::string block(std::size_t{1} << 18, '\0');
  std::size_t total = 0;
  archive_entry* entry = nullptr;
  for (int status = 0; (status = archive_read_next_header(reader.get(), &entry)) != ARCHIVE_EOF;) {
    require(status == ARCHIVE_OK || status == ARCHIVE_WARN);  // a warning is about the name
    if (archive_entry_filetype(entry) != AE_IFREG) continue;
    if (archive_entry_is_encrypted(entry) != 0) {
      throw InputError(unpacking.source + ": the archive needs a password. Unpack it yourself.");
    }
    const char* name = archive_entry_pathname(entry);
    ArchiveMember& member = members.emplace_back(ArchiveMember{name != nullptr ? name : "?"});
    while (const la_ssize_t count = archive_read_data(reader.get(), block.data(), block.size())) {
      require(count > 0);
      unpacking.require_within_limit(total += count);
      require_room_to_read(total, unpacking.source);
      member.bytes.append(block, 0, count);
    }
  }
  if (!packing.has_members) {
    // libarchive stops in silence at a later stream whose start is damaged.
    const auto used = static_cast<std::size_t>(archive_filter_bytes(reader.get(), -1));
    require(archive_filter_count(reader.get()) > 1 &&
            bytes.find_first_not_of('\0', used) == bytes.npos);
  }
  return members;
}

/// What archivers and publishers put beside the file that matters.
bool is_paperwork(const ArchiveMember& member) {
  const std::string name = lower_case(member.name.substr(member.name.rfind('/') + 1));
  constexpr std::array starts{"."sv, "readme"sv, "license"sv, "licence"sv, "meta."sv};
  return std::ranges::any_of(starts, [&](auto start) { return name.starts_with(start); });
}

std::string only_member(std::vector<ArchiveMember> members, const std::string& source) {
  std::vector<std::string> names;
  for (const ArchiveMember& member : members) {
    if (member.name == "[Content_Types].xml" || member.name == "mimetype") {
      throw InputError(source + ": the file is a workbook. Save its sheet as CSV.");
    }
    if (member.name.ends_with("/data.pkl")) {
      throw InputError(source +
                       ": the file is PyTorch's, which holds a pickle, and edas never "
                       "unpickles. Save the tensors with numpy.savez.");
    }
    if (!is_paperwork(member)) names.push_back(member.name);
  }
  if (members.size() > 1) std::erase_if(members, is_paperwork);
  if (members.size() == 1) return std::move(members.front().bytes);
  throw InputError(fmt::format("{}: the archive holds {}{}. Unpack it, and name the file to read.",
                               source, count_of(names.size(), "file"),
                               names.empty() ? "" : ": " + quote_some(names)));
}

}  // namespace

void Unpacking::require_within_limit(std::size_t unpacked_bytes) const {
  const std::size_t limit = std::max(least_unpacked_limit, unpacked_ratio_limit * packed_bytes);
  if (unpacked_bytes <= limit) return;
  throw InputError(
      fmt::format("{}: this file of {} unpacks to more than the limit of {}. If you trust it, "
                  "unpack it or save it without compression, and give the plain file.",
                  source, format_bytes(static_cast<double>(packed_bytes)),
                  format_bytes(static_cast<double>(limit))));
}

void Unpacking::refuse_damaged(std::string_view format, const char* cause) const {
  throw InputError(fmt::format("{}: the {} archive is damaged ({}). Download or copy it again.",
                               source, format, cause != nullptr ? cause : "it is cut short"));
}

void require_room_to_read(std::size_t bytes, const std::string& source) {
  require_memory(2 * static_cast<double>(bytes), source + ": reading the file",
                 "Use a smaller file, or a machine with more memory.");
}

std::size_t inflate_members(std::string_view archive, std::string& output,
                            const Unpacking& unpacking) {
  constexpr int either_header = 32;  // gzip's or zlib's
  constexpr std::size_t largest_zlib_step = std::size_t{1} << 30;
  const char* format = packings.front().marks(archive) ? "gzip" : "compressed";
  z_stream stream{};
  if (inflateInit2(&stream, either_header + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  std::string overflow(std::size_t{1} << 18, '\0');
  std::size_t size = 0;
  while (true) {
    const bool fits = size < output.size();
    const std::size_t offered = std::min(archive.size(), largest_zlib_step);
    const std::size_t room =
        fits ? std::min(output.size() - size, largest_zlib_step) : overflow.size();
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(archive.data()));  // only read
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(fits ? output.data() + size : overflow.data());
    stream.avail_out = static_cast<uInt>(room);
    const int status = inflate(&stream, Z_NO_FLUSH);
    archive.remove_prefix(offered - stream.avail_in);
    size += room - stream.avail_out;
    unpacking.require_within_limit(size);
    if (status == Z_STREAM_END) {
      if (archive.find_first_not_of('\0') == std::string_view::npos) return size;
      inflateReset(&stream);
    } else if (status != Z_OK) {
      unpacking.refuse_damaged(format, stream.msg);
    }
  }
}

bool is_npz(std::string_view bytes) {
  // The header of a zip's first member gives the length of the name that follows it.
  constexpr std::size_t length_at = 26;
  constexpr std::size_t name_at = 30;
  return zip.marks(bytes) && bytes.size() > name_at &&
         bytes.substr(name_at, static_cast<unsigned char>(bytes[length_at])).ends_with(".npy");
}

std::vector<ArchiveMember> zip_members(std::string_view bytes, const std::string& source) {
  std::vector<ArchiveMember> members = members_of(bytes, zip, {source, bytes.size()});
  std::erase_if(members, [](const ArchiveMember& member) {
    return !member.name.ends_with(".npy") || member.name.starts_with("__MACOSX/");
  });
  return members;
}

std::string unpack(std::string bytes, const std::string& source) {
  const Unpacking unpacking{source, bytes.size()};
  for (int depth = 0; !is_npz(bytes); ++depth) {
    if (const std::size_t skipped = skippable_frame_bytes(bytes); skipped > 0) {
      if (skipped >= bytes.size()) unpacking.refuse_damaged("zstd", nullptr);
      bytes.erase(0, skipped);
    }
    const auto packing =
        std::ranges::find_if(packings, [&](const Packing& one) { return one.marks(bytes); });
    if (packing == packings.end()) break;
    if (depth == most_packings) {
      throw InputError(fmt::format("{}: the file is packed more than {} times over. Unpack it.",
                                   source, most_packings));
    }
    bytes = packing->enable == nullptr
                ? gunzip(bytes, unpacking)
                : only_member(members_of(bytes, *packing, unpacking), source);
  }
  return bytes;
}

}  // namespace edas
