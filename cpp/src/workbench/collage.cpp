#include "workbench/collage.hpp"

#include "base/parallel.hpp"
#include "base/rects.hpp"
#include "workbench/geometry.hpp"

namespace pyfic {
namespace {

constexpr std::int64_t kPixelsPerBatch = 1 << 16;

/// Pixels x..x + length of row y, all in one range, at the code's own size.
struct Segment {
  int y;
  int x;
  int length;
};

/// The segments of each label. Scanning bounding boxes instead could take quadratic time.
std::vector<std::vector<Segment>> segments_by_label(const FractalCode& code) {
  if (code.labels.empty()) return {};
  std::vector<std::vector<Segment>> segments(code.maps.size());
  const auto labels = view_of(code.labels, shape_of(code));
  for (int y = 0; y < code.height; ++y) {
    for (int x = 0; x < code.width; ++x) {
      if (x == 0 || labels(y, x) != labels(y, x - 1)) segments[labels(y, x)].push_back({y, x, 0});
      ++segments[labels(y, x)].back().length;
    }
  }
  return segments;
}

class RunWriter {
 public:
  RunWriter(const FractalCode& code, int zoom, MapBatch& batch)
      : zoom_(zoom), height_(code.height * zoom), width_(code.width * zoom), batch_(batch) {}

  void begin(const Map& map) {
    batch_.maps.push_back(
        {static_cast<float>(map.scale / 4), static_cast<float>(map.offset * kGreyUnit), 0, 0});
  }

  /// Adds `rows` rows like the segment: one run, or several where the domain wraps.
  void add(const Map& map, const Segment& segment, int rows = 1) {
    const int bottom = (segment.y + rows) * zoom_;
    const int right = (segment.x + segment.length) * zoom_;
    for (int y = segment.y * zoom_; y < bottom; y += batch_.runs.back().rows) {
      for (int x = segment.x * zoom_; x < right; x += batch_.runs.back().length)
        add_run(map, {y, x, bottom - y, right - x});
    }
  }

 private:
  /// The position in the image of the domain's sample `index` along one axis.
  [[nodiscard]] int locate(int start, int extent, bool flipped, int index, int side) const {
    const int position = start * zoom_ + (flipped ? extent * zoom_ - 2 - 2 * index : 2 * index);
    return position < side ? position : position % side;
  }

  /// The step through the sums along one axis of a domain, and the samples before it wraps.
  struct Traversal {
    int step;
    int room;
  };
  static Traversal traverse(int position, int side, bool is_flipped, int step) {
    return {is_flipped ? -step : step, (is_flipped ? position : side - 1 - position) / 2 + 1};
  }

  /// Adds as much of `box`, from its corner, as does not wrap.
  void add_run(const Map& map, const Rect& box) {
    const bool turns = transposes(map);
    const int i = box.y - map.y * zoom_;
    const int j = box.x - map.x * zoom_;
    const int row =
        locate(map.domain_y, domain_height(map), flips_rows(map), turns ? j : i, height_);
    const int column =
        locate(map.domain_x, domain_width(map), flips_columns(map), turns ? i : j, width_);
    // Two rows are only ever stepped over in an image that has three.
    Traversal down = traverse(row, height_, flips_rows(map), height_ > 2 ? 2 * width_ : 0);
    Traversal across = traverse(column, width_, flips_columns(map), 1);
    if (turns) std::swap(down, across);
    const Run run{box.y * width_ + box.x,
                  row * width_ + (column % 2) * ((width_ + 1) / 2) + column / 2,
                  across.step,
                  down.step,
                  std::min(box.width, across.room),
                  std::min(box.height, down.room)};
    batch_.runs.push_back(run);
    batch_.phases |= 1U << (row % 2 * 2 + column % 2);
    ++batch_.maps.back().runs;
    batch_.maps.back().pixels += run.length * run.rows;
  }

  int zoom_;
  int height_;
  int width_;
  MapBatch& batch_;
};

/// The first row of each batch, and then the number of rows.
std::vector<std::size_t> batch_starts(std::span<const Map> maps, int zoom) {
  std::vector<std::size_t> starts{0};
  std::int64_t pixels = 0;
  for (std::size_t row = 0; row < maps.size(); ++row) {
    pixels += std::int64_t{maps[row].height} * maps[row].width * zoom * zoom;
    if (pixels < kPixelsPerBatch && row + 1 < maps.size()) continue;
    starts.push_back(row + 1);
    pixels = 0;
  }
  return starts;
}

}  // namespace

std::vector<MapBatch> plan_collage(const FractalCode& code, int zoom, const Execution& execution) {
  const std::vector<std::vector<Segment>> segments = segments_by_label(code);
  const std::vector<std::size_t> starts = batch_starts(code.maps, zoom);
  std::vector<MapBatch> batches(starts.size() - 1);
  parallel_for(batches.size(), execution, [&](std::size_t index, Worker&) {
    RunWriter writer(code, zoom, batches[index]);
    for (std::size_t row = starts[index]; row < starts[index + 1]; ++row) {
      const Map& map = code.maps[row];
      writer.begin(map);
      if (segments.empty()) {
        writer.add(map, {map.y, map.x, map.width}, map.height);
      } else {
        for (const Segment& segment : segments[row]) writer.add(map, segment);
      }
    }
  });
  return batches;
}

}  // namespace pyfic
