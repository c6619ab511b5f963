#include "coder/picture_coder.hpp"

#include "base/parallel.hpp"
#include "base/rects.hpp"
#include "base/varint.hpp"
#include "codec/pictures/samples/colour.hpp"
#include "codec/pictures/samples/samples.hpp"
#include "pyfic/code_stream.hpp"

namespace pyfic::coder {
namespace {

/// About the bytes of a plane's length and header.
constexpr double kPlaneOverhead = 16;

void append_part(ByteString& bytes, const ByteString& part) {
  write_varint(bytes, part.size());
  bytes.insert(bytes.end(), part.begin(), part.end());
}

/// An opaque alpha, or the chroma of a grey picture, comes back exactly.
FractalCode flat_code(const Layout& layout, std::uint8_t level) {
  const Map flat{.height = layout.height, .width = layout.width, .offset = 1.0 * level};
  return {layout.height, layout.width, {}, ScaleOffset{1, 8}, {flat}, {}};
}

}  // namespace

PictureCoder::PictureCoder(const std::uint8_t* samples, const Layout& layout,
                           const CoderOptions& options, const Effort& effort)
    : layout_(layout),
      learns_(!options.partition ||
              (options.target && std::holds_alternative<Quadtree>(*options.partition))),
      channels_(layout.channels) {
  for (const int field : {layout.channels, layout.height, layout.width}) write_varint(head_, field);
  const codec::Header header{layout};
  const std::size_t area = static_cast<std::size_t>(layout.height) * layout.width;
  ByteString pixels(samples, samples + area * layout.channels);
  codec::convert_bytes(pixels, layout.channels, /*makes_rgb=*/false);
  for (int index = 0; index < layout.channels; ++index) {
    auto& [values, weight, coder] = channels_[index];
    values.resize(area);
    for (std::size_t i = 0; i < area; ++i) values[i] = pixels[i * layout.channels + index];
    if (index == header.colours()) take_coverage(values);
    if (header.is_chroma(index)) weight = codec::kColourWeights[index] / codec::kColourWeights[0];
    if (std::ranges::count(values, values[0]) == std::ssize(values)) continue;
    const auto plane = view_of(values, shape_of(layout));
    coder = learns_ ? make_quadtree_coder(plane, options, effort)
                    : make_fitting_coder(plane, options, header.is_chroma(index) ? 4 : 1);
  }
}

/// Codes which pixels are clear or opaque. If all are one or the other, the plane is made flat.
void PictureCoder::take_coverage(ByteString& alpha) {
  codec::CoverageMask mask(layout_.height, layout_.width);
  const std::uint8_t* value = alpha.data();
  for (int y = 0; y < layout_.height; ++y) {
    for (int x = 0; x < layout_.width; ++x) mask.row(y)[x] = codec::coverage_of(*value++, 255);
  }
  RangeWriter writer;
  codec::code_coverage(writer, mask);
  append_part(head_, std::move(writer).finish());
  if (std::ranges::all_of(alpha, [](int level) { return level % 255 == 0; }))
    std::ranges::fill(alpha, 0);
}

/// The first plane takes about as long as four of the others, which are smoother.
Execution PictureCoder::stage_of(std::size_t index, const Execution& execution) const {
  const std::size_t parts = channels_.size() + 3;
  return execution.stage(share_of(index == 0 ? 0 : index + 3, parts), share_of(index + 4, parts));
}

ByteString PictureCoder::encode(std::optional<double> lambda, const Execution& execution) {
  ByteString bytes = head_;
  for (std::size_t index = 0; index < channels_.size(); ++index) {
    const auto& [values, weight, coder] = channels_[index];
    const Execution stage = stage_of(index, execution);
    const FractalCode code =
        coder ? coder->code(lambda ? std::optional(*lambda / weight) : lambda, stage.stage(0, 0.9))
              : flat_code(layout_, values[0]);
    append_part(bytes, write_code(code, stage.stage(0.9, 1)));
  }
  return bytes;
}

void PictureCoder::for_each_coder(
    const Execution& execution,
    const std::function<void(PlaneCoder&, double, const Execution&)>& work) {
  for (std::size_t index = 0; index < channels_.size(); ++index) {
    const auto& [values, weight, coder] = channels_[index];
    if (coder) work(*coder, weight, stage_of(index, execution));
  }
}

Outlook PictureCoder::plan(double lambda, const Execution& execution) {
  Outlook sum{8 * (static_cast<double>(head_.size()) + layout_.channels * kPlaneOverhead), 0};
  const double whites = 255.0 * 255 * layout_.height * layout_.width;
  for_each_coder(execution, [&](PlaneCoder& coder, double weight, const Execution& stage) {
    const Outlook own = coder.plan(lambda / weight, stage);
    sum = {sum.bits + own.bits, sum.error + weight * own.error / whites};
  });
  return sum;
}

bool PictureCoder::converges(const ByteString& stream, const Execution& execution) {
  bool all_do = true;
  const auto parts = code_streams(stream);
  for (std::size_t index = 0; index < channels_.size() && learns_; ++index) {
    const std::unique_ptr<PlaneCoder>& coder = channels_[index].coder;
    if (coder && !coder->converges(read_code(parts[index], execution), execution)) all_do = false;
  }
  return all_do;
}

}  // namespace pyfic::coder
