#pragma once

// The symbols of a tree, written once for reading, writing and pricing. See docs/format.md.

#include "codec/syntax/small_inference.hpp"
#include "codec/syntax/terms.hpp"

namespace pyfic::codec {

/// What all the nodes of a plane share.
struct TreeRules {
  Pair size;
  StepTable steps;
  const Shades& shades;
  /// Chroma leaves may copy the decoded luma.
  bool is_chroma;
  /// From version 3, leaves may have terms, and a domain is always the centred one.
  bool has_terms;
};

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

inline constexpr int kMaxIndex = 1 << 15;

using InferKernel = decltype(&baseline::infer);

/// A node's inference, an Inference or a SmallInference, and the bits that it guides.
template <class AnyInference>
class NodeModel {
 public:
  static constexpr bool kIsSmall = std::is_same_v<AnyInference, SmallInference>;

  /// `steps` are those of the node's shade.
  PYFIC_INLINE NodeModel(const Node& node, Borders& borders, const NodeSteps* steps,
                         const TreeRules& rules, InferKernel infer)
      : steps_(steps[shape_of(node.block.log)]) {
    if constexpr (kIsSmall) {
      inference_.infer(SmallNode::of(node, borders), node.block.log[kY], node.block.log[kX],
                       steps_.of_node);
    } else {
      const BorderSums sums = borders.before(node.block);
      sums.prefetch(node.block.side(kY), node.block.side(kX));
      infer(kNetworks[rules.has_terms ? 1 : 0], node, sums.left, sums.top, steps_.of_node,
            inference_);
    }
  }

  PYFIC_INLINE NodeModel(const SmallNode& node, int log_height, int log_width,
                         const NodeSteps* steps)
      : steps_(steps[shape_of({log_height, log_width})]) {
    inference_.infer(node, log_height, log_width, steps_.of_node);
  }

  [[nodiscard]] const AnyInference& inference() const { return inference_; }
  [[nodiscard]] const NodeSteps& steps() const { return steps_; }

  /// The expected difference of a cut.
  [[nodiscard]] int predict(int axis) const {
    return static_cast<int>(
        std::clamp<std::int64_t>(inference_.prediction(axis) >> 8, -kMaxMean, kMaxMean));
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
        coder.branchless_bit(guided_context(kIsAlongX, inference_.guess(kIsAlongX)), axis == kX));
  }

  /// Zero, the sign, then the size less one as an Elias gamma code.
  template <class Coder>
  PYFIC_INLINE int code_index(Coder& coder, int axis, int index) const {
    constexpr int kMaxLength = 14;
    constexpr int kUsualTopBit = -3;
    const auto context = [](int question, int guess) {
      return guided_context(kIndexFamily + question, guess);
    };
    if (!coder.guided_bit(context(0, inference_.index_guess(axis, 0)), index != 0)) return 0;
    const int sign = 1 - 2 * static_cast<int>(coder.branchless_bit(
                                 context(1, inference_.index_guess(axis, 1)), index < 0));
    const int excess = std::abs(index) - 1;
    if (!coder.guided_bit(context(2, inference_.index_guess(axis, 2)), excess > 0)) return sign;
    if (!coder.guided_bit(context(3, inference_.index_guess(axis, 3)), excess > 1)) return 2 * sign;
    // Doubling a threshold about halves the odds of passing it.
    int length = 1;
    while (length < kMaxLength &&
           coder.guided_bit(
               context(4, std::max(inference_.index_guess(axis, 3) - 3 * length, -kMaxGuess)),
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
    while (!rules.has_terms && ring < 4 && guided(coder, kIsFarther + ring, false)) ++ring;
    return static_cast<Source>(static_cast<int>(Source::kCentre) + ring);
  }

  /// Whether a leaf, whose source is known, has terms.
  template <class Coder>
  PYFIC_INLINE bool code_has_terms(Coder& coder, const TreeRules& rules,
                                   const Mapping& mapping) const {
    return rules.has_terms && mapping.source <= Source::kLuma &&
           guided(coder, kHasTerms + static_cast<int>(mapping.source), mapping.has_terms);
  }
  /// A guess at how large they are.
  [[nodiscard]] int terms_guess() const { return inference_.guess(kHasTerms + 2); }

 private:
  /// These name both an output of the network and a family of contexts.
  enum : std::uint8_t {
    kIsCut,
    kIsAlongX,
    kIsMapped,
    kIsLuma,
    kIsFarther,
    kHasTerms = kIsFarther,
    kIndexFamily = 8
  };

  template <class Coder>
  PYFIC_INLINE bool guided(Coder& coder, int question, bool value) const {
    return coder.guided_bit(guided_context(question, inference_.guess(question)), value);
  }

  const NodeSteps& steps_;
  AnyInference inference_;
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
    const int step = steps[shape_of({area_log / 2, (area_log + 1) / 2})].of_node;
    const int error = wanted[index] - prediction;
    const int given = (error + (error < 0 ? -step : step) / 2) / step;
    const std::int64_t change = std::int64_t{code_number(coder, kRootContext, given)} * step;
    wanted[index] = static_cast<int>(std::clamp<std::int64_t>(prediction + change, 0, kMaxMean));
  }
  return wanted;
}

}  // namespace pyfic::codec
