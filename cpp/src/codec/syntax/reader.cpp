#include "codec/syntax/reader.hpp"

namespace pyfic::codec {

PYFIC_FLATTEN Leaf* read_root(const RootJob& job) {
  return RootReader(job, [](const auto&...) {}).read();
}

PYFIC_NOINLINE Mapping read_map(SymbolReader& input, const TreeRules& rules, const Block& leaf,
                                Source source) {
  Mapping mapping{source};
  Pair shift{};
  if (source == Source::kPool) {
    for (const int axis : {kY, kX})
      mapping.domain[axis] =
          static_cast<std::int16_t>(input.uniform(leaf.last_domain(axis, rules.size) + 1, 0));
    mapping.isometry = static_cast<std::uint8_t>(input.uniform(leaf.isometries(), 0));
  } else if (source > Source::kCentre) {
    // A ring is four arms that turn about the ring inside it, like a pinwheel.
    const int outer = (1 << (static_cast<int>(source) - static_cast<int>(Source::kCentre))) - 1;
    const int inner = outer / 2;
    int turns = input.uniform(4, 0);
    shift[kY] = inner + 1 + input.uniform(outer - inner, 0);
    shift[kX] = input.uniform(outer + inner + 1, 0) - inner;
    for (; turns > 0; --turns) shift = {-shift[kX], shift[kY]};
  }
  if (source != Source::kPool && source != Source::kLuma) {
    for (const int axis : {kY, kX}) {
      mapping.domain[axis] =
          static_cast<std::int16_t>(std::clamp(leaf.centred_domain(axis, rules.size) + shift[axis],
                                               0, leaf.last_domain(axis, rules.size)));
    }
  }
  mapping.scale = code_scale(input, source, 0);
  return mapping;
}

PYFIC_FLATTEN void read_terms(SymbolReader& input, TermModel& model, Terms& terms) {
  // A local copy, whose state can stay in registers.
  SymbolReader coder = input;
  code_terms(coder, model, terms);
  input = coder;
}

std::vector<Leaf> read_trees(SymbolReader& input, const TreeRules& rules,
                             const ReadRoot& read_one) {
  const RootGrid grid(rules.size);
  const auto means = code_root_means(input, grid, rules, std::vector<int>(grid.count()));
  RootBorders between(grid, means, rules.is_chroma);
  const auto borders = std::make_unique<Borders>();
  const auto model = std::make_unique<TermModel>();
  const auto terms = std::make_unique<Terms>();
  std::vector<Sample> details;
  std::vector<Leaf> of_root(std::size_t{1} << grid[0].area_log());
  std::vector<Leaf> leaves;
  leaves.reserve(static_cast<std::size_t>(rules.size[kY]) * rules.size[kX] /
                 (rules.has_terms ? 24 : 6));
  for (int index = 0; index < grid.count(); ++index) {
    Leaf* end = read_one({input, rules, *borders, between.enter(index, *borders),
                          grid[index].corner, of_root.data(), *model, *terms, details});
    leaves.insert(leaves.end(), of_root.data(), end);
    details.clear();
    between.leave(index, *borders);
  }
  return leaves;
}

}  // namespace pyfic::codec
