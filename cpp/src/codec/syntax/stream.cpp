#include "codec/syntax/stream.hpp"

#include "base/rects.hpp"
#include "base/varint.hpp"

namespace pyfic::codec {
namespace {

constexpr int kIsDeep = 4;
constexpr int kIsVersion2 = 8;
constexpr int kIsForEye = 16;
constexpr int kEachReserved = 32;
constexpr int kIsVersion3 = 128;
constexpr int kMaxValue = 65535;

int divide_up(int total, int parts) { return (total + parts - 1) / parts; }

}  // namespace

TileGrid::TileGrid(const Layout& layout) : size_{layout.height, layout.width} {
  for (const int axis : {kY, kX}) {
    counts_[axis] = divide_up(size_[axis], kMaxTileSide);
    sides_[axis] = divide_up(size_[axis], counts_[axis] * kRootSide) * kRootSide;
  }
}

Rect TileGrid::operator[](std::size_t index) const {
  return Tiles({0, 0, size_[kY], size_[kX]}, {sides_[kY], sides_[kX]})[index];
}

std::vector<std::uint8_t> write_stream(const Header& header,
                                       const std::vector<std::vector<std::uint8_t>>& tiles) {
  const Layout& layout = header.layout;
  std::vector<std::uint8_t> bytes;
  write_varint(bytes, layout.channels - 1 + (layout.depth == 16 ? kIsDeep : 0) + kIsVersion2 +
                          (header.version == 3 ? kIsVersion3 : 0) +
                          (header.is_for_eye ? kIsForEye : 0) +
                          kEachReserved * header.reserved.size());
  write_varint(bytes, layout.height);
  write_varint(bytes, layout.width);
  if (layout.depth == 16) {
    write_varint(bytes, header.low);
    write_varint(bytes, header.span);
  }
  for (const int value : header.reserved) write_varint(bytes, value);
  std::size_t total = tiles.back().size();
  for (std::size_t index = 0; index + 1 < tiles.size(); ++index) {
    write_varint(bytes, tiles[index].size());
    total += tiles[index].size();
  }
  bytes.reserve(bytes.size() + total);
  for (const auto& tile : tiles) bytes.insert(bytes.end(), tile.begin(), tile.end());
  return bytes;
}

Header read_header(std::span<const std::uint8_t>& bytes) {
  const int format = read_varint(bytes, 0, 2 * kIsVersion3 - 1, "sample format");
  if (format > kIsVersion2 && (format & kIsVersion2) == 0)
    throw DecodeError("damaged: invalid sample format");
  Header header;
  header.layout.channels = format % kIsDeep + 1;
  header.layout.height = read_varint(bytes, 1, kMaxSide, "height");
  header.layout.width = read_varint(bytes, 1, kMaxSide, "width");
  if ((format & kIsDeep) != 0) {
    header.layout.depth = 16;
    header.low = read_varint(bytes, 0, kMaxValue, "lowest value");
    header.span = read_varint(bytes, 0, kMaxValue - header.low, "span of values");
  }
  header.version = format >= kIsVersion3 ? 3 : (format & kIsVersion2) != 0 ? 2 : 1;
  header.is_for_eye = (format & kIsForEye) != 0;
  header.reserved.resize(format % kIsVersion3 / kEachReserved);
  for (int& value : header.reserved)
    value = read_varint(bytes, 0, header.opaque(), "reserved value");
  return header;
}

Stream read_stream(std::span<const std::uint8_t> bytes) {
  Stream stream{read_header(bytes), {}};
  const std::size_t count = TileGrid(stream.header.layout).count();
  if (count > bytes.size()) throw DecodeError("damaged: too short for its tiles");
  std::vector<std::size_t> lengths(count - 1);
  for (std::size_t& length : lengths)
    length = read_varint<std::size_t>(bytes, 1, bytes.size(), "tile length");
  for (const std::size_t length : lengths) {
    if (length >= bytes.size()) throw DecodeError("damaged: too short for its tiles");
    stream.tiles.push_back(bytes.first(length));
    bytes = bytes.subspan(length);
  }
  stream.tiles.push_back(bytes);
  return stream;
}

}  // namespace pyfic::codec
