#include "codec/pictures/tiles/forecast.hpp"

namespace pyfic::codec {

Forecast::Forecast(const Picture& picture, int least_roots) : picture_(picture) {
  const Layout& layout = picture.header.layout;
  const RootGrid grid({layout.height, layout.width});
  const std::int64_t total = std::int64_t{grid.rows()} * grid.columns();
  const auto count = static_cast<int>(std::min<std::int64_t>(total, least_roots + total / 64));
  double sampled = 0;
  for (int i = 0; i < count; ++i) {
    // The golden ratio's multiples spread the sample over the columns of any grid.
    const double within = std::fmod(i * 0.6180339887, 1.0);
    const auto first = total * i / count;
    const auto choices = total * (i + 1) / count - first;
    const Block root = grid[static_cast<int>(
        first + static_cast<std::int64_t>(within * static_cast<double>(choices)))];
    roots_.push_back(picture.load(root.box()));
    shades_.push_back(picture.shades(roots_.back().planes[0]));
    const Emphases own = picture.emphases(roots_.back().planes);
    for (std::size_t plane = 0; plane < own.size(); ++plane)
      emphases_[plane].insert(emphases_[plane].end(), own[plane].begin(), own[plane].end());
    sampled += 1 << root.area_log();
  }
  pixels_per_sample_ = static_cast<double>(layout.height) * layout.width / sampled;
}

double Forecast::cost_at(int octave) {
  if (const auto known = costs_.find(octave); known != costs_.end()) return known->second;
  const double lambda = std::ldexp(1.0, octave);
  double bits = 0;
  for (int index = 0; index < picture_.header.layout.channels; ++index) {
    Tradeoff tradeoff = picture_.tradeoff(index, lambda, shades_[0], emphases_);
    const CutScales scales(tradeoff);
    for (std::size_t root = 0; root < roots_.size(); ++root) {
      const Plane& plane = roots_[root].planes[index];
      const Block whole = RootGrid({plane.height(), plane.width()})[0];
      tradeoff.shades = &shades_[root];
      estimate_.run(plane, whole, tradeoff, scales, tradeoff.emphasis(root));
      bits += estimate_.cost(estimate_.node(whole));
    }
  }
  return costs_[octave] = bits * lambda * pixels_per_sample_;
}

Forecast::Point Forecast::after(int octave) {
  const double lambda = std::ldexp(1.0, octave);
  const double bits = std::max((cost_at(octave + 1) - cost_at(octave)) / lambda, 8.0);
  return {bits / 8, std::max(cost_at(octave) - lambda * bits, 1e-3 * lambda)};
}

Forecast::Point Forecast::at(double lambda) {
  const double position = std::log2(lambda) - 0.5;
  const auto octave = static_cast<int>(std::floor(position));
  const Point low = after(octave);
  const Point high = after(octave + 1);
  const auto between = [&](double from, double to) {
    return from * std::pow(to / from, position - octave);
  };
  return {between(low.bytes, high.bytes), between(low.error, high.error)};
}

}  // namespace pyfic::codec
