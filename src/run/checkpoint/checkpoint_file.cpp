#include "run/checkpoint/checkpoint_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "base/support/checksum.hpp"
#include "base/support/staged_file.hpp"
#include "edas/error.hpp"

namespace edas {
namespace {

constexpr std::string_view magic = "EDASCKPT";

/// A file's bytes without a copy of them, since a snapshot can be as large as the simulation.
class MappedFile {
 public:
  explicit MappedFile(const std::filesystem::path& path) {
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) throw_file_error("read", path, errno);
    struct stat status {};
    if (fstat(descriptor, &status) == 0) size_ = static_cast<std::size_t>(status.st_size);
    if (size_ > 0) data_ = mmap(nullptr, size_, PROT_READ, MAP_PRIVATE, descriptor, 0);
    const int error = errno;
    close(descriptor);
    if (data_ == MAP_FAILED) throw_file_error("read", path, error);
  }
  ~MappedFile() {
    if (size_ > 0) munmap(data_, size_);
  }
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;

  std::string_view bytes() const { return {static_cast<const char*>(data_), size_}; }

 private:
  void* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace

void write_checkpoint_file(const std::filesystem::path& path, std::uint32_t run_id,
                           const std::function<void(BinaryWriter&)>& write) {
  StagedFile file(path);
  file.write(magic);
  std::uint32_t sum = checksum(magic);
  BinaryWriter out([&](std::string_view bytes) {
    sum = checksum(bytes, sum);
    file.write(bytes);
  });
  out.value(checkpoint_format);
  out.value(run_id);
  write(out);
  out.value(sum);
  file.commit();
}

void read_checkpoint_file(const std::filesystem::path& path,
                          const std::function<void(BinaryReader&, const Envelope&)>& read) {
  const MappedFile file(path);
  const std::string_view bytes = file.bytes();
  if (!bytes.starts_with(magic) || bytes.size() < magic.size() + sizeof(std::uint32_t)) {
    throw DamagedData("it does not begin like a checkpoint");
  }
  const std::string_view summed = bytes.substr(0, bytes.size() - sizeof(std::uint32_t));
  if (BinaryReader(bytes.substr(summed.size())).value<std::uint32_t>() != checksum(summed)) {
    throw DamagedData("its checksum is wrong");
  }
  BinaryReader in(summed.substr(magic.size()));
  const auto format = in.value<std::uint32_t>();
  if (format == 0 || format > checkpoint_format) {
    throw InputError(fmt::format(
        "{} has checkpoint format {}, but this edas reads formats up to {}. Resume with the "
        "version that wrote it, or start again with --force.",
        path.string(), format, checkpoint_format));
  }
  read(in, {format, in.value<std::uint32_t>()});
}

}  // namespace edas
