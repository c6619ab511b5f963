#pragma once

#include <functional>
#include <vector>

#include "codec/syntax/root_reader.hpp"

namespace pyfic::codec {

using ReadRoot = std::function<Leaf*(const RootJob&)>;

/// Reads a plane's root means and trees. The leaves are in the order of the stream.
std::vector<Leaf> read_trees(SymbolReader& input, const TreeRules& rules, const ReadRoot& read_one);

}  // namespace pyfic::codec
