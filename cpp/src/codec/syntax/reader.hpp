#pragma once

#include "codec/syntax/tree.hpp"

namespace pyfic::codec {

struct RootJob {
  SymbolReader& input;
  const TreeRules& rules;
  Borders& borders;
  Node root;
  Pair origin;
  /// With room for a leaf a pixel.
  Leaf* leaves;
  TermModel& term_model;
  Terms& terms;
  /// Receives the sums of the leaves' terms.
  std::vector<Sample>& details;
};

/// Reads one root's tree, and returns the end of its leaves.
Leaf* read_root(const RootJob& job);

/// Out of line, since maps are few.
Mapping read_map(SymbolReader& input, const TreeRules& rules, const Block& leaf, Source source);

/// Reads the terms of a leaf whose model has been started.
void read_terms(SymbolReader& input, TermModel& model, Terms& terms);

/// How read_root() works. `Observer` is called with each node that the network reads, its place,
/// its model, its cut and its mapping; the tool that trains the tables uses that. All is inlined,
/// to keep the coder in registers.
template <class Observer>
class RootReader {
 public:
  RootReader(const RootJob& job, Observer observe)
      : job_(job),
        shades_(job.rules.shades, {job.origin, job.root.block.log}),
        coder_(job.input),
        leaves_(job.leaves),
        observe_(observe) {}

  PYFIC_INLINE Leaf* read() && {
    // Under the node in hand wait the second halves of its ancestors, above one spare entry.
    std::array<Node, 2 * kMaxLog + 2> stack{};
    stack[1] = job_.root;
    int is_first_half = 0;
    for (Node* node = &stack[1]; node != stack.data();) {
      steps_ = job_.rules.steps.of_shade(shades_.of(node->block));
      const bool is_small = node->block.area_log() <= kMostSmallAreaLog;
      const int axis = is_small ? read_whole(*node) : read_top(node);
      node[-1].path += is_first_half * Node::path_after(axis);
      is_first_half = static_cast<int>(!is_small && axis != kNoCut);
      node += 2 * is_first_half - 1;
    }
    job_.input = coder_;
    return leaves_;
  }

 private:
  /// Returns the axis. A cut leaves the second half in the node's place, and the first after it.
  PYFIC_INLINE int read_top(Node* node) {
    const NodeModel<Inference> model(*node, job_.borders, steps_, job_.rules, infer_);
    const int axis = model.code_axis(coder_, node->block, kNoCut);
    if (axis != kNoCut) {
      const Cut cut = read_cut(model, axis);
      observe_(*node, node->block.moved(job_.origin), model, cut, Mapping{});
      node[1] = node[0];
      Node::split(cut, node[1], node[0]);
      return axis;
    }
    Mapping mapping;
    const Block placed = node->block.moved(job_.origin);
    if (placed.may_be_mapped()) {
      const Source source = model.code_source(coder_, job_.rules, placed, Source::kFlat);
      if (source != Source::kFlat) {
        job_.input = coder_;
        mapping = read_map(job_.input, job_.rules, placed, source);
        coder_ = job_.input;
      }
      mapping.has_terms = model.code_has_terms(coder_, job_.rules, mapping);
    }
    if (mapping.has_terms) {
      TermModel& terms = job_.term_model;
      terms.start(*node, job_.borders, job_.rules.steps, shades_.of(node->block),
                  model.terms_guess());
      job_.input = coder_;
      read_terms(job_.input, terms, job_.terms);
      coder_ = job_.input;
      terms.finish(*node, job_.borders, job_.details);
    } else {
      job_.borders.add(node->block, mark_of(*node, mapping));
    }
    observe_(*node, placed, model, Cut{kNoCut, 0, 0}, mapping);
    *leaves_++ = Leaf(placed, node->mean, mapping);
    return kNoCut;
  }

  /// Reads a small node and all under it; returns its axis.
  PYFIC_INLINE int read_whole(const Node& whole) {
    const SmallNode node = SmallNode::of(whole, job_.borders);
    const auto [y, x] = whole.block.moved(job_.origin).corner;
    const auto [log_height, log_width] = whole.block.log;
    if (log_height == 1 && log_width == 1) return read_small<1, 1>(node, y, x);
    if (log_height == 2) return read_small<2, 0>(node, y, x);
    if (log_width == 2) return read_small<0, 2>(node, y, x);
    // Only a root comes here with fewer than four pixels.
    if (log_height == 1) return read_small<1, 0>(node, y, x);
    return log_width == 1 ? read_small<0, 1>(node, y, x) : read_small<0, 0>(node, y, x);
  }

  /// With the shape known, most of the work folds away.
  template <int LogHeight, int LogWidth>
  PYFIC_INLINE int read_small(const SmallNode& node, int y, int x) {
    const Block placed{{y, x}, {LogHeight, LogWidth}};
    if constexpr (LogHeight + LogWidth > 0) {
      const NodeModel<SmallInference> model(node, LogHeight, LogWidth, steps_);
      const int axis = model.code_axis(coder_, placed, kNoCut);
      if constexpr (LogHeight > 0)
        if (axis == kY)
          return read_halves<kY, LogHeight - 1, LogWidth>(node, y, x, read_cut(model, kY));
      if constexpr (LogWidth > 0)
        if (axis == kX)
          return read_halves<kX, LogHeight, LogWidth - 1>(node, y, x, read_cut(model, kX));
    }
    node.borders.add<1 << LogHeight, 1 << LogWidth>(
        1 << LogHeight, 1 << LogWidth, mark_of(node.mean, placed.log, 0, node.magnitude));
    *leaves_++ = Leaf(placed, node.mean, {});
    return kNoCut;
  }

  /// Node::split() for a small node; the logs are the halves'.
  template <int Axis, int LogHeight, int LogWidth>
  PYFIC_INLINE int read_halves(const SmallNode& node, int y, int x, const Cut& cut) {
    constexpr int kDown = Axis == kY ? 1 << LogHeight : 0;
    constexpr int kRight = Axis == kX ? 1 << LogWidth : 0;
    const int later = cut.second_mean(node.mean);
    const int first_axis = read_small<LogHeight, LogWidth>(
        {node.borders, cut.first_mean(node.mean), Axis == kY ? later : node.beyond_y,
         Axis == kX ? later : node.beyond_x, cut.magnitude(), cut.path()},
        y, x);
    read_small<LogHeight, LogWidth>(
        {node.borders.moved(kDown, kRight), later, node.beyond_y, node.beyond_x, cut.magnitude(),
         cut.path() + Node::path_after(first_axis)},
        y + kDown, x + kRight);
    return Axis;
  }

  template <class Model>
  PYFIC_INLINE Cut read_cut(const Model& model, int axis) {
    return model.cut(axis, model.predict(axis), model.code_index(coder_, axis, 0));
  }

  const RootJob job_;
  const RootShades shades_;
  /// Those of the node in hand; a small node lies in one cell.
  const NodeSteps* steps_ = nullptr;
  SymbolReader coder_;
  Leaf* leaves_;
  Observer observe_;
  InferKernel infer_ = PYFIC_DISPATCH(infer);
};

using ReadRoot = std::function<Leaf*(const RootJob&)>;

/// Reads a plane's root means and trees. The leaves are in the order of the stream.
std::vector<Leaf> read_trees(SymbolReader& input, const TreeRules& rules, const ReadRoot& read_one);

}  // namespace pyfic::codec
