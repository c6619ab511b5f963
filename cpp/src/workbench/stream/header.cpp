#include "workbench/stream/header.hpp"

#include "base/varint.hpp"
#include "pyfic/image.hpp"

namespace pyfic::stream {
namespace {

constexpr int kWraps = 1;
constexpr int kEightIsometries = 2;
constexpr int kRemovesMean = 4;
/// With kRemovesMean, scales are signed. Without, a max_scale other than the usual one follows.
constexpr int kVariant = 8;
constexpr int kOutlineUnit = 16;
constexpr int kHasRadius = 64;
constexpr int kHasCodecGrid = 128;
constexpr int kMostFlags = kHasCodecGrid + kHasRadius + 3 * kOutlineUnit - 1;
constexpr double kUsualMaxScale = 0.99;
constexpr int kMostBits = 16;

Quantizer read_quantizer(std::span<const std::uint8_t>& bytes, int flags) {
  const int scale_bits = read_varint(bytes, 1, kMostBits, "scale bits");
  const int offset_bits = read_varint(bytes, 1, kMostBits, "offset bits");
  const bool is_variant = (flags & kVariant) != 0;
  if ((flags & kRemovesMean) != 0) return ScaleMean{scale_bits, offset_bits, is_variant};
  if (!is_variant) return ScaleOffset{scale_bits, offset_bits, kUsualMaxScale};
  // Positive doubles are ordered as their bits are.
  const auto bits = read_varint(bytes, std::bit_cast<std::uint64_t>(0.001),
                                std::bit_cast<std::uint64_t>(4.0), "largest scale");
  return ScaleOffset{scale_bits, offset_bits, std::bit_cast<double>(bits)};
}

}  // namespace

std::vector<std::uint8_t> write_header(const CodeHeader& header) {
  const auto* mean = std::get_if<ScaleMean>(&header.quantizer);
  const auto* plain = std::get_if<ScaleOffset>(&header.quantizer);
  const bool is_variant = mean != nullptr ? mean->is_signed : plain->max_scale != kUsualMaxScale;
  const int flags =
      (header.pool.wrap ? kWraps : 0) + (header.pool.isometries == 8 ? kEightIsometries : 0) +
      (mean != nullptr ? kRemovesMean : 0) + (is_variant ? kVariant : 0) +
      static_cast<int>(header.outline) * kOutlineUnit + (header.pool.radius ? kHasRadius : 0) +
      (header.has_codec_grid ? kHasCodecGrid : 0);
  std::vector<std::uint8_t> bytes;
  for (const int field : {header.size.height, header.size.width, header.size.ranges, flags,
                          header.pool.step, header.unit_height}) {
    write_varint(bytes, field);
  }
  if (header.outline == Outline::kQuadtree) write_varint(bytes, header.unit_width);
  write_varint(bytes, mean != nullptr ? mean->scale_bits : plain->scale_bits);
  write_varint(bytes, mean != nullptr ? mean->mean_bits : plain->offset_bits);
  if (plain != nullptr && is_variant) {
    write_varint(bytes, std::bit_cast<std::uint64_t>(plain->max_scale));
  }
  if (header.pool.radius) write_varint(bytes, *header.pool.radius);
  return bytes;
}

CodeHeader read_header(std::span<const std::uint8_t>& bytes) {
  CodeHeader header;
  header.size.height = read_varint(bytes, 1, kMaxSide, "height");
  header.size.width = read_varint(bytes, 1, kMaxSide, "width");
  const std::int64_t pixels = std::int64_t{header.size.height} * header.size.width;
  if (pixels > kMaxCodePixels) throw DecodeError("damaged: the code has over 2^31 pixels");
  header.size.ranges = read_varint(bytes, 1, static_cast<int>(pixels), "number of ranges");
  const int flags = read_varint(bytes, 0, kMostFlags, "flags");
  header.pool = {read_varint(bytes, 1, kMaxSide, "pool step"), (flags & kWraps) != 0,
                 (flags & kEightIsometries) != 0 ? 8 : 1};
  if (flags % kHasRadius >= 3 * kOutlineUnit) throw DecodeError("damaged: invalid flags");
  header.outline = static_cast<Outline>(flags % kHasRadius / kOutlineUnit);
  header.unit_width = header.unit_height = read_varint(bytes, 1, kMaxSide, "block size");
  if (header.outline == Outline::kQuadtree) {
    header.unit_width = read_varint(bytes, 1, kMaxSide, "block size");
  }
  header.has_codec_grid = (flags & kHasCodecGrid) != 0;
  header.quantizer = read_quantizer(bytes, flags);
  if ((flags & kHasRadius) != 0) header.pool.radius = read_varint(bytes, 0, kMaxSide, "radius");
  return header;
}

}  // namespace pyfic::stream
