// Writes valid inputs for each harness into FOLDER/<harness>, for the fuzzer to start from.

#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>

#include "pyfic/code_stream.hpp"
#include "pyfic/coder.hpp"
#include "samples.hpp"

namespace pyfic::samples {
namespace {

void write(const std::filesystem::path& folder, std::size_t number, const Bytes& bytes) {
  std::filesystem::create_directories(folder);
  std::ofstream file(folder / std::to_string(number), std::ios::binary);
  file.exceptions(std::ios::failbit | std::ios::badbit);
  for (const std::uint8_t byte : bytes) file.put(static_cast<char>(byte));
}

/// In the form that fuzz_maps reads.
Bytes flatten(const FractalCode& code, std::size_t setting) {
  Bytes bytes = bytes_of(code.maps);
  bytes.insert(bytes.begin(),
               {static_cast<std::uint8_t>(code.height), static_cast<std::uint8_t>(code.width),
                static_cast<std::uint8_t>(code.maps.size()), static_cast<std::uint8_t>(setting)});
  for (const int label : code.labels) bytes.push_back(static_cast<std::uint8_t>(label + 1));
  return bytes;
}

void write_seeds(const std::filesystem::path& folder) {
  const std::vector<FractalCode> all = codes();
  for (std::size_t number = 0; number < all.size(); ++number) {
    write(folder / "code", number, write_code(all[number]));
    write(folder / "maps", number, flatten(all[number], number * settings().size() / all.size()));
  }
  for (const int channels : {1, 2, 3, 4}) {
    const Layout layout{9, 12, channels};
    write(folder / "coder", channels, encode_codes(picture(layout).data(), layout));
  }
  for (std::uint8_t kind = 0; kind < 16; ++kind) {
    Bytes bytes(40, 255 - 16 * kind);
    bytes[2] = kind;
    write(folder / "tools", kind, bytes);
    write(folder / "plane", kind, bytes);
  }
  std::size_t number = 0;
  for (const Encoding& encoding : encodings()) {
    const auto& [layout, options, kind] = encoding;
    write(folder / "codec", number++, encode(encoding.picture().data(), layout, options));
  }
}

}  // namespace
}  // namespace pyfic::samples

int main(int count, char** arguments) try {
  pyfic::samples::write_seeds(count > 1 ? arguments[1] : "corpus");
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
