#pragma once

#include <array>
#include <memory>
#include <vector>

#include "codec/tree/syntax.hpp"

namespace pyfic::codec {

/// Reads a plane's trees. `observe` is called with each node, its model, its root's corner, its cut
/// and its source; the tool that trains the network uses that.
template <class Observer>
std::vector<Leaf> read_trees(SymbolReader& input, const TreeRules& rules, Observer observe) {
  const RootGrid grid(rules.size);
  const auto means = code_root_means(input, grid, rules.steps, std::vector<int>(grid.count()));
  RootBorders between(grid, means, rules.is_chroma);
  const auto borders = std::make_unique<Borders>();
  const Judge judge = PYFIC_DISPATCH(judge);
  std::vector<Leaf> leaves;
  leaves.reserve(static_cast<std::size_t>(rules.size[kY]) * rules.size[kX] / 8);

  // A copy whose address no call sees can stay in registers.
  SymbolReader coder = input;
  // Under the node in hand wait the second halves of its ancestors, above one spare entry.
  std::array<Node, 2 * kMaxLog + 2> stack{};
  for (int index = 0; index < grid.count(); ++index) {
    const Pair origin = grid[index].corner;
    stack[1] = between.enter(index, *borders);
    int is_first_half = 0;
    for (Node* node = &stack[1]; node != stack.data();) {
      Mapping mapping;
      if (node->block.area_log() > 0) {
        const NodeModel model(*node, *borders, rules, judge);
        if (const int axis = model.code_axis(coder, node->block, kNoCut); axis != kNoCut) {
          const Cut cut = model.cut(axis, model.predict(axis), model.code_index(coder, axis, 0));
          observe(*node, model, origin, cut, Source::kFlat);
          node[-1].path += is_first_half * Node::path_after(axis);
          node[1] = node[0];
          Node::split(cut, node[1], node[0]);
          ++node;
          is_first_half = 1;
          continue;
        }
        if (node->block.may_be_mapped()) {
          const Block placed = node->block.moved(origin);
          mapping.source = model.code_source(coder, rules, placed, Source::kFlat);
          if (mapping.source != Source::kFlat) {
            input = coder;
            mapping = code_map(input, rules, placed, mapping);
            coder = input;
          }
        }
        observe(*node, model, origin, Cut{kNoCut, 0, 0}, mapping.source);
      }
      borders->add(node->block, mark_of(*node, mapping.source != Source::kFlat));
      leaves.emplace_back(node->block.moved(origin), node->mean, mapping);
      --node;
      node->path += is_first_half * Node::path_after(kNoCut);
      is_first_half = 0;
    }
    between.leave(index, *borders);
  }
  input = coder;
  return leaves;
}

}  // namespace pyfic::codec
