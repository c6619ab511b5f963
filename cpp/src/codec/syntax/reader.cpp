#include "codec/syntax/reader.hpp"

#include <memory>

namespace pyfic::codec {

PYFIC_FLATTEN Leaf* read_root(const RootJob& job) {
  return RootReader(job, [](const auto&...) {}).read();
}

Mapping read_map(SymbolReader& input, const TreeRules& rules, const Block& leaf, Source source) {
  return code_map(input, rules, leaf, {source});
}

std::vector<Leaf> read_trees(SymbolReader& input, const TreeRules& rules,
                             const ReadRoot& read_one) {
  const RootGrid grid(rules.size);
  const auto means = code_root_means(input, grid, rules, std::vector<int>(grid.count()));
  RootBorders between(grid, means, rules.is_chroma);
  const auto borders = std::make_unique<Borders>();
  std::vector<Leaf> of_root(std::size_t{1} << grid[0].area_log());
  std::vector<Leaf> leaves;
  leaves.reserve(static_cast<std::size_t>(rules.size[kY]) * rules.size[kX] / 6);
  for (int index = 0; index < grid.count(); ++index) {
    Leaf* end = read_one({input, rules, *borders, between.enter(index, *borders),
                          grid[index].corner, of_root.data()});
    leaves.insert(leaves.end(), of_root.data(), end);
    between.leave(index, *borders);
  }
  return leaves;
}

}  // namespace pyfic::codec
