// Prints a hash of each result that must be the same on every CPU. .ci/other-cpus.sh compares the
// output between instruction sets and architectures.

#include <iostream>
#include <string>

#include "patch_cases.hpp"
#include "pyfic/code_stream.hpp"
#include "pyfic/coder.hpp"
#include "pyfic/merge.hpp"
#include "samples.hpp"

namespace pyfic::samples {
namespace {

void print(const std::string& name, const Bytes& bytes) {
  std::uint64_t hash = 0xCBF29CE484222325;  // FNV-1a.
  for (const std::uint8_t byte : bytes) hash = (hash ^ byte) * 0x100000001B3;
  std::cout << name << ' ' << std::hex << hash << '\n';
}

void print_code(const std::string& name, const FractalCode& code) {
  print(name + " maps", bytes_of(code.maps));
  print(name + " stream", write_code(code));
  print(name + " pixels", render(code, code.height, code.width));
  print(name + " zoomed", render(code, code.height * 5 / 2, code.width * 5 / 2));
}

void print_workbench() {
  const Gray image(64, 70);
  for (const Setting& setting : settings()) {
    const std::string step = " step " + std::to_string(setting.pool.step);
    for (const std::string_view search : search_names()) {
      for (const int size : {4, 8, 16}) {
        print_code(std::string(search) + step + " size " + std::to_string(size),
                   fit_squares(image, size, setting, search));
      }
    }
    const auto labels = merge_regions(image.view(), 12, setting.pool, setting.quantizer);
    print_code("merged" + step, fit_regions(image, labels, setting));
  }
}

void print_patches() {
  for (PatchCase one : patch_cases()) {
    for (const patches::Algorithm method : one.methods) {
      one.search.epsilon = method == patches::Algorithm::kTree ? 2 : 0;
      const Neighbors found = find_neighbors(one, method, 1);
      print(one.name + " distances", bytes_of(found.distances));
      print(one.name + " places", bytes_of(found.places));
    }
  }
}

void print_coder() {
  const Encoding encoding{{90, 120, 3}, {}};
  for (const int effort : {1, 5, 9}) {
    CoderOptions options{.search = {"ann"}, .target = MaxBytes{1200}};
    options.effort = effort;
    print("coder, effort " + std::to_string(effort),
          encode_codes(encoding.picture().data(), encoding.layout, options));
  }
}

void print_codec() {
  std::vector<Encoding> cases = encodings();
  for (const int effort : {1, 5, 9}) cases.push_back({{150, 200, 3}, {Quality{50}, effort}});
  for (const Encoding& encoding : cases) {
    const auto& [layout, options, kind] = encoding;
    const std::string name = "codec " + std::to_string(layout.height) + " rows, effort " +
                             std::to_string(options.effort);
    const Bytes stream = encode(encoding.picture().data(), layout, options);
    print(name + " stream", stream);
    for (const int eighths : {1, 8, 12, 32}) {
      const int height = (layout.height * eighths + 7) / 8;
      const int width = (layout.width * eighths + 7) / 8;
      print(name + " pixels at " + std::to_string(eighths) + "/8",
            decode(stream, height, width, {0, 0, height, width}));
    }
  }
}

}  // namespace
}  // namespace pyfic::samples

int main() try {
  std::cerr << "kernels: " << pyfic::instruction_set() << '\n';
  pyfic::samples::print_workbench();
  pyfic::samples::print_patches();
  pyfic::samples::print_coder();
  pyfic::samples::print_codec();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
