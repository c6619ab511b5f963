#include "base/parallel.hpp"
#include "engine/ranges.hpp"
#include "workbench/stream/map_syntax.hpp"
#include "workbench/stream/quadtree_syntax.hpp"

namespace pyfic::stream {
namespace {

/// Codes which row of `maps` each range is, and that row's map. `rows` has an entry for each of
/// `labels`, which the reader fills.
template <class Coder>
void code_rows(Coder& coder, const CodeHeader& header, LabelView labels, std::span<Map> maps,
               std::span<std::int32_t> rows, const Execution& execution) {
  MapSyntax syntax(coder, header, labels);
  BitModel follows;
  Ticker ticker(execution, header.size.ranges);
  std::vector<bool> is_taken(rows.size());
  for (int range = 0, next = 0; range < header.size.ranges; ++range) {
    ticker.tick();
    const bool is_next = coder.code(follows, rows[range] == next);
    const int row = is_next ? next : coder.code_uniform(header.size.ranges, rows[range]);
    if (row == header.size.ranges || is_taken[row])
      throw DecodeError("damaged: invalid row number");
    is_taken[row] = true;
    rows[range] = row;
    next = row + 1;
    syntax.code(maps[range]);
  }
}

void write_outline(RangeWriter& writer, CodeHeader& header, bool has_labels, LabelView labels,
                   std::span<const Map> maps, const Execution& execution) {
  if (!has_labels) {
    const std::vector<Rect> ranges = ranges_of(maps);
    if (const auto forest = find_forest(labels.height, labels.width, ranges)) {
      header.unit_height = forest->root_height;
      header.unit_width = forest->root_width;
      code_forest(writer, *forest, ranges, [](const Rect& /*leaf*/) {});
      return;
    }
  }
  header.outline = has_labels ? Outline::kRegions : Outline::kRectangles;
  header.unit_height = header.unit_width = cell_side(labels);
  write_edge_map(writer, labels, header.unit_height, execution);
}

void expect_ranges(bool is_right) {
  if (!is_right) throw DecodeError("damaged: the partition has the wrong number of ranges");
}

struct LabelledBoxes {
  std::vector<Rect> ranges;
  std::vector<std::int32_t> labels;
};

LabelledBoxes read_outline(RangeReader& reader, const CodeHeader& header,
                           const Execution& execution) {
  const auto [height, width, count] = header.size;
  LabelledBoxes partition;
  if (header.outline != Outline::kQuadtree) {
    partition.labels = read_edge_map(reader, height, width, header.unit_height, execution);
    expect_ranges(std::ranges::max(partition.labels) == count - 1);
    partition.ranges = bounding_boxes(view_of(partition.labels, {height, width}));
    return partition;
  }
  const Forest forest{height, width, header.unit_height, header.unit_width};
  code_forest(reader, forest, {}, [&](const Rect& leaf) {
    expect_ranges(std::ssize(partition.ranges) < header.size.ranges);
    partition.ranges.push_back(leaf);
  });
  expect_ranges(std::ssize(partition.ranges) == count);
  std::ranges::sort(partition.ranges, in_raster_order);
  partition.labels = paint_labels(partition.ranges, height, width);
  return partition;
}

}  // namespace
}  // namespace pyfic::stream

std::vector<std::uint8_t> pyfic::write_code(const FractalCode& code, const Execution& execution) {
  std::vector<std::int32_t> labels = range_labels(code);
  std::vector<std::int32_t> rows = renumber(labels, code.maps.size());
  std::vector<Map> maps(rows.size());
  std::ranges::transform(rows, maps.begin(), [&](int row) { return code.maps[row]; });

  const auto view = view_of(labels, shape_of(code));
  stream::CodeHeader header{
      {code.height, code.width, static_cast<int>(maps.size())}, code.pool, code.quantizer};
  const Levels levels(code.quantizer);
  const auto needs_grid = [&](const Map& map) {
    const double scale = levels.scale(levels.scale_index(map.scale));
    return stream::is_on_codec_grid(map) &&
           (scale != map.scale ||
            levels.offset(scale, levels.offset_index(scale, map.offset)) != map.offset);
  };
  // A few such maps are not worth a stream that version 1 cannot read. With a radius it is one.
  const std::ptrdiff_t few = code.pool.radius ? 0 : 16 + std::ssize(maps) / 4;
  header.has_codec_grid = std::ranges::count_if(maps, needs_grid) > few;
  RangeWriter writer;
  stream::write_outline(writer, header, !code.labels.empty(), view, maps, execution.stage(0, 0.5));
  stream::code_rows(writer, header, view, maps, rows, execution.stage(0.5, 1));

  std::vector<std::uint8_t> bytes = stream::write_header(header);
  const std::vector<std::uint8_t> body = std::move(writer).finish();
  bytes.insert(bytes.end(), body.begin(), body.end());
  return bytes;
}

pyfic::CodeSize pyfic::read_code_size(std::span<const std::uint8_t> stream) {
  return stream::read_header(stream).size;
}

int pyfic::code_version(std::span<const std::uint8_t> stream) {
  const stream::CodeHeader header = stream::read_header(stream);
  return header.pool.radius || header.has_codec_grid ? 2 : 1;
}

pyfic::FractalCode pyfic::read_code(std::span<const std::uint8_t> stream,
                                    const Execution& execution) {
  const stream::CodeHeader header = stream::read_header(stream);
  const auto [height, width, count] = header.size;
  RangeReader reader(stream);
  auto [ranges, labels] = stream::read_outline(reader, header, execution.stage(0, 0.5));
  std::vector<Map> maps(count);
  std::ranges::transform(ranges, maps.begin(), blank_map);
  std::vector<std::int32_t> rows(count);
  stream::code_rows(reader, header, view_of(labels, {height, width}), maps, rows,
                    execution.stage(0.5, 1));
  reader.finish();

  FractalCode code{height, width, header.pool, header.quantizer, std::vector<Map>(count), {}};
  for (int range = 0; range < count; ++range) code.maps[rows[range]] = maps[range];
  if (header.outline == stream::Outline::kRegions) {
    for (std::int32_t& label : labels) label = rows[label];
    code.labels = std::move(labels);
  }
  try {
    validate(code);
  } catch (const std::invalid_argument& error) {
    throw DecodeError(std::string("damaged: ") + error.what());
  }
  return code;
}
