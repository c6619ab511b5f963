#include "coder/steered_plane.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "engine/levels.hpp"
#include "pyfic/code_stream.hpp"

namespace pyfic::coder {

SteeredPlane::SteeredPlane(std::vector<std::uint8_t> samples, int height, int width,
                           const Method& method, int coarseness)
    : samples_(std::move(samples)),
      view_{samples_.data(), height, width, width},
      method_(method),
      coarseness_(coarseness) {}

std::vector<std::uint8_t> SteeredPlane::encode(std::optional<double> lambda,
                                               const Execution& execution) {
  // An opaque alpha, or the chroma of a grey picture, comes back exactly.
  if (std::ranges::count(samples_, samples_[0]) == std::ssize(samples_)) {
    const Map flat{.height = view_.height, .width = view_.width, .offset = 1.0 * samples_[0]};
    return write_code({view_.height, view_.width, {}, ScaleOffset{1, 8}, {flat}, {}});
  }
  const Execution searching = execution.stage(0, 0.95);
  const Execution writing = execution.stage(0.95, 1);
  Method method = method_;
  if (const auto* sizes = std::get_if<Quadtree>(&method.partition); sizes != nullptr && lambda)
    return write_code(split_by_cost(*sizes, *lambda, searching), writing);
  if (lambda) {
    // Other partitions get about the mean area that a quadtree's leaves have on a photograph at
    // this lambda. The formula is a rule of thumb, which no script fits.
    const double area = 3 * coarseness_ * std::sqrt(*lambda * std::sqrt(*lambda));
    if (auto* uniform = std::get_if<Uniform>(&method.partition))
      uniform->size = std::max(static_cast<int>(std::lround(std::sqrt(area))), 1);
    if (auto* merged = std::get_if<Merged>(&method.partition))
      merged->count = static_cast<int>(
          std::ceil(static_cast<double>(samples_.size()) / std::max(4 * area, 16.0)));
  }
  return write_code(fit(view_, method, searching).code, writing);
}

/// Estimates a map's bits: its domain, scale and offset, less about two that the models save.
double SteeredPlane::bits_of_a_map() const {
  const Pool& pool = method_.pool;
  const Levels levels(method_.quantizer);
  const auto places = [&](int side) {
    return static_cast<std::uint64_t>(std::min(side, 2 * pool.radius.value_or(side)) / pool.step +
                                      1);
  };
  const auto bits = [](std::uint64_t count) {
    return static_cast<double>(std::bit_width(count) - 1);
  };
  return std::max(bits(places(view_.height) * places(view_.width) * pool.isometries) +
                      bits(levels.scale_count()) + bits(levels.offset_count()) - 2,
                  2.0);
}

FractalCode SteeredPlane::split_by_cost(const Quadtree& sizes, double lambda,
                                        const Execution& execution) {
  if (!tree_) tree_.emplace(view_, sizes.min_size, sizes.max_size, method_);
  const double price = lambda * bits_of_a_map();
  // Even quarters with no error must pay for three more maps.
  const auto may_pay = [&](const SquareTree::Node& node) { return node.map.error > 3 * price; };
  tree_->grow(may_pay, execution);
  const std::vector<SquareTree::Node>& nodes = tree_->nodes();
  std::vector<double> costs(nodes.size());
  std::vector<bool> splits(nodes.size());
  for (std::size_t index = nodes.size(); index-- > 0;) {
    const SquareTree::Node& node = nodes[index];
    double split = 0;
    for (int i = 0; i < node.quarters; ++i) split += costs[node.first_quarter + i];
    splits[index] = node.quarters > 0 && may_pay(node) && split < node.map.error + price;
    costs[index] = splits[index] ? split : node.map.error + price;
  }
  return {view_.height,
          view_.width,
          method_.pool,
          method_.quantizer,
          tree_->leaves([&](std::size_t node) { return splits[node]; }),
          {}};
}

}  // namespace pyfic::coder
