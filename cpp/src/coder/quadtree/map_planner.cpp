#include "coder/quadtree/map_planner.hpp"

#include "base/parallel.hpp"

namespace pyfic::coder {
namespace {

struct OffsetChoice {
  int index;
  /// The bit length of its rank.
  int length;
  float error;
  float cost;
};

/// `wanted` is the best offset, counted in levels, and `weight` the error of missing it by one.
/// `count` is a power of two, so all of a rank's bits but the first are plain.
OffsetChoice choose_offset(float wanted, float weight, int count, int guess, const Odds& odds,
                           float lambda) {
  const auto choice = [&](int index) {
    const int length = stream::bit_length(stream::rank_of(count, guess, index));
    const float miss = static_cast<float>(index) - wanted;
    const float error = weight * miss * miss;
    const float bits = odds.bits(length) + static_cast<float>(std::max(length - 1, 0));
    return OffsetChoice{index, length, error, error + lambda * bits};
  };
  const auto nearest =
      static_cast<int>(std::clamp(wanted + 0.5F, 0.0F, static_cast<float>(count - 1)));
  // All ranks of one length cost the same, so only the last of each shorter length can win.
  std::array<OffsetChoice, 3> choices{choice(nearest)};
  std::size_t best = 0;
  for (std::size_t fewer = 1; fewer < choices.size(); ++fewer) {
    const int half = (1 << choices[0].length) >> (fewer + 1);
    choices[fewer] = choice(std::clamp(nearest, guess - half, guess + std::max(half - 1, 0)));
    best = choices[fewer].cost < choices[best].cost ? fewer : best;
  }
  return choices[best];
}

}  // namespace

/// A square as one range.
struct Planner::Leaf {
  /// Completes a leaf whose other symbols take `bits`.
  void finish(const Square& square, float lambda, float bits) {
    const float rest = std::max(square.variation - square.best.gain(scale), 0.0F);
    error = rest + offset.error;
    cost = rest + offset.cost + lambda * bits;
  }

  bool is_on_grid = false;
  int scale_index = 0;
  float scale = 0;
  int contrast = 0;
  OffsetChoice offset{};
  /// The level that its neighbours see.
  int level = 0;
  float error = 0;
  float cost = kEndless;
};

struct Planner::Pass {
  std::span<Square> squares;
  Prices& prices;
  float lambda;
  /// By the row of cells that they start in. Those of one row are met in raster order.
  std::vector<std::vector<const Square*>> leaves;
  Plan plan = {};
};

Planner::Planner(const Setting& setting, GrayView picture)
    : setting_(setting), levels_(setting.quantizer) {
  const int side = setting.least_side;
  const std::size_t across = (picture.width - 1) / side + 1;
  for (int y = 0; y < picture.height; ++y) rows_.push_back(y / side * across);
  for (int x = 0; x < picture.width; ++x) columns_.push_back(x / side);
  for (int y = 0; y < picture.height; y += side) {
    for (int x = 0; x < picture.width; x += side)
      cells_.push_back({static_cast<std::uint16_t>(levels_.offset_index(0, picture(y, x))), 0});
  }
}

void Planner::paint(const Square& square, int level) {
  const Rect& box = square.box;
  const Cell cell{static_cast<std::uint16_t>(level), static_cast<std::uint8_t>(square.depth)};
  const int first = columns_[box.x];
  const int count = columns_[box.x + box.width - 1] - first + 1;
  for (int y = box.y; y < box.y + box.height; y += setting_.least_side)
    std::fill_n(&cells_[rows_[y] + first], count, cell);
}

Odds& Planner::split_odds(const Pass& pass, const Square& square) const {
  const Rect& box = square.box;
  const int finer = (box.y > 0 && cell_at(box.y - 1, box.x).depth > square.depth ? 1 : 0) +
                    (box.x > 0 && cell_at(box.y, box.x - 1).depth > square.depth ? 1 : 0);
  return pass.prices.splits[square.depth][finer];
}

Planner::Leaf Planner::leaf_on_levels(const Pass& pass, const Square& square,
                                      const stream::Prediction& guess) const {
  // ScaleMean has no scale 0, so the stream stores a flat map as two doubles.
  constexpr float kBitsOfDoubles = 128;
  const Prices& prices = pass.prices;
  const Offer& offer = square.best;
  Leaf leaf{.scale_index = offer.exists() ? offer.scale_index : levels_.scale_index(0),
            .contrast = guess.contrast};
  const int size = stream::size_class(shape_of(square.box));
  float bits = prices.is_on_grid.bits(0) + prices.on_levels.scales[size].bits(leaf.scale_index);
  if (offer.exists()) {
    leaf.scale = static_cast<float>(levels_.scale(leaf.scale_index));
    bits += offer.address_bits(prices, size);
  } else if (levels_.removes_mean()) {
    bits += kBitsOfDoubles;
  }
  const float wanted = square.mean - (levels_.removes_mean() ? 0 : leaf.scale * offer.domain_mean);
  const auto least = static_cast<float>(levels_.offset(leaf.scale, 0));
  const auto step = static_cast<float>(levels_.offset(leaf.scale, 1)) - least;
  const auto area = static_cast<float>(shape_of(square.box).area());
  leaf.offset = choose_offset((wanted - least) / step, area * step * step, levels_.offset_count(),
                              guess.level, prices.on_levels.offsets[guess.contrast], pass.lambda);
  leaf.level = leaf.offset.index;
  leaf.finish(square, pass.lambda, bits);
  return leaf;
}

/// The codec's grid has what the quantizer lacks: the scale 0, which needs no domain, and means in
/// whole grey levels, which suit large squares.
Planner::Leaf Planner::leaf_on_grid(const Pass& pass, const Square& square,
                                    const stream::Prediction& guess) const {
  constexpr int kFlat = stream::kGridScales / 2;
  const Prices& prices = pass.prices;
  const Offer& offer = square.best;
  const int size = stream::size_class(shape_of(square.box));
  const Odds& scales = prices.on_grid.scales[size];
  Leaf leaf{.is_on_grid = true, .scale_index = kFlat, .contrast = guess.contrast};
  float bits = scales.bits(kFlat);
  if (offer.exists()) {
    const auto scale = static_cast<float>(levels_.scale(offer.scale_index));
    const int index = kFlat + static_cast<int>(4 * scale);
    const float mapped_bits = scales.bits(index) + offer.address_bits(prices, size);
    if (pass.lambda * (mapped_bits - bits) < offer.gain(scale)) {
      leaf.scale_index = index;
      leaf.scale = scale;
      bits = mapped_bits;
    }
  }
  leaf.offset = choose_offset(square.mean, static_cast<float>(shape_of(square.box).area()),
                              stream::kGridWholes, stream::whole_of(levels_, guess.level),
                              prices.on_grid.offsets[guess.contrast], pass.lambda);
  leaf.level = stream::level_of(levels_, leaf.offset.index);
  leaf.finish(square, pass.lambda, bits + prices.is_on_grid.bits(1));
  return leaf;
}

Planner::Leaf Planner::choose_leaf(const Pass& pass, const Square& square) const {
  const stream::Prediction guess =
      stream::predict_offset(levels_, square.box, square.box.x, setting_.shape.width,
                             [&](int y, int x) -> int { return cell_at(y, x).level; });
  const Leaf plain = leaf_on_levels(pass, square, guess);
  if (!setting_.may_use_grid) return plain;
  // Even with an exact mean, the grid may cost more.
  const float rest = std::min(plain.error - plain.offset.error, square.variation);
  const float least = std::max(rest, std::min(square.best.cost, square.variation));
  constexpr float kLeastOffsetBits = 2;
  if (plain.cost < least + pass.lambda * (pass.prices.is_on_grid.bits(1) + kLeastOffsetBits))
    return plain;
  const Leaf fine = leaf_on_grid(pass, square, guess);
  return fine.cost < plain.cost ? fine : plain;
}

/// Decides a square's splits depth first, so that most of its neighbours are as they will be.
float Planner::prune(const Pass& pass, Square& square) {
  const Leaf leaf = choose_leaf(pass, square);
  const Odds& odds = split_odds(pass, square);
  square.whole_cost = leaf.cost + pass.lambda * odds.bits(0);
  float split_cost = kEndless;
  if (may_split(square, setting_, pass.lambda)) {
    split_cost = pass.lambda * odds.bits(1);
    for (Square& quarter : pass.squares.subspan(square.first_quarter, square.quarters))
      split_cost += prune(pass, quarter);
  }
  square.splits = split_cost < square.whole_cost;
  if (!square.splits) paint(square, leaf.level);
  return square.least_cost = std::min(square.whole_cost, split_cost);
}

void Planner::collect(Pass& pass, const Square& square) {
  Odds& odds = split_odds(pass, square);
  odds.count(square.splits ? 1 : 0);
  pass.plan.bits += odds.bits(square.splits ? 1 : 0);
  if (!square.splits) return pass.leaves[square.box.y / setting_.least_side].push_back(&square);
  for (const Square& quarter : pass.squares.subspan(square.first_quarter, square.quarters))
    collect(pass, quarter);
}

/// Gives a leaf its map, once those before it in the stream have theirs.
void Planner::settle(Pass& pass, const Square& square) {
  const Leaf leaf = choose_leaf(pass, square);
  paint(square, leaf.level);
  pass.plan.error += leaf.error;
  pass.plan.bits += (leaf.cost - leaf.error) / pass.lambda;

  Prices& prices = pass.prices;
  const Offer& offer = square.best;
  const int size = stream::size_class(shape_of(square.box));
  CoefficientPrices& kind = leaf.is_on_grid ? prices.on_grid : prices.on_levels;
  prices.is_on_grid.count(leaf.is_on_grid ? 1 : 0);
  kind.scales[size].count(leaf.scale_index);
  kind.offsets[leaf.contrast].count(leaf.offset.length);

  std::vector<Map>& maps = pass.plan.maps;
  Map map{square.box.y, square.box.x, square.box.height, square.box.width};
  map.scale = leaf.is_on_grid || !offer.exists() ? leaf.scale : levels_.scale(leaf.scale_index);
  map.offset = leaf.is_on_grid ? leaf.offset.index : levels_.offset(map.scale, leaf.offset.index);
  if (map.scale != 0) {
    map.domain_y = offer.domain.y;
    map.domain_x = offer.domain.x;
    map.isometry = offer.domain.isometry;
    prices.isometries.count(offer.domain.isometry);
    prices.rows[size].count(offer.row.length);
    prices.columns[stream::column_class(offer.row.length)].count(offer.column.length);
  } else if (!maps.empty()) {
    // Any domain will do, and repeating the last is all but free.
    map.domain_y = maps.back().domain_y;
    map.domain_x = maps.back().domain_x;
    map.isometry = maps.back().isometry;
  }
  maps.push_back(map);
}

Plan Planner::plan(std::span<Square> squares, std::size_t roots, Prices& prices, float lambda,
                   const Execution& execution) {
  const std::size_t rows = (setting_.shape.height - 1) / setting_.least_side + 1;
  Pass pass{squares, prices, lambda, std::vector<std::vector<const Square*>>(rows)};
  const Execution pruning = execution.stage(0, 0.6);
  Ticker pruned(pruning, static_cast<std::int64_t>(roots));
  for (Square& root : squares.first(roots)) {
    pruned.tick();
    prune(pass, root);
    collect(pass, root);
  }
  std::size_t count = 0;
  for (const auto& row : pass.leaves) count += row.size();
  pass.plan.maps.reserve(count);
  const Execution settling = execution.stage(0.6, 1);
  Ticker settled(settling, static_cast<std::int64_t>(count));
  for (const auto& row : pass.leaves) {
    for (const Square* leaf : row) {
      settled.tick();
      settle(pass, *leaf);
    }
  }
  return std::move(pass.plan);
}

}  // namespace pyfic::coder
