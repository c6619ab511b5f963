#pragma once

// Each range's scale, offset and domain.

#include <algorithm>
#include <array>
#include <cstdlib>
#include <vector>

#include "engine/levels.hpp"
#include "engine/window.hpp"
#include "pyfic/fractal_code.hpp"
#include "workbench/geometry.hpp"
#include "workbench/stream/edge_syntax.hpp"
#include "workbench/stream/header.hpp"
#include "workbench/stream/symbols.hpp"

namespace pyfic::stream {

/// The codec's maps have scales in quarters, from -2 to 2, and offsets in 32nds, below 256.
inline bool is_on_codec_grid(const Map& map) {
  return std::abs(map.scale) <= 2 && map.offset >= 0 && map.offset < 256 &&
         std::floor(4 * map.scale) == 4 * map.scale &&
         std::floor(32 * map.offset) == 32 * map.offset;
}

/// Codes the maps in the raster order of their ranges' first pixels, which `labels` must follow.
template <class Coder>
class MapSyntax {
 public:
  MapSyntax(Coder& coder, const CodeHeader& header, LabelView labels)
      : coder_(coder),
        pool_(header.pool),
        levels_(header.quantizer),
        has_codec_grid_(header.has_codec_grid),
        labels_(labels) {}

  /// The reader passes a map that has only its range.
  void code(Map& map) {
    const int size = std::min(bit_length(std::int64_t{map.height} * map.width) / 2, kSizes - 1);
    code_coefficients(map, size);
    code_domain(map, size);
    previous_ = map;
  }

 private:
  static constexpr int kSizes = 6;
  static constexpr int kContrasts = 7;

  struct Prediction {
    int level;
    /// How much the neighbours differ, and so how far off `level` may be.
    int contrast;
  };

  void code_coefficients(Map& map, int size) {
    int scale = levels_.scale_index(map.scale);
    int offset = levels_.offset_index(map.scale, map.offset);
    const Prediction prediction = predict_offset(map);
    if (coder_.code(on_levels_, levels_.scale(scale) == map.scale &&
                                    levels_.offset(map.scale, offset) == map.offset)) {
      scale = scales_[size].code(coder_, levels_.scale_count(), scale);
      offset = offsets_[prediction.contrast].code(coder_, levels_.offset_count(), prediction.level,
                                                  offset);
      map.scale = levels_.scale(scale);
      map.offset = levels_.offset(map.scale, offset);
    } else if (has_codec_grid_ && coder_.code(on_codec_grid_, is_on_codec_grid(map))) {
      const auto fine = static_cast<int>(32 * map.offset);
      const int guess = prediction.level * 255 / (levels_.offset_count() - 1);
      map.scale = (quarters_[size].code(coder_, 17, static_cast<int>(4 * map.scale) + 8) - 8) / 4.0;
      const int whole = wholes_[prediction.contrast].code(coder_, 256, guess, fine / 32);
      map.offset = whole + fractions_.code(coder_, 32, fine % 32) / 32.0;
      offset = whole * (levels_.offset_count() - 1) / 255;
    } else {
      map.scale = code_double(coder_, map.scale);
      map.offset = code_double(coder_, map.offset);
      offset = prediction.level;
    }
    offset_levels_.push_back(offset);
  }

  /// Predicts the offset's level from the ranges above and left of this one, which are coded first.
  [[nodiscard]] Prediction predict_offset(const Map& map) const {
    const auto level = [&](int y, int x) { return offset_levels_[labels_(y, x)]; };
    const int y = map.y;
    int x = map.x;
    while (labels_(y, x) != std::ssize(offset_levels_)) ++x;
    if (y == 0 || x == 0) {
      return {y > 0   ? level(y - 1, x)
              : x > 0 ? level(y, x - 1)
                      : levels_.offset_count() / 2,
              kContrasts - 1};
    }
    const int west = level(y, x - 1);
    const int north = level(y - 1, map.x + map.width / 2);
    const int north_west = level(y - 1, x - 1);
    const int north_east = level(y - 1, std::min(map.x + map.width, labels_.width - 1));
    // ScaleMean's offsets are a small copy of the picture, whose slopes go on. ScaleOffset's also
    // hold the unknown mean of the domain, which only averaging lessens.
    const int eighths = levels_.removes_mean() ? 5 * west + 5 * north - 3 * north_west + north_east
                                               : 3 * west + 3 * north + north_west + north_east;
    const int differences =
        std::abs(west - north_west) + std::abs(north - north_west) + std::abs(north - north_east);
    return {std::clamp((eighths + 4) / 8, 0, levels_.offset_count() - 1),
            std::min(bit_length(differences * 64 / levels_.offset_count()), kContrasts - 1)};
  }

  /// The positions that can be stored, which include those where a domain would have to wrap.
  [[nodiscard]] Window window_of(Pool pool, const Map& map) const {
    pool.wrap = true;
    return {pool, {labels_.height, labels_.width}, range_of(map), static_cast<int>(map.isometry)};
  }

  void code_domain(Map& map, int size) {
    const bool repeats = map.domain_y == previous_.domain_y && map.domain_x == previous_.domain_x &&
                         map.isometry == previous_.isometry;
    // Flat ranges often repeat the last domain: they tie on every domain, or all take the flattest.
    if (coder_.code(repeats_[map.scale == 0 ? 1 : 0], repeats)) {
      map.domain_y = previous_.domain_y;
      map.domain_x = previous_.domain_x;
      map.isometry = previous_.isometry;
      return;
    }
    const bool in_pool = map.domain_y % pool_.step == 0 && map.domain_x % pool_.step == 0 &&
                         map.isometry < pool_.isometries &&
                         window_of(pool_, map).holds(map.domain_y, map.domain_x);
    const Pool pool = coder_.code(in_pool_, in_pool) ? pool_ : Pool{1, true, 8};
    map.isometry = isometries_.code(coder_, pool.isometries, static_cast<int>(map.isometry));
    const Window window = window_of(pool, map);
    if (window.empty()) throw DecodeError("damaged: a range has no domain within its radius");
    // An edge looks alike at every size, so domains gather round their range's centre.
    const auto code_axis = [&](DistanceModel& model, const Positions& places, int centred,
                               int position) {
      const auto index = [&](int place) { return (place - places.first) / pool.step; };
      const int guess = index(std::clamp(centred, places.first, places.last));
      return places.first +
             pool.step * model.code(coder_, index(places.last) + 1, guess, index(position));
    };
    DistanceModel& rows = rows_[size];
    map.domain_y =
        code_axis(rows, window.down, map.y + map.height / 2 - domain_height(map) / 2, map.domain_y);
    map.domain_x = code_axis(columns_[std::min(rows.last_length() / 2, 3)], window.across,
                             map.x + map.width / 2 - domain_width(map) / 2, map.domain_x);
  }

  Coder& coder_;
  Pool pool_;
  Levels levels_;
  bool has_codec_grid_;
  LabelView labels_;
  std::vector<int> offset_levels_;
  Map previous_;

  BitModel on_levels_;
  std::array<ChoiceModel, kSizes> scales_;
  std::array<DistanceModel, kContrasts> offsets_;
  BitModel on_codec_grid_;
  std::array<ChoiceModel, kSizes> quarters_;
  std::array<DistanceModel, kContrasts> wholes_;
  ChoiceModel fractions_;
  std::array<BitModel, 2> repeats_;
  BitModel in_pool_;
  ChoiceModel isometries_;
  std::array<DistanceModel, kSizes> rows_;
  std::array<DistanceModel, 4> columns_;
};

}  // namespace pyfic::stream
