// The public files that shipped experiments read, and that `edas fetch` downloads.
#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace edas {

struct PublicFile {
  std::string_view path;    ///< within the data folder
  std::string_view origin;  ///< the address of the folder that holds it
  std::string_view sha256;  ///< after gunzip, since mirrors pack the same content in other ways
};

constexpr std::string_view mnist_origin = "https://ossci-datasets.s3.amazonaws.com/mnist";

constexpr std::array public_files{
    PublicFile{"Abilene.graphml",
               "https://raw.githubusercontent.com/mroughan/InternetTopologyZoo/a725bbc476/graphml",
               "8cd694280d98b336bb9b51fc3b2129a514f1b1b1ac80f2022aca02a57ef1e371"},
    PublicFile{"banknote_authentication.csv",
               "https://raw.githubusercontent.com/jbrownlee/Datasets/d20fcb6402",
               "d0539aaed2139ba7a587b3e34fb345ce503ff7d5d33dbf9912d8e195ce425cb9"},
    PublicFile{"mnist/train-images-idx3-ubyte.gz", mnist_origin,
               "ba891046e6505d7aadcbbe25680a0738ad16aec93bde7f9b65e87a2fc25776db"},
    PublicFile{"mnist/train-labels-idx1-ubyte.gz", mnist_origin,
               "65a50cbbf4e906d70832878ad85ccda5333a97f0f4c3dd2ef09a8a9eef7101c5"},
    PublicFile{"mnist/t10k-images-idx3-ubyte.gz", mnist_origin,
               "0fa7898d509279e482958e8ce81c8e77db3f2f8254e26661ceb7762c4d494ce7"},
    PublicFile{"mnist/t10k-labels-idx1-ubyte.gz", mnist_origin,
               "ff7bcfd416de33731a308c3f266cc351222c34898ecbeaf847f06e48f7ec33f2"}};

/// The shell command that would put a public file at `path`, if there is one.
std::optional<std::string> command_to_fetch(const std::filesystem::path& path);

}  // namespace edas
