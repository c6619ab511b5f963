#include "coder/quadtree/bidder.hpp"

#include "base/isometry.hpp"
#include "engine/block_sums.hpp"

namespace pyfic::coder {

Draft::Draft(GrayView its_target, GrayView its_source, const Setting& setting)
    : target(its_target),
      source(its_source),
      domains(
          target, source, setting.pool,
          {std::min(setting.root_side, target.height), std::min(setting.root_side, target.width)}),
      windows(source, setting.pool.step) {}

void Bidder::begin(Square& square, int round) {
  square_ = &square;
  turned_ = 0;
  rival_cost_ = kEndless;
  const std::int64_t area = shape_of(square.box).area();
  const GrayView pixels = crop(market_.draft.target, square.box);
  Moments moments;
  with_constant<2, 4, 8>(pixels.width, [&](auto width) {
    for (int y = 0; y < pixels.height; ++y) {
      for (const int pixel : std::span(pixels.row(y), width)) moments.add(pixel);
    }
  });
  const double mean = static_cast<double>(moments.sum) / static_cast<double>(area);
  level_ = static_cast<int>(mean);
  sum_ = moments.sum - level_ * area;
  const std::optional<Candidate> rival = std::exchange(square.rival, std::nullopt);
  if (std::exchange(square.round, round) != round) {
    square.mean = static_cast<float>(mean);
    square.variation = static_cast<float>(spread(area, moments) / static_cast<double>(area));
    const Offer last = std::exchange(square.best, {});
    last.exists() ? offer(last.domain) : offer_centred();
  }
  if (rival) offer(*rival);
}

CentredRange Bidder::range_under(int isometry) {
  const Rect& box = square_->box;
  const Shape shape = shape_of(box).turned(isometry);
  std::vector<std::int16_t>& pixels = pixels_[isometry];
  if ((turned_ >> isometry & 1) == 0) {
    turned_ |= 1U << isometry;
    const int pitch = shape.width + shape.width % 2;
    pixels.resize(std::max<std::size_t>(pixels.size(),
                                        Shape{shape.height, pitch}.area() + DomainPool::kSlack));
    const View<std::int16_t> block{pixels.data(), shape.height, shape.width, pitch};
    const Turned turned(block, isometry);
    const GrayView from = crop(market_.draft.target, box);
    with_constant<2, 4, 8>(box.width, [from, turned, level = level_](auto width) {
      for (int y = 0; y < from.height; ++y) {
        for (int x = 0; x < width; ++x)
          turned(y, x) = static_cast<std::int16_t>(from(y, x) - level);
      }
    });
    for (int y = 0; y < shape.height && pitch > shape.width; ++y) block(y, shape.width) = 0;
  }
  return {pixels.data(), shape, static_cast<float>(sum_), square_->variation};
}

/// Sets the offer's scale, and adds its cost less its gain.
void Bidder::choose_scale(Offer& offer, const Odds& odds) const {
  const Levels& levels = market_.levels;
  const float wanted = offer.variation > 0 ? offer.covariance / offer.variation : 0;
  const int nearest =
      levels.scale_index(std::clamp(wanted, -square_->most_scale, square_->most_scale));
  // A cheaper level may beat the nearest, above all where the domain is almost flat.
  constexpr int kNeighbours = 1;
  const int last = std::min(nearest + kNeighbours, levels.scale_count() - 1);
  float least = kEndless;
  for (int index = std::max(nearest - kNeighbours, 0); index <= last; ++index) {
    const auto scale = static_cast<float>(levels.scale(index));
    const float cost = market_.lambda * odds.bits(index) - offer.gain(scale);
    if (cost >= least || std::abs(scale) > square_->most_scale) continue;
    least = cost;
    offer.scale_index = index;
  }
  offer.cost += least;
}

void Bidder::offer(const Candidate& domain) {
  Offer& best = square_->best;
  if (best.exists() && domain == best.domain) return;
  static const auto block_sums = PYFIC_DISPATCH(block_sums);
  const DomainPool& domains = market_.draft.domains;
  const CentredRange range = range_under(domain.isometry);
  const auto [height, width] = range.shape;
  const std::int16_t* block = domains.block(domain.y, domain.x);
  BlockSums sums{};
  if (width % 2 == 0) {
    sums = block_sums(block, domains.stride(), range.pixels, nullptr, height, width);
  } else {
    for (std::ptrdiff_t y = 0; y < height; ++y) {
      const BlockSums row = block_sums(block + y * domains.stride(), 0,
                                       range.pixels + y * (width + 1), nullptr, 1, width);
      sums = {sums.sum + row.sum, sums.squares + row.squares, sums.product + row.product};
    }
  }
  const std::int64_t area = range.shape.area();
  const double unit = 0.25 / static_cast<double>(area);
  const stream::DomainAxes axes(market_.setting.pool, market_.setting.shape, square_->box,
                                domain.isometry);
  Offer offer{domain,
              static_cast<float>(static_cast<double>(sums.sum) * unit),
              static_cast<float>(spread(area, {sums.sum, sums.squares}) * unit / 4),
              static_cast<float>(centred_product(area, sums.product, sum_, sums.sum) * unit),
              {axes.down.count, axes.down.guess, axes.down.index(domain.y)},
              {axes.across.count, axes.across.guess, axes.across.index(domain.x)}};
  const Prices& prices = market_.prices;
  const int size = stream::size_class(range.shape);
  offer.cost = square_->variation + market_.lambda * offer.address_bits(prices, size);
  choose_scale(offer, prices.on_levels.scales[size]);
  if (offer.cost < best.cost) std::swap(offer, best);
  if (offer.cost < rival_cost_) {
    rival_cost_ = offer.cost;
    square_->rival = offer.domain;
  }
}

void Bidder::offer_centred() {
  const Setting& setting = market_.setting;
  // A clipped square may have domains only when transposed.
  for (int isometry = 0; isometry < setting.pool.isometries; isometry += 4) {
    const Window window(setting.pool, setting.shape, square_->box, isometry);
    if (window.empty()) continue;
    const stream::DomainAxes axes(setting.pool, setting.shape, square_->box, isometry);
    offer({isometry, std::min(axes.down.position(axes.down.guess), window.down.last),
           std::min(axes.across.position(axes.across.guess), window.across.last)});
    return;
  }
}

void Bidder::scan(int isometry, int side) {
  const float to_beat =
      square_->best.cost - market_.lambda * market_.prices.isometries.bits(isometry);
  if (to_beat <= 0 || !square_->best.exists()) return;
  const std::optional<Candidate> found =
      market_.scan.cheapest(range_under(isometry), square_->box, isometry, side, to_beat);
  if (found) offer(*found);
}

}  // namespace pyfic::coder
