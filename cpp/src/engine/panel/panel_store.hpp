#pragma once

#include "engine/panel/domain_planes.hpp"
#include "engine/panel/panel.hpp"

namespace pyfic {

/// A panel of one shape, with its memory.
class PanelStore {
 public:
  explicit PanelStore(Shape shape)
      : pairs_(static_cast<std::size_t>(shape.height) * ((shape.width + 1) / 2)) {
    panel.height = shape.height;
    panel.width = shape.width;
  }

  /// Takes block_of(lane) for each bit of `lanes`, of which there is one at least. The other lanes
  /// repeat the first of those.
  template <class BlockOf>
  Panel& fill(unsigned lanes, const BlockOf& block_of) {
    const BlockView first = block_of(std::countr_zero(lanes));
    const std::int16_t* blocks[kPanelLanes];
    std::ranges::fill(blocks, first.data);
    while ((lanes &= lanes - 1) != 0) {
      const int lane = std::countr_zero(lanes);
      blocks[lane] = block_of(lane).data;
    }
    panel.pairs = pairs_.data();
    PYFIC_DISPATCH(fill_panel)(blocks, first.stride, panel);
    return panel;
  }

  Panel panel{};

 private:
  std::vector<PanelRow<std::int32_t>> pairs_;
};

/// The first `count` lanes, or all.
inline std::uint16_t first_lanes(std::size_t count) {
  return static_cast<std::uint16_t>((1U << std::min<std::size_t>(count, kPanelLanes)) - 1);
}

/// Calls visit(first, those of `corners` from there on that fit a panel).
template <class Visit>
void for_each_panel(std::span<const Corner> corners, const Visit& visit) {
  for (std::size_t first = 0; first < corners.size(); first += kPanelLanes)
    visit(first,
          corners.subspan(first, std::min<std::size_t>(corners.size() - first, kPanelLanes)));
}

}  // namespace pyfic
