#pragma once

#include <memory>
#include <vector>

#include "codec/tree/syntax.hpp"

namespace pyfic::codec {

/// Reads a plane's trees. `Observer` is called with each node's model, placed block, axis and
/// mapping; the tool that trains the network uses it.
template <class Observer>
class TreeReader {
 public:
  TreeReader(SymbolReader& coder, const TreeRules& rules, Observer observer)
      : coder_(coder), rules_(rules), observer_(observer) {}

  std::vector<Leaf> read() && {
    const RootGrid grid(rules_.size);
    const auto means = code_root_means(coder_, grid, rules_.steps, std::vector<int>(grid.count()));
    RootBorders between(grid, means);
    for (int index = 0; index < grid.count(); ++index) {
      origin_ = grid[index].corner;
      read_node(between.enter(index, *borders_));
      between.leave(index, *borders_);
    }
    return std::move(leaves_);
  }

 private:
  /// Returns the axis that was cut.
  int read_node(const Node& node) {
    const Block placed = node.block.moved(origin_);
    Mapping mapping;
    if (placed.area_log() > 0) {
      const NodeModel model(node, *borders_, rules_, network_);
      const int axis = model.code_axis(coder_, placed, kNoCut);
      if (axis != kNoCut) {
        const Cut cut = model.cut(axis, model.predict(axis), model.code_index(coder_, axis, 0));
        observer_(model, placed, cut, mapping);
        read_node(node.second_half(cut, read_node(node.first_half(cut))));
        return axis;
      }
      if (placed.may_be_mapped()) mapping = model.code_mapping(coder_, rules_, placed, {});
      observer_(model, placed, Cut{kNoCut, 0, 0}, mapping);
    }
    borders_->add(node.block, mark_of(node, mapping.source != Source::kFlat));
    leaves_.push_back(leaf_of(placed, node.mean, mapping));
    return kNoCut;
  }

  SymbolReader& coder_;
  const TreeRules& rules_;
  Observer observer_;
  decltype(&baseline::run_network) network_ = PYFIC_DISPATCH(run_network);
  std::unique_ptr<Borders> borders_ = std::make_unique<Borders>();
  Pair origin_{};
  std::vector<Leaf> leaves_;
};

}  // namespace pyfic::codec
