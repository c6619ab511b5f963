// Encodes a picture of one tile and writes what the network saw, for train_codec.py.
//
//     dump_nodes HEIGHT WIDTH CHANNELS QUALITY EFFORT SAMPLES.raw NODES.raw
//
// The output is the luma filter's taps, then a row for each node, all as 32-bit integers.

#include <cstdint>
#include <fstream>
#include <iostream>
#include <iterator>
#include <string>
#include <vector>

#include "codec/pictures/tile_decoder.hpp"

namespace {

using namespace pyfic;
using namespace pyfic::codec;

/// The gradients, and seven words of traits.
std::vector<std::int32_t> inputs_of(const Node& node, const Verdict& verdict) {
  std::vector<std::int32_t> words(std::begin(verdict.gradients), std::end(verdict.gradients));
  words.insert(words.end(), std::begin(verdict.border_traits), std::end(verdict.border_traits));
  words.insert(words.end(), {node.beyond_shapes[kY], node.beyond_shapes[kX], node.origin});
  return words;
}

/// The gradients in the network's order, and the table's rows in place of the traits.
std::vector<std::int32_t> inputs_of(const SmallNode& /*node*/, const SmallVerdict& verdict) {
  const auto& [y, x] = verdict.gradients;
  std::vector<std::int32_t> words{y[0], x[1], x[0], y[1], y[2], 0, x[2], 0};
  words.insert(words.end(), verdict.rows.begin(), verdict.rows.end());
  words.insert(words.end(), {0, 0});
  return words;
}

std::vector<std::int32_t> dump(const Stream& stream) {
  const Layout& layout = stream.header.layout;
  std::vector<std::int32_t> values;
  int plane = -1;
  const auto read_one = [&](const RootJob& job) {
    plane += job.origin == Pair{} ? 1 : 0;
    const auto observe = [&](const auto& node, const Block& block, const auto& model,
                             const Cut& cut, Source source) {
      const auto words = inputs_of(node, model.verdict());
      values.insert(values.end(), words.begin(), words.end());
      values.insert(values.end(),
                    {node.path, model.steps().judged, plane, block.corner[kY], block.corner[kX],
                     block.log[kY], block.log[kX], cut.axis, cut.index, static_cast<int>(source)});
    };
    return RootReader(job, observe).read();
  };
  const TileCode code =
      read_tile(stream.tiles[0], stream.header, {0, 0, layout.height, layout.width}, {}, read_one);
  auto place = values.begin();
  for (const auto& taps : code.planes.empty() ? kUsualFilter : code.planes[0].filter)
    place = values.insert(place, taps.begin(), taps.end()) + std::ssize(taps);
  return values;
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 8) throw std::invalid_argument("expected seven arguments");
  const Layout layout{std::stoi(arguments[1]), std::stoi(arguments[2]), std::stoi(arguments[3])};
  std::ifstream input(arguments[6], std::ios::binary);
  const std::vector<char> samples(std::istreambuf_iterator<char>(input), {});
  if (std::ssize(samples) != std::int64_t{layout.height} * layout.width * layout.channels)
    throw std::invalid_argument("the samples do not match the size");
  const auto bytes =
      encode(samples.data(), layout, {Quality{std::stod(arguments[4])}, std::stoi(arguments[5])});
  const auto values = dump(read_stream(bytes));
  std::ofstream(arguments[7], std::ios::binary)
      .write(reinterpret_cast<const char*>(values.data()), std::ssize(values) * 4);
  return 0;
} catch (const std::exception& error) {
  std::cerr << "dump_nodes: " << error.what() << '\n';
  return 1;
}
