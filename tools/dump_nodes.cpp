// Encodes a picture of one tile and writes what the models saw, for train_codec.py.
//
//     dump_nodes HEIGHT WIDTH CHANNELS QUALITY EFFORT eye|psnr SAMPLES.raw FOLDER
//
// Each field of Dump becomes a file of 32-bit integers in the folder.

#include <cstdint>
#include <fstream>
#include <iostream>
#include <iterator>
#include <string>
#include <vector>

#include "codec/pictures/tiles/tile_decoder.hpp"

namespace {

using namespace pyfic;
using namespace pyfic::codec;

/// The gradients, and seven words of traits.
std::vector<std::int32_t> inputs_of(const Node& node, const Inference& inference) {
  std::vector<std::int32_t> words(std::begin(inference.gradients), std::end(inference.gradients));
  words.insert(words.end(), std::begin(inference.border_traits), std::end(inference.border_traits));
  words.insert(words.end(), {node.beyond_shapes[kY], node.beyond_shapes[kX], node.origin});
  return words;
}

using Words = std::vector<std::int32_t>;

struct Dump {
  /// A row for each node, for each leaf with terms, and for each of their indices.
  Words nodes;
  Words leaves;
  Words indices;
  /// The zeros and ones in each of the terms' contexts.
  Words counts = Words(std::size_t{2} * kTermContexts);
  /// Those of each plane's filter.
  Words taps;

  void add_terms(const RootJob& job, const Node& node, const Block& block, int plane,
                 Source source) {
    TermModel& model = job.term_model;
    Terms& terms = job.terms;
    SymbolRecorder recorder;
    code_terms(recorder, model, terms);
    for (const Symbol symbol : recorder.symbols) {
      const int context = (symbol >> 11) - kMoreContext;
      if (context >= 0 && context < kTermContexts) ++counts[2 * context + (symbol & 1)];
    }
    int count = 0;
    for (int band = 0; band < terms.bands; ++band) {
      for (const int place : model.bands()[band].places) {
        indices.insert(indices.end(),
                       {place / kTermStride, place % kTermStride, terms.indices[place]});
        ++count;
      }
    }
    leaves.insert(leaves.end(), {plane, block.corner[kY], block.corner[kX], block.log[kY],
                                 block.log[kX], static_cast<int>(source), model.step(), count});
    for (const int axis : {kY, kX})
      leaves.push_back((static_cast<int>(node.beyond_means[axis]) - node.mean) >> kMeanShift);
    for (const int axis : {kY, kX})
      leaves.insert(leaves.end(), model.border(axis).begin(), model.border(axis).end());
  }
};

Dump dump(const Stream& stream) {
  const Layout& layout = stream.header.layout;
  Dump result;
  int plane = -1;
  const auto read_one = [&](const RootJob& job) {
    plane += job.origin == Pair{} ? 1 : 0;
    const auto observe = [&](const Node& node, const Block& block,
                             const NodeModel<Inference>& model, const Cut& cut,
                             const Mapping& mapping) {
      int first_sizes = -1;
      if (mapping.has_terms) {
        result.add_terms(job, node, block, plane, mapping.source);
        const Band& first = job.term_model.bands()[0];
        first_sizes = job.terms.bands > 0 ? std::abs(job.terms.indices[first.places[0]]) : 0;
      }
      const auto words = inputs_of(node, model.inference());
      result.nodes.insert(result.nodes.end(), words.begin(), words.end());
      result.nodes.insert(result.nodes.end(),
                          {node.path, model.steps().of_node, plane, block.corner[kY],
                           block.corner[kX], block.log[kY], block.log[kX], cut.axis, cut.index,
                           static_cast<int>(mapping.source), first_sizes});
    };
    return RootReader(job, observe).read();
  };
  const TileCode code =
      read_tile(stream.tiles[0], stream.header, {0, 0, layout.height, layout.width}, {}, read_one);
  for (const PlaneCode& its_code : code.planes) {
    for (const Taps& taps : its_code.filter.taps)
      result.taps.insert(result.taps.end(), taps.begin(), taps.end());
  }
  return result;
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 9) throw std::invalid_argument("expected eight arguments");
  const Layout layout{std::stoi(arguments[1]), std::stoi(arguments[2]), std::stoi(arguments[3])};
  std::ifstream input(arguments[7], std::ios::binary);
  const std::vector<char> samples(std::istreambuf_iterator<char>(input), {});
  if (std::ssize(samples) != std::int64_t{layout.height} * layout.width * layout.channels)
    throw std::invalid_argument("the samples do not match the size");
  const EncodeOptions options{
      .target = Quality{std::stod(arguments[4])},
      .effort = std::stoi(arguments[5]),
      .tune = arguments[6] == std::string("eye") ? Tune::kEye : Tune::kPsnr};
  const Dump all = dump(read_stream(encode(samples.data(), layout, options)));
  for (const auto& [name, words] : {std::pair{"nodes", &all.nodes},
                                    {"leaves", &all.leaves},
                                    {"indices", &all.indices},
                                    {"counts", &all.counts},
                                    {"taps", &all.taps}}) {
    std::ofstream(std::string(arguments[8]) + "/" + name, std::ios::binary)
        .write(reinterpret_cast<const char*>(words->data()), std::ssize(*words) * 4);
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << "dump_nodes: " << error.what() << '\n';
  return 1;
}
