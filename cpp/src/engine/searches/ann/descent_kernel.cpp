// Nothing is fused, so every CPU visits the same leaves.

#include "base/vectors.hpp"
#include "engine/searches/ann/descent.hpp"

namespace pyfic::ann::PYFIC_ISA {
namespace {

constexpr int kRowVectors = kPanelLanes / kFloats;
constexpr std::int32_t kVisited = 0x7FFFFFFF;

Bytes bytes_of(const PanelRow<std::int32_t>& row, int vector) {
  return xsimd::bitwise_cast<std::uint8_t>(vector_of(row, vector));
}

Floats norms_of(Ints measures) {
  return xsimd::bitwise_cast<float>(((measures >> 16 & 0xFFFF) << kNormShift) + kLeastNormBits);
}

/// Up to 16 distances, with their lanes in place of their lowest bits. Those of floats that are not
/// negative are ordered as the floats are.
struct Waiting {
  /// Removes and returns the least.
  std::int32_t pop() {
    Ints least = ranks[0];
    unroll<kRowVectors>([&](int v) { least = xsimd::min(least, ranks[v]); });
    const std::int32_t rank = xsimd::reduce_min(least);
    unroll<kRowVectors>(
        [&](int v) { ranks[v] = xsimd::select(ranks[v] == Ints(rank), Ints(kVisited), ranks[v]); });
    return rank;
  }

  Ints ranks[kRowVectors];
};

int lane_of(std::int32_t rank) { return rank & (kPanelLanes - 1); }

struct Descent {
  PYFIC_FLATTEN void run() {
    const int top = tree.level_count - 1;
    Waiting roots[kMostVariants];
    PanelRow<std::int32_t> nearest;
    for (std::int32_t& rank : nearest.lanes) rank = kVisited;
    for (variant = 0; variant < query.variants; ++variant) {
      roots[variant] = measure_boxes(top, 0);
      const std::int32_t rank = Waiting(roots[variant]).pop();
      nearest.lanes[variant] = rank - lane_of(rank) + variant;
    }
    Waiting variants;
    unroll<kRowVectors>([&](int v) { variants.ranks[v] = vector_of(nearest, v); });
    for (std::int32_t rank = variants.pop(); is_in_reach(rank); rank = variants.pop()) {
      variant = lane_of(rank);
      visit_children(top, 0, roots[variant]);
    }
  }

  [[nodiscard]] bool is_in_reach(std::int32_t rank) const {
    return rank - lane_of(rank) < std::bit_cast<std::int32_t>(finds.box_reach);
  }

  [[nodiscard]] Shorts key_word(int word) const {
    return broadcast(word_at(query.keys[variant] + 4 * word));
  }

  void fetch(int level, std::int64_t child) const {
    if (level > 0) return prefetch<3>(tree.levels[level - 1].panels + child, sizeof(BoxPanel));
    prefetch<3>(tree.panels + child * kLeafPanels, kLeafPanels * sizeof(KeyPanel));
  }

  PYFIC_FLATTEN void visit_children(int level, int panel, Waiting children) {
    std::int32_t next = children.pop();
    while (is_in_reach(next)) {
      const int child = panel * kPanelLanes + lane_of(next);
      next = children.pop();
      if (is_in_reach(next)) fetch(level, panel * kPanelLanes + lane_of(next));
      if (level == 0) {
        visit_leaf(child);
      } else {
        visit_children(level - 1, child, measure_boxes(level - 1, child));
      }
    }
  }

  /// With directions x and y, and t = |s d|: |r - s d|^2 = (|r| - t)^2 + |r| t |x - y|^2.
  Waiting measure_boxes(int level, int panel) {
    ++finds.nodes_visited;
    const BoxPanel& boxes = tree.levels[level].panels[panel];
    const Ints count(tree.levels[level].boxes - panel * kPanelLanes);
    const float norm = query.norm;
    Waiting children;
    unroll<kRowVectors>([&](int v) {
      Shorts squares(0);
      unroll<kKeyWords>([&](int word) {
        const Bytes key = as_bytes(key_word(word)) ^ Bytes(128);
        const Bytes gap =
            excess(bytes_of(boxes.low[word], v), key) | excess(key, bytes_of(boxes.high[word], v));
        const Shorts clipped = as_shorts(xsimd::min(gap, Bytes(127)));
        squares = xsimd::sadd(squares, multiply_bytes(clipped, clipped));
      });
      const Floats apart =
          xsimd::to_float(multiply_pairs(squares, Shorts(1))) * (norm / (kKeyUnit * kKeyUnit));
      const Floats t =
          xsimd::clip(norm - apart * 0.5F, vector_of(boxes.weakest, v) * query.scale_step,
                      vector_of(boxes.strongest, v) * (query.scale_step * query.most_steps));
      const Ints bits = xsimd::bitwise_cast<std::int32_t>((norm - t) * (norm - t) + t * apart);
      const Ints lanes = Ints::load_unaligned(kLaneNumbers + v * kFloats);
      children.ranks[v] =
          xsimd::select(lanes < count, (bits & -kPanelLanes) | lanes, Ints(kVisited));
    });
    return children;
  }

  void visit_leaf(std::int64_t leaf) {
    const KeyPanel* panels = tree.panels + leaf * kLeafPanels;
    Shorts key[kKeyWords];
    Shorts bias(0);
    unroll<kKeyWords>([&](int word) {
      key[word] = key_word(word);
      bias -= multiply_bytes(as_shorts(Bytes(128)), key[word]);
    });
    const Floats unit(query.product_unit);
    const Floats variation(query.norm * query.norm);
    const Floats reach(finds.domain_reach);
    alignas(64) float distances[kLeafSize];
    std::uint64_t lanes = 0;
    for (int first = 0; first < kLeafSize; first += kPanelLanes) {
      const KeyPanel& panel = panels[first / kPanelLanes];
      unroll<kRowVectors>([&](int v) {
        Shorts sums = bias;
        unroll<kKeyWords>([&](int word) {
          sums += multiply_bytes(as_shorts(bytes_of(panel.keys[word], v)), key[word]);
        });
        const Ints measures = vector_of(panel.measures, v);
        // The range's length along the domain, and the nearest length that a scale can give.
        const Floats along = xsimd::to_float(multiply_pairs(sums, Shorts(1))) *
                             (xsimd::to_float(measures & 0xFFFF) * unit);
        const Floats step = norms_of(measures) * query.scale_step;
        const Floats t =
            step * xsimd::nearbyint(xsimd::clip(along / step, Floats(1), Floats(query.most_steps)));
        const Floats distance = variation - t * (along + along - t);
        distance.store_aligned(distances + first + v * kFloats);
        lanes |= (distance < reach).mask() << (first + v * kFloats);
      });
    }
    const std::int64_t left = tree.domains - leaf * kLeafSize;
    if (left < kLeafSize) lanes &= (std::uint64_t{1} << left) - 1;
    ++finds.nodes_visited;
    finds.keys_compared += left < kLeafSize ? left : kLeafSize;
    if (lanes != 0) finds.take(variant, leaf, distances, lanes);
  }

  const TreeArrays& tree;
  const Query& query;
  Finds& finds;
  int variant = 0;
};

}  // namespace

void descend(const TreeArrays& tree, const Query& query, Finds& finds) {
  Descent{tree, query, finds}.run();
}

void box_leaf(const KeyPanel* leaf, BoxPanel& boxes, int lane) {
  for (int word = 0; word < kKeyWords; ++word) {
    Bytes low(255);
    Bytes high(0);
    for (int v = 0; v < kLeafPanels * kRowVectors; ++v) {
      low = xsimd::min(low, bytes_of(leaf[v / kRowVectors].keys[word], v % kRowVectors));
      high = xsimd::max(high, bytes_of(leaf[v / kRowVectors].keys[word], v % kRowVectors));
    }
    std::uint32_t corners[2] = {};
    for (int shift = 0; shift < 32; shift += 8) {
      const auto byte = [&](Bytes all) {
        return xsimd::bitwise_cast<std::int32_t>(all) >> shift & 255;
      };
      corners[0] |= (xsimd::reduce_min(byte(low)) - 1U) << shift;
      corners[1] |= (xsimd::reduce_max(byte(high)) + 1U) << shift;
    }
    boxes.low[word].lanes[lane] = static_cast<std::int32_t>(corners[0]);
    boxes.high[word].lanes[lane] = static_cast<std::int32_t>(corners[1]);
  }
  Floats weakest(kNoDomain);
  Floats strongest(0);
  for (int v = 0; v < kLeafPanels * kRowVectors; ++v) {
    const Floats norms = norms_of(vector_of(leaf[v / kRowVectors].measures, v % kRowVectors));
    weakest = xsimd::min(weakest, norms);
    strongest = xsimd::max(strongest, norms);
  }
  boxes.weakest.lanes[lane] = xsimd::reduce_min(weakest);
  boxes.strongest.lanes[lane] = xsimd::reduce_max(strongest);
}

}  // namespace pyfic::ann::PYFIC_ISA
