#pragma once

// What a plane's trees come to: leaves, each with a mean and perhaps a map.

#include "codec/syntax/plane.hpp"

namespace pyfic::codec {

/// Pairs are indexed by axis.
inline constexpr int kY = 0;
inline constexpr int kX = 1;
using Pair = std::array<int, 2>;

/// Sides are powers of two, and are held as their logarithms.
inline constexpr int kMaxLog = 6;
inline constexpr int kRootSide = 1 << kMaxLog;
inline constexpr int kLeastMappedLog = 2;

/// Means have this many more bits than samples.
inline constexpr int kMeanShift = 8;
inline constexpr int kMaxMean = kMaxSample << kMeanShift;

/// Where a leaf's detail comes from. The rings are windows of growing radius round the leaf,
/// which like the whole pool only versions 1 and 2 have.
enum class Source : std::uint8_t { kFlat, kLuma, kCentre, kRing1, kRing3, kRing7, kPool };

/// A scale's size is 1 to kScaleLevels times this many sixteenths.
constexpr int scale_unit(Source source) { return source == Source::kLuma ? 1 : 4; }
inline constexpr int kScaleLevels = 8;

struct alignas(8) Mapping {
  Source source = Source::kFlat;
  std::uint8_t isometry = 0;
  /// In sixteenths.
  std::int8_t scale = 0;
  /// Whether cosine terms lie over the map, or over the mean.
  bool has_terms = false;
  /// The domain's corner in the half-size plane.
  std::int16_t domain[2]{};
};

struct Block {
  Pair corner{};
  Pair log{};

  [[nodiscard]] int side(int axis) const { return 1 << log[axis]; }
  [[nodiscard]] int area_log() const { return log[kY] + log[kX]; }
  [[nodiscard]] Rect box() const { return {corner[kY], corner[kX], side(kY), side(kX)}; }
  [[nodiscard]] Block moved(const Pair& by) const {
    return {{corner[kY] + by[kY], corner[kX] + by[kX]}, log};
  }
  [[nodiscard]] bool may_be_mapped() const { return std::min(log[kY], log[kX]) >= kLeastMappedLog; }
  /// The sum of a leaf's terms is its detail, whose rows are padded to a vector.
  [[nodiscard]] int detail_stride() const { return std::max(side(kX), 8); }
  [[nodiscard]] int detail_size() const { return side(kY) * detail_stride(); }

  /// Only squares may be transposed.
  [[nodiscard]] int isometries() const { return log[kY] == log[kX] ? 8 : 4; }

  /// The last place where a domain fits in a plane of this size, halved. Negative if none does.
  [[nodiscard]] int last_domain(int axis, const Pair& size) const {
    return size[axis] / 2 - side(axis);
  }
  [[nodiscard]] bool has_domains(const Pair& size) const {
    return last_domain(kY, size) >= 0 && last_domain(kX, size) >= 0;
  }
  /// The domain with the same centre, moved inside the plane.
  [[nodiscard]] int centred_domain(int axis, const Pair& size) const {
    return std::clamp(corner[axis] / 2 - side(axis) / 4, 0, last_domain(axis, size));
  }
};

struct Leaf {
  std::int16_t y;
  std::int16_t x;
  std::uint8_t log_height;
  std::uint8_t log_width;
  Sample mean;
  Mapping mapping;

  Leaf() = default;
  /// `fine_mean` is in the units of means.
  Leaf(const Block& placed, int fine_mean, const Mapping& its_mapping)
      : y(static_cast<std::int16_t>(placed.corner[kY])),
        x(static_cast<std::int16_t>(placed.corner[kX])),
        log_height(static_cast<std::uint8_t>(placed.log[kY])),
        log_width(static_cast<std::uint8_t>(placed.log[kX])),
        mean(static_cast<Sample>((fine_mean + (1 << (kMeanShift - 1))) >> kMeanShift)),
        mapping(its_mapping) {}

  [[nodiscard]] Block block() const { return {{y, x}, {log_height, log_width}}; }
};

/// The roots of a plane: 64 x 64 blocks, and at the far edges the binary digits of what is left.
class RootGrid {
 public:
  explicit RootGrid(const Pair& size) : size_(size) {
    for (const int axis : {kY, kX}) {
      for (int start = 0; start < size[axis]; start += 1 << spans_[axis].back().log) {
        const int fits = std::bit_width(static_cast<unsigned>(size[axis] - start)) - 1;
        spans_[axis].push_back({start, std::min(fits, kMaxLog)});
      }
    }
  }

  [[nodiscard]] const Pair& size() const { return size_; }
  [[nodiscard]] int rows() const { return static_cast<int>(spans_[kY].size()); }
  [[nodiscard]] int columns() const { return static_cast<int>(spans_[kX].size()); }
  [[nodiscard]] int count() const { return rows() * columns(); }
  /// Roots are numbered in raster order.
  [[nodiscard]] Block operator[](int index) const {
    const RootSide& row = spans_[kY][index / columns()];
    const RootSide& column = spans_[kX][index % columns()];
    return {{row.start, column.start}, {row.log, column.log}};
  }

 private:
  struct RootSide {
    int start;
    int log;
  };
  Pair size_;
  std::array<std::vector<RootSide>, 2> spans_;
};

/// The quantizer steps of a plane, in the units of means. A mean over n pixels gets 1 / sqrt(n) of
/// a pixel's step, so that an error of one step costs the same at every size.
class Steps {
 public:
  /// An index has 6 bits of mantissa under its exponent.
  static constexpr int kPerOctave = 64;
  static constexpr int kIndexCount = 16 * kPerOctave;

  explicit Steps(int index) {
    const std::int64_t step = std::int64_t{kPerOctave + index % kPerOctave} << (index / kPerOctave);
    for (int area_log = 0; area_log <= 2 * kMaxLog; ++area_log) {
      const std::int64_t scaled = step * (area_log % 2 == 0 ? 256 : 181) >> (8 + area_log / 2);
      steps_[area_log] = static_cast<int>(std::max<std::int64_t>(scaled, 2));
    }
  }

  [[nodiscard]] int operator[](int area_log) const { return steps_[area_log]; }

 private:
  std::array<int, 2 * kMaxLog + 1> steps_{};
};

}  // namespace pyfic::codec
