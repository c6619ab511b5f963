#pragma once

// Each range's scale, offset and domain.

#include "workbench/geometry.hpp"
#include "workbench/stream/edge_syntax.hpp"
#include "workbench/stream/header.hpp"
#include "workbench/stream/map_contexts.hpp"

namespace pyfic::stream {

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
    const int size = size_class(shape_of(map));
    code_coefficients(map, size);
    code_domain(map, size);
    previous_ = map;
  }

 private:
  void code_coefficients(Map& map, int size) {
    int scale = levels_.scale_index(map.scale);
    int offset = levels_.offset_index(map.scale, map.offset);
    const Prediction prediction = predict(map);
    if (coder_.code(on_levels_, levels_.scale(scale) == map.scale &&
                                    levels_.offset(map.scale, offset) == map.offset)) {
      scale = scales_[size].code(coder_, levels_.scale_count(), scale);
      offset = offsets_[prediction.contrast].code(coder_, levels_.offset_count(), prediction.level,
                                                  offset);
      map.scale = levels_.scale(scale);
      map.offset = levels_.offset(map.scale, offset);
    } else if (has_codec_grid_ && coder_.code(on_codec_grid_, is_on_codec_grid(map))) {
      const auto fine = static_cast<int>(32 * map.offset);
      const int guess = whole_of(levels_, prediction.level);
      map.scale =
          (quarters_[size].code(coder_, kGridScales, static_cast<int>(4 * map.scale) + 8) - 8) /
          4.0;
      const int whole = wholes_[prediction.contrast].code(coder_, kGridWholes, guess, fine / 32);
      map.offset = whole + fractions_.code(coder_, 32, fine % 32) / 32.0;
      offset = level_of(levels_, whole);
    } else {
      map.scale = code_double(coder_, map.scale);
      map.offset = code_double(coder_, map.offset);
      offset = prediction.level;
    }
    offset_levels_.push_back(offset);
  }

  /// The ranges above and left of this one are coded first.
  [[nodiscard]] Prediction predict(const Map& map) const {
    int first_x = map.x;
    while (labels_(map.y, first_x) != std::ssize(offset_levels_)) ++first_x;
    return predict_offset(levels_, range_of(map), first_x, labels_.width,
                          [&](int y, int x) { return offset_levels_[labels_(y, x)]; });
  }

  [[nodiscard]] DomainAxes axes_of(const Pool& pool, const Map& map) const {
    return {pool, shape_of(labels_), range_of(map), static_cast<int>(map.isometry)};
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
                         axes_of(pool_, map).window.holds(map.domain_y, map.domain_x);
    const Pool pool = coder_.code(in_pool_, in_pool) ? pool_ : Pool{1, true, 8};
    map.isometry = isometries_.code(coder_, pool.isometries, static_cast<int>(map.isometry));
    const DomainAxes axes = axes_of(pool, map);
    if (axes.window.empty()) throw DecodeError("damaged: a range has no domain within its radius");
    const auto code_axis = [&](DistanceModel& model, const DomainAxis& axis, int position) {
      return axis.position(model.code(coder_, axis.count, axis.guess, axis.index(position)));
    };
    DistanceModel& rows = rows_[size];
    map.domain_y = code_axis(rows, axes.down, map.domain_y);
    map.domain_x = code_axis(columns_[column_class(rows.last_length())], axes.across, map.domain_x);
  }

  Coder& coder_;
  Pool pool_;
  Levels levels_;
  bool has_codec_grid_;
  LabelView labels_;
  std::vector<int> offset_levels_;
  Map previous_;

  BitModel on_levels_;
  std::array<ChoiceModel, kSizeClasses> scales_;
  std::array<DistanceModel, kContrasts> offsets_;
  BitModel on_codec_grid_;
  std::array<ChoiceModel, kSizeClasses> quarters_;
  std::array<DistanceModel, kContrasts> wholes_;
  ChoiceModel fractions_;
  std::array<BitModel, 2> repeats_;
  BitModel in_pool_;
  ChoiceModel isometries_;
  std::array<DistanceModel, kSizeClasses> rows_;
  std::array<DistanceModel, kColumnClasses> columns_;
};

}  // namespace pyfic::stream
