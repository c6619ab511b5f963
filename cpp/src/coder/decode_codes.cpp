#include "base/parallel.hpp"
#include "base/rects.hpp"
#include "base/varint.hpp"
#include "codec/decoding/alpha_weighting.hpp"
#include "codec/pictures/samples/samples.hpp"
#include "pyfic/attractor.hpp"
#include "pyfic/code_stream.hpp"
#include "pyfic/coder.hpp"

namespace pyfic::coder {
namespace {

using ByteSpan = std::span<const std::uint8_t>;

Layout take_layout(ByteSpan& bytes) {
  Layout layout;
  layout.channels = read_varint(bytes, 1, 4, "number of channels");
  layout.height = read_varint(bytes, 1, kMaxSide, "height");
  layout.width = read_varint(bytes, 1, kMaxSide, "width");
  return layout;
}

ByteSpan take_part(ByteSpan& bytes) {
  const auto length = read_varint<std::size_t>(bytes, 1, bytes.size(), "length");
  if (length > bytes.size()) throw DecodeError("damaged: too short for its planes");
  return std::exchange(bytes, bytes.subspan(length)).first(length);
}

struct Parts {
  explicit Parts(ByteSpan bytes) : layout(take_layout(bytes)) {
    if (layout.channels % 2 == 0) coverage = take_part(bytes);
    for (int plane = 0; plane < layout.channels; ++plane) {
      const CodeSize size = read_code_size(planes.emplace_back(take_part(bytes)));
      if (size.height != layout.height || size.width != layout.width)
        throw DecodeError("damaged: a plane has not the picture's size");
    }
    if (!bytes.empty()) throw DecodeError("damaged: surplus coded data");
  }

  Layout layout;
  ByteSpan coverage;
  std::vector<ByteSpan> planes;
};

/// Each pixel of the scaled picture follows the coverage under its centre.
void apply_coverage(const Parts& parts, int height, int width, std::uint8_t* samples) {
  const Layout& layout = parts.layout;
  codec::CoverageMask mask(layout.height, layout.width);
  RangeReader reader(parts.coverage);
  codec::code_coverage(reader, mask);
  reader.finish();
  const auto under = [](std::int64_t place, int from, std::int64_t to) {
    return static_cast<int>((2 * place + 1) * from / (2 * to));
  };
  for (int y = 0; y < height; ++y) {
    const codec::Coverage* row = mask.row(under(y, layout.height, height));
    for (int x = 0; x < width; ++x, samples += layout.channels) {
      std::uint8_t& alpha = samples[layout.channels - 1];
      alpha =
          static_cast<std::uint8_t>(codec::covered(row[under(x, layout.width, width)], alpha, 255));
    }
  }
}

void render(const Parts& parts, int height, int width, std::uint8_t* samples,
            const Execution& execution) {
  const std::size_t channels = parts.planes.size();
  std::vector<std::uint8_t> plane(static_cast<std::size_t>(height) * width);
  for (std::size_t channel = 0; channel < channels; ++channel) {
    const Execution stage = nth_stage(execution, channel, channels);
    render_attractor(read_code(parts.planes[channel], stage.stage(0, 0.2)),
                     view_of(plane, {height, width}), {.smooths = true}, stage.stage(0.2, 1));
    for (std::size_t i = 0; i < plane.size(); ++i) samples[i * channels + channel] = plane[i];
  }
  codec::convert_bytes({samples, plane.size() * channels}, parts.layout.channels,
                       /*makes_rgb=*/true);
  if (!parts.coverage.empty()) apply_coverage(parts, height, width, samples);
}

}  // namespace
}  // namespace pyfic::coder

pyfic::Layout pyfic::read_codes_layout(std::span<const std::uint8_t> stream) {
  return coder::take_layout(stream);
}

std::vector<std::span<const std::uint8_t>> pyfic::code_streams(
    std::span<const std::uint8_t> stream) {
  return coder::Parts(stream).planes;
}

void pyfic::decode_codes(std::span<const std::uint8_t> stream, int height, int width,
                         std::uint8_t* samples, const Execution& execution) {
  if (height < 1 || width < 1) throw std::invalid_argument("height and width must be at least 1");
  const coder::Parts parts(stream);
  const Layout& layout = parts.layout;
  if (parts.coverage.empty() || (height == layout.height && width == layout.width))
    return coder::render(parts, height, width, samples, execution);
  coder::render(parts, height, width, samples, execution.stage(0, 0.6));
  std::vector<std::uint8_t> unscaled(parts.planes.size() * layout.height * layout.width);
  coder::render(parts, layout.height, layout.width, unscaled.data(), execution.stage(0.6, 0.9));
  codec::weigh_by_alpha(unscaled.data(), layout,
                        {samples,
                         static_cast<std::size_t>(width),
                         {0, height, static_cast<double>(layout.height) / height},
                         {0, width, static_cast<double>(layout.width) / width}},
                        execution.stage(0.9, 1));
}
