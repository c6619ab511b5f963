#include "coder/quadtree/near_domains.hpp"

namespace pyfic::coder {

NearPlanes::NearPlanes(GrayView source, int step)
    : pitch_(2 - step % 2), stride_(source.width / pitch_ + 2) {
  const int tap = 2 / pitch_;
  const int rows = source.height / pitch_ + pitch_ - 2;
  const int columns = source.width / pitch_ + pitch_ - 2;
  const std::size_t size = (rows + tap + kNearRowsAtOnce) * stride_ + kMostNearSide;
  pairs_.resize(size);
  sums_.resize(size);
  squares_.resize(size);
  std::vector<std::int32_t> samples(columns + tap);
  std::vector<std::uint32_t> sums(stride_);
  std::vector<std::uint32_t> squares(stride_);
  for (std::ptrdiff_t y = 0; y < rows; ++y) {
    const std::uint8_t* upper = source.row(static_cast<int>(y) * pitch_);
    const std::uint8_t* lower = upper + source.stride;
    for (int x = 0, from = 0; x < columns; ++x, from += pitch_)
      samples[x] = upper[from] + upper[from + 1] + lower[from] + lower[from + 1] - 510;
    for (int x = 0; x < columns; ++x) {
      pairs_[y * stride_ + x] = static_cast<std::uint16_t>(samples[x]) |
                                static_cast<std::uint32_t>(samples[x + tap]) << 16;
      sums[x + tap] = sums[x] + samples[x];
      squares[x + tap] = squares[x] + samples[x] * samples[x];
    }
    for (std::ptrdiff_t x = 0; x < stride_; ++x) {
      sums_[(y + tap) * stride_ + x] = sums_[y * stride_ + x] + sums[x];
      squares_[(y + tap) * stride_ + x] = squares_[y * stride_ + x] + squares[x];
    }
  }
}

void NearPlanes::aim(NearWindow& window, int y, int x) const {
  const std::ptrdiff_t corner = (y >> (pitch_ - 1)) * stride_ + (x >> (pitch_ - 1));
  window.pairs = &pairs_[corner];
  window.sums = &sums_[corner];
  window.squares = &squares_[corner];
  window.stride = stride_;
  window.tap = 2 / pitch_;
}

NearScan::NearScan(const NearPlanes& planes, const Setting& setting, const Prices& prices,
                   float lambda)
    : planes_(planes), setting_(setting) {
  const int step = setting.pool.step;
  for (int index = 0; index < 2 * kReach; ++index) {
    const int pixels = (index - kReach) * planes.pitch();
    const Distance distance(4 * kReach, 2 * kReach, 2 * kReach + pixels / step);
    const auto cost = [&](const Odds& lengths) {
      return pixels % step == 0 ? lambda * distance.bits(lengths) : kEndless;
    };
    for (int size = 0; size < stream::kSizeClasses; ++size)
      row_costs_[size][index] = cost(prices.rows[size]);
    for (int kind = 0; kind < stream::kColumnClasses; ++kind)
      column_costs_[kind][index] = cost(prices.columns[kind]);
    column_classes_[index] = static_cast<std::uint8_t>(stream::column_class(distance.length));
  }
  // A sample of a fine quantizer's scales is enough to rank the domains.
  const Levels levels(setting.quantizer);
  constexpr int kMostScales = 8;
  const int skip = std::max(levels.scale_count() / kMostScales, 1);
  for (int level = levels.scale_count() - 1; level >= 0; level -= skip) {
    scales_.push_back(static_cast<float>(levels.scale(level)));
    for (int size = 0; size < stream::kSizeClasses; ++size)
      scale_costs_[size].push_back(lambda * prices.on_levels.scales[size].bits(level));
  }
}

std::optional<Candidate> NearScan::cheapest(const CentredRange& range, const Rect& box,
                                            int isometry, int side, float to_beat) const {
  const int size = stream::size_class(range.shape);
  const auto rim_cost = [&](int half) {
    return row_costs_[size][kReach - half] + column_costs_[0][kReach];
  };
  // A domain whose address takes most of the cost would have to leave next to no error.
  const float budget = 0.7F * to_beat;
  while (side > 2 && rim_cost(side / 2) > budget && rim_cost(side / 2) < kEndless) side /= 2;

  Pool unwrapped = setting_.pool;
  unwrapped.wrap = false;
  const Window inside(unwrapped, setting_.shape, box, isometry);
  if (inside.empty() || range.shape.area() > kMostNearPixels) return std::nullopt;
  const stream::DomainAxes axes(setting_.pool, setting_.shape, box, isometry);
  const int pitch = planes_.pitch();
  struct Span {
    int first;
    int count;
    /// Where the costs of the first lie.
    int index;
  };
  const auto span_of = [&](const Positions& places, const stream::DomainAxis& axis) {
    const int centred = axis.position(axis.guess);
    const int middle = std::clamp(centred, places.first, places.last);
    const int first = std::max(middle - side / 2 * pitch, places.first);
    const int last = std::min(middle + (side / 2 - 1) * pitch, places.last);
    return Span{first, ((last - first) >> (pitch - 1)) + 1,
                kReach + ((first - centred) >> (pitch - 1))};
  };
  const Span down = span_of(inside.down, axes.down);
  const Span across = span_of(inside.across, axes.across);
  if (std::min(down.index, across.index) < 0) return std::nullopt;

  const float* column_costs[kMostNearSide];
  for (int row = 0; row < down.count; ++row)
    column_costs[row] = &column_costs_[column_classes_[down.index + row]][across.index];
  NearWindow window{};
  planes_.aim(window, down.first, across.first);
  window.rows = down.count;
  window.columns = across.count;
  window.range = range.pixels;
  window.height = range.shape.height;
  window.width = range.shape.width;
  window.range_sum = range.sum;
  window.row_costs = &row_costs_[size][down.index];
  window.column_costs = column_costs;
  window.scales = scales_.data();
  window.scale_costs = scale_costs_[size].data();
  window.scale_count = static_cast<int>(scales_.size());
  window.least_scale_cost = std::ranges::min(scale_costs_[size]);
  window.bound = to_beat - range.variation;
  static const auto scan = PYFIC_DISPATCH(cheapest_in_window);
  const int place = scan(window);
  if (place < 0) return std::nullopt;
  return Candidate{isometry, down.first + place / kMostNearSide * pitch,
                   across.first + place % kMostNearSide * pitch};
}

}  // namespace pyfic::coder
