#include "coder/quadtree/growing_tree.hpp"

#include "base/parallel.hpp"

namespace pyfic::coder {

GrowingTree::GrowingTree(const Setting& setting) : setting_(setting) {
  const Tiles roots(frame_of(setting.shape), {setting.root_side, setting.root_side});
  roots_ = roots.size();
  for (std::size_t index = 0; index < roots_; ++index) squares_.push_back({roots[index]});
}

void GrowingTree::add_quarters(int index) {
  const int depth = squares_[index].depth + 1;
  const int side = setting_.root_side >> depth;
  const Tiles quarters(squares_[index].box, {side, side});
  squares_[index].first_quarter = static_cast<int>(squares_.size());
  squares_[index].quarters = static_cast<int>(quarters.size());
  for (std::size_t i = 0; i < quarters.size(); ++i) squares_.push_back({quarters[i], depth});
}

void GrowingTree::grow(const Market& market, NearSides sides, const Execution& execution) {
  constexpr std::size_t kSquaresPerTask = 64;
  const int isometries = sides.turned > 0 ? setting_.pool.isometries : 1;
  std::vector<int> reached(roots_);
  std::iota(reached.begin(), reached.end(), 0);
  for (int depth = 0; !reached.empty(); ++depth) {
    std::vector<int> stale = reached;
    std::erase_if(stale, [&](int index) { return squares_[index].round == round_; });
    const auto weigh = [&](std::size_t i, Bidder& bidder, Worker&) {
      Square& square = squares_[stale[i]];
      bidder.begin(square, round_);
      for (int isometry = 0; isometry < isometries && square.is_promising; ++isometry)
        bidder.scan(isometry, isometry == 0 ? sides.upright : sides.turned);
    };
    parallel_with<Bidder>(stale.size(), kSquaresPerTask,
                          nth_stage(execution, depth, setting_.depths()), weigh, market);

    std::vector<int> next;
    for (const int index : reached) {
      if (!may_split(squares_[index], setting_, market.lambda)) continue;
      if (squares_[index].quarters == 0) add_quarters(index);
      for (int i = 0; i < squares_[index].quarters; ++i)
        next.push_back(squares_[index].first_quarter + i);
    }
    reached = std::move(next);
  }
}

template <class Visit>
void GrowingTree::visit_savings(Square& square, float deficit, float lambda, Hope hope,
                                const Levels& levels, const Visit& visit) {
  // The square's siblings may get better too, so it need not make up all of the deficit.
  constexpr float kOwnShare = 0.6F;
  if (const Offer& offer = square.best; offer.exists()) {
    const auto scale = static_cast<float>(levels.scale(offer.scale_index));
    const float error = square.variation - offer.gain(scale);
    const float hoped =
        square.whole_cost - offer.cost + hope.error_share * error + lambda * hope.bits;
    visit(square, square.least_cost - hoped - kOwnShare * deficit);
  }
  if (!may_split(square, setting_, lambda)) return;
  float split_cost = 0;
  for (const Square& quarter : quarters_of(square)) split_cost += quarter.least_cost;
  deficit += std::max(split_cost - square.least_cost, 0.0F);
  for (Square& quarter : quarters_of(square))
    visit_savings(quarter, deficit, lambda, hope, levels, visit);
}

void GrowingTree::start_round(float lambda) {
  constexpr Hope kNearHope{.error_share = 0.4F, .bits = 7};
  const Levels levels(setting_.quantizer);
  for (Square& root : squares().first(roots_)) {
    visit_savings(root, 0, lambda, kNearHope, levels,
                  [](Square& square, float saving) { square.is_promising = saving > 0; });
  }
  ++round_;
}

std::vector<Prospect> GrowingTree::prospects(float lambda, const Effort& effort) {
  // The named search runs whatever sizes the user's quadtree has.
  const int least = std::min(effort.least_searched, setting_.root_side);
  const int most = std::max(effort.most_searched, setting_.least_side);
  const Hope hope{.error_share = effort.hoped_error, .bits = 17};
  const Levels levels(setting_.quantizer);
  std::vector<Prospect> found;
  for (Square& root : squares().first(roots_)) {
    visit_savings(root, 0, lambda, hope, levels, [&](Square& square, float saving) {
      const int side = setting_.root_side >> square.depth;
      if (saving > 0 && side >= least && side <= most) found.push_back({&square, saving / lambda});
    });
  }
  return found;
}

void GrowingTree::damp(const Map& map) {
  const auto most_scale = static_cast<float>(0.8 * std::abs(map.scale));
  const auto holds_map = [&](const Square& square) { return holds(square.box, map.y, map.x); };
  const int side = setting_.root_side;
  const std::size_t across = (setting_.shape.width - 1) / side + 1;
  std::span<Square> level = squares().subspan(map.y / side * across + map.x / side, 1);
  while (!level.empty()) {
    Square& square = *std::ranges::find_if(level, holds_map);
    // A clipped square may have the box of its only quarter, so the descent goes on.
    if (shape_of(square.box) == shape_of(map)) {
      square.most_scale = std::min(square.most_scale, most_scale);
      square.round = -1;
    }
    level = quarters_of(square);
  }
}

}  // namespace pyfic::coder
