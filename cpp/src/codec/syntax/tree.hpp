#pragma once

// The symbols of a tree, written once for reading, writing and pricing. docs/format.md has them
// in words.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <type_traits>
#include <vector>

#include "codec/syntax/borders.hpp"
#include "codec/syntax/contexts.hpp"
#include "codec/syntax/small_verdict.hpp"
#include "codec/syntax/step_table.hpp"

namespace pyfic::codec {

/// What all the nodes of a plane share.
struct TreeRules {
  Pair size;
  StepTable steps;
  const Shades& shades;
  /// Chroma leaves may copy the decoded luma.
  bool is_chroma;
};

/// A ring is four arms that turn about the ring inside it, like a pinwheel.
template <class Coder>
Pair code_shift(Coder& coder, int outer, Pair shift) {
  if (outer == 0) return {};
  const int inner = outer / 2;
  int turns = 0;
  for (; turns < 3 && (shift[kY] <= inner || shift[kX] < -inner); ++turns)
    shift = {shift[kX], -shift[kY]};
  turns = coder.uniform(4, turns);
  shift[kY] = inner + 1 + coder.uniform(outer - inner, shift[kY] - inner - 1);
  shift[kX] = coder.uniform(outer + inner + 1, shift[kX] + inner) - inner;
  for (; turns > 0; --turns) shift = {-shift[kX], shift[kY]};
  return shift;
}

/// Codes the domain and the isometry of a mapping whose source is known.
template <class Coder>
Mapping code_domain(Coder& coder, const TreeRules& rules, const Block& leaf, Mapping mapping) {
  if (mapping.source == Source::kLuma) return mapping;
  if (mapping.source == Source::kPool) {
    for (const int axis : {kY, kX}) {
      mapping.domain[axis] = static_cast<std::int16_t>(
          coder.uniform(leaf.last_domain(axis, rules.size) + 1, mapping.domain[axis]));
    }
    mapping.isometry =
        static_cast<std::uint8_t>(coder.uniform(leaf.isometries(), mapping.isometry));
    return mapping;
  }
  const Pair centre{leaf.centred_domain(kY, rules.size), leaf.centred_domain(kX, rules.size)};
  const Pair shift = code_shift(coder, radius_of(mapping.source),
                                {mapping.domain[kY] - centre[kY], mapping.domain[kX] - centre[kX]});
  for (const int axis : {kY, kX}) {
    mapping.domain[axis] = static_cast<std::int16_t>(
        std::clamp(centre[axis] + shift[axis], 0, leaf.last_domain(axis, rules.size)));
  }
  return mapping;
}

/// The sign, then the size's bits from the top.
template <class Coder>
std::int8_t code_scale(Coder& coder, Source source, int scale) {
  const int unit = scale_unit(source);
  const int context = kScaleContext + 2 * kScaleLevels * (static_cast<int>(source) - 1);
  const bool is_negative = coder.bit(context, scale < 0);
  const int given = std::abs(scale) / unit - 1;
  int node = is_negative ? 3 : 2;
  for (int bit = kScaleLevels / 2; bit > 0; bit /= 2)
    node = 2 * node + (coder.bit(context + node, (given & bit) != 0) ? 1 : 0);
  const int size = (node % kScaleLevels + 1) * unit;
  return static_cast<std::int8_t>(is_negative ? -size : size);
}

/// All of a map but its source.
template <class Coder>
Mapping code_map(Coder& coder, const TreeRules& rules, const Block& leaf, Mapping mapping) {
  mapping = code_domain(coder, rules, leaf, mapping);
  mapping.scale = code_scale(coder, mapping.source, mapping.scale);
  return mapping;
}

inline constexpr int kMaxIndex = 1 << 15;

using Judge = decltype(&baseline::judge);

/// A node's verdict, a Verdict or a SmallVerdict, and the bits that it guides.
template <class AnyVerdict>
class NodeModel {
 public:
  static constexpr bool kIsSmall = std::is_same_v<AnyVerdict, SmallVerdict>;

  /// `steps` are those of the node's shade.
  PYFIC_INLINE NodeModel(const Node& node, Borders& borders, const NodeSteps* steps, Judge judge)
      : steps_(steps[shape_of(node.block.log)]) {
    if constexpr (kIsSmall) {
      verdict_.judge(SmallNode::of(node, borders), node.block.log[kY], node.block.log[kX],
                     steps_.judged);
    } else {
      const BorderSums sums = borders.before(node.block);
      sums.prefetch(node.block.side(kY), node.block.side(kX));
      judge(node, sums.left, sums.top, steps_.judged, verdict_);
    }
  }

  PYFIC_INLINE NodeModel(const SmallNode& node, int log_height, int log_width,
                         const NodeSteps* steps)
      : steps_(steps[shape_of({log_height, log_width})]) {
    verdict_.judge(node, log_height, log_width, steps_.judged);
  }

  [[nodiscard]] const AnyVerdict& verdict() const { return verdict_; }
  [[nodiscard]] const NodeSteps& steps() const { return steps_; }

  /// The expected difference of a cut.
  [[nodiscard]] int predict(int axis) const {
    return static_cast<int>(
        std::clamp<std::int64_t>(verdict_.prediction(axis) >> 8, -kMaxMean, kMaxMean));
  }

  /// A positive index moves the difference away from zero, and a negative one towards it.
  [[nodiscard]] Cut cut(int axis, int prediction, int index) const {
    const std::int64_t change = std::int64_t{(prediction >> 31 | 1) * index} * steps_.by_axis[axis];
    return {axis, index,
            static_cast<int>(std::clamp<std::int64_t>(prediction + change, -kMaxMean, kMaxMean))};
  }

  /// kY, kX or kNoCut, for a block of more than one pixel.
  template <class Coder>
  PYFIC_INLINE int code_axis(Coder& coder, const Block& block, int axis) const {
    if (!guided(coder, kIsCut, axis != kNoCut)) return kNoCut;
    if (block.log[kY] == 0) return kX;
    if (block.log[kX] == 0) return kY;
    return static_cast<int>(
        coder.branchless_bit(guided_context(kIsAlongX, verdict_.guess(kIsAlongX)), axis == kX));
  }

  /// Zero, the sign, then the size less one as an Elias gamma code.
  template <class Coder>
  PYFIC_INLINE int code_index(Coder& coder, int axis, int index) const {
    constexpr int kMaxLength = 14;
    constexpr int kUsualTopBit = -3;
    const auto context = [](int question, int guess) {
      return guided_context(kIndexFamily + question, guess);
    };
    if (!coder.guided_bit(context(0, verdict_.index_guess(axis, 0)), index != 0)) return 0;
    const int sign = 1 - 2 * static_cast<int>(coder.branchless_bit(
                                 context(1, verdict_.index_guess(axis, 1)), index < 0));
    const int excess = std::abs(index) - 1;
    if (!coder.guided_bit(context(2, verdict_.index_guess(axis, 2)), excess > 0)) return sign;
    if (!coder.guided_bit(context(3, verdict_.index_guess(axis, 3)), excess > 1)) return 2 * sign;
    // Doubling a threshold about halves the odds of passing it.
    int length = 1;
    while (length < kMaxLength &&
           coder.guided_bit(
               context(4, std::max(verdict_.index_guess(axis, 3) - 3 * length, -kMaxGuess)),
               excess >> (length + 1) != 0))
      ++length;
    int read = 2 + static_cast<int>(coder.branchless_bit(context(5, kUsualTopBit),
                                                         (excess >> (length - 1) & 1) != 0));
    for (int bit = length - 2; bit >= 0; --bit) read = 2 * read + coder.even_bit(excess >> bit & 1);
    return sign * (1 + read);
  }

  /// `leaf` is placed in the plane, and may be mapped.
  template <class Coder>
  PYFIC_INLINE Source code_source(Coder& coder, const TreeRules& rules, const Block& leaf,
                                  Source source) const {
    const bool has_domains = leaf.has_domains(rules.size);
    if (!has_domains && !rules.is_chroma) return Source::kFlat;
    if (!guided(coder, kIsMapped, source != Source::kFlat)) return Source::kFlat;
    if (!has_domains || (rules.is_chroma && guided(coder, kIsLuma, source == Source::kLuma)))
      return Source::kLuma;
    int ring = 0;
    while (ring < 4 && guided(coder, kIsFarther + ring, source > nth_ring(ring))) ++ring;
    return nth_ring(ring);
  }

 private:
  /// These name both an output of the network and a family of contexts.
  enum : std::uint8_t { kIsCut, kIsAlongX, kIsMapped, kIsLuma, kIsFarther, kIndexFamily = 8 };

  template <class Coder>
  PYFIC_INLINE bool guided(Coder& coder, int question, bool value) const {
    return coder.guided_bit(guided_context(question, verdict_.guess(question)), value);
  }

  static Source nth_ring(int ring) {
    return static_cast<Source>(static_cast<int>(Source::kCentre) + ring);
  }

  const NodeSteps& steps_;
  AnyVerdict verdict_;
};

/// The roots' means, each predicted from those above and to its left. `wanted` holds the means to
/// write, or anything when reading; the result is what the decoder gets.
template <class Coder>
std::vector<int> code_root_means(Coder& coder, const RootGrid& grid, const TreeRules& rules,
                                 std::vector<int> wanted) {
  // The slivers at the edges get fine steps too, or they would show against a plain ground.
  constexpr int kLeastRootArea = 10;
  const int columns = grid.columns();
  for (int index = 0; index < grid.count(); ++index) {
    const bool has_left = index % columns > 0;
    const bool has_above = index >= columns;
    const int above = has_above ? wanted[index - columns] : 0;
    const int left = has_left ? wanted[index - 1] : has_above ? above : kMaxMean / 2;
    const int prediction = has_above ? (left + above) / 2 : left;
    const Block root = grid[index];
    const int area_log = std::max(root.area_log(), kLeastRootArea);
    const NodeSteps* steps =
        rules.steps.of_shade(RootShades(rules.shades, root).of({{}, root.log}));
    const int step = steps[shape_of({area_log / 2, (area_log + 1) / 2})].judged;
    const int error = wanted[index] - prediction;
    const int given = (error + (error < 0 ? -step : step) / 2) / step;
    const std::int64_t change = std::int64_t{code_number(coder, kRootContext, given)} * step;
    wanted[index] = static_cast<int>(std::clamp<std::int64_t>(prediction + change, 0, kMaxMean));
  }
  return wanted;
}

}  // namespace pyfic::codec
