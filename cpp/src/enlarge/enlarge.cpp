// A picture grows in steps of at most two, and each step works tile by tile.

#include "pyfic/enlarge.hpp"

#include "base/parallel.hpp"
#include "codec/arguments.hpp"
#include "codec/decoding/alpha_weighting.hpp"
#include "codec/syntax/stream.hpp"
#include "enlarge/detail.hpp"

namespace pyfic::enlarging {
namespace {

/// A tile is its ranges' pool, so its size bounds both the memory and the time for a pixel.
constexpr int kTileSide = 384;
/// What the filters and the overlapping ranges reach.
constexpr int kMargin = 8;
/// Rec. 601's weights, which say where detail shows. Nothing is converted back, so this needs no
/// chromas.
constexpr std::array kLuma = {0.299F, 0.587F, 0.114F};

/// A tile along one axis.
struct TileSpan {
  TileSpan(int index, int length, int target_length) {
    const int count = tiles_along(length);
    const double step = static_cast<double>(length) / target_length;
    const auto boundary = [&](std::int64_t at) {
      return static_cast<int>(at * target_length / count);
    };
    const int target_first = boundary(index);
    const int target_end = boundary(index + 1);
    first = std::max(0, static_cast<int>(target_first * step) - kMargin);
    size = std::min(length, static_cast<int>(target_end * step) + kMargin) - first;
    sampling = {target_first, target_end - target_first, 2 * step, 2 * first};
  }

  static int tiles_along(int length) { return (length + kTileSide - 1) / kTileSide; }

  /// The source's pixel under one of the target's, both counted from the tile's first.
  [[nodiscard]] int under(int at) const {
    return static_cast<int>((sampling.first + at + 0.5) * sampling.pitch / 2) - first;
  }

  int first;
  int size;
  /// The target's pixels in the doubled tile.
  Sampling sampling;
};

template <class Visit>
void for_each_neighbour(const Raster& plane, int y, int x, const Visit& visit) {
  for (int v = std::max(y - 1, 0); v < std::min(y + 2, plane.height); ++v) {
    for (int u = std::max(x - 1, 0); u < std::min(x + 2, plane.width); ++u) visit(v, u);
  }
}

/// Gives clear pixels their visible neighbours' colours, so that hidden ones cause no fringes.
void spread_colours(std::span<Raster> colours, Raster visible) {
  for (int round = 0; round < kMargin; ++round) {
    const Raster before = visible;
    for (int y = 0; y < before.height; ++y) {
      for (int x = 0; x < before.width; ++x) {
        if (before.row(y)[x] > 0) continue;
        float weight = 0;
        for_each_neighbour(before, y, x, [&](int v, int u) { weight += before.row(v)[u]; });
        for (Raster& colour : colours) {
          float total = 0;
          for_each_neighbour(before, y, x,
                             [&](int v, int u) { total += before.row(v)[u] * colour.row(v)[u]; });
          colour.row(y)[x] = weight > 0 ? total / weight : 0;
        }
        visible.row(y)[x] = std::min(weight, 1.0F);
      }
    }
  }
}

Raster sharply_doubled(const Raster& plane, const Execution& execution) {
  Raster large = double_by_likeness(plane, execution);
  polish(plane, large);
  return large;
}

class TileEnlarger {
 public:
  TileEnlarger(const Layout& from, const Layout& to, std::size_t index)
      : from_(from),
        to_(to),
        down_(static_cast<int>(index / TileSpan::tiles_along(from.width)), from.height, to.height),
        across_(static_cast<int>(index % TileSpan::tiles_along(from.width)), from.width, to.width) {
  }

  void run(const void* source, void* target, const Execution& execution) const {
    std::vector<Raster> planes;
    planes.reserve(from_.channels);
    for (int channel = 0; channel < from_.channels; ++channel)
      planes.push_back(read(source, channel));
    const int colours = from_.channels < 3 ? 1 : 3;
    const bool has_alpha = from_.channels > colours;
    if (has_alpha) spread_colours(std::span(planes).first(colours), planes.back());

    // The eye sees fine detail in luma alone, so the colours share it.
    Raster luma(down_.size, across_.size);
    for (int channel = 0; channel < colours; ++channel)
      luma.add(planes[channel], colours == 1 ? 1 : kLuma[channel]);
    const Raster large_luma = sharply_doubled(luma, execution.stage(0, has_alpha ? 0.8 : 1));
    for (int channel = 0; channel < colours; ++channel) {
      Raster large = large_luma;
      planes[channel].add(luma, -1);
      if (colours > 1) large.add(doubled(planes[channel]), 1);
      write(sampled(large), target, channel);
    }
    if (!has_alpha) return;
    Raster alpha = sampled(sharply_doubled(planes.back(), execution.stage(0.8, 1)));
    keep_within_neighbours(alpha, planes.back());
    write(alpha, target, colours);
    weigh_colours(source, target);
  }

 private:
  [[nodiscard]] Raster sampled(const Raster& large) const {
    return resized(large, down_.sampling, across_.sampling);
  }

  void weigh_colours(const void* source, void* target) const {
    const auto in_source = [](const Sampling& sampling) {
      return Sampling{sampling.first, sampling.count, sampling.pitch / 2};
    };
    const std::ptrdiff_t corner = place(to_, down_.sampling.first, across_.sampling.first, 0);
    codec::weigh_by_alpha(source, from_,
                          {.samples = static_cast<std::uint8_t*>(target) + corner * (to_.depth / 8),
                           .row_pixels = static_cast<std::size_t>(to_.width),
                           .down = in_source(down_.sampling),
                           .across = in_source(across_.sampling),
                           .keeps_alpha = true});
  }

  /// Ringing in alpha would make clear parts hazy, and opaque ones leak.
  void keep_within_neighbours(Raster& large, const Raster& small) const {
    for (int y = 0; y < large.height; ++y) {
      for (int x = 0; x < large.width; ++x) {
        float least = std::numeric_limits<float>::max();
        float most = 0;
        for_each_neighbour(small, down_.under(y), across_.under(x), [&](int v, int u) {
          least = std::min(least, small.row(v)[u]);
          most = std::max(most, small.row(v)[u]);
        });
        large.row(y)[x] = std::clamp(large.row(y)[x], least, most);
      }
    }
  }

  static std::ptrdiff_t place(const Layout& layout, std::ptrdiff_t y, int x, int channel) {
    return (y * layout.width + x) * layout.channels + channel;
  }

  [[nodiscard]] Raster read(const void* source, int channel) const {
    Raster plane(down_.size, across_.size);
    codec::with_depth(source, from_.depth, [&](const auto* samples) {
      for (int y = 0; y < plane.height; ++y) {
        for (int x = 0; x < plane.width; ++x)
          plane.row(y)[x] = samples[place(from_, down_.first + y, across_.first + x, channel)];
      }
    });
    return plane;
  }

  void write(const Raster& plane, void* target, int channel) const {
    codec::with_depth(target, to_.depth, [&]<class Value>(Value* samples) {
      constexpr float kWhite = std::numeric_limits<Value>::max();
      for (int y = 0; y < plane.height; ++y) {
        for (int x = 0; x < plane.width; ++x) {
          samples[place(to_, down_.sampling.first + y, across_.sampling.first + x, channel)] =
              static_cast<Value>(std::lrint(std::clamp(plane.row(y)[x], 0.0F, kWhite)));
        }
      }
    });
  }

  Layout from_;
  Layout to_;
  TileSpan down_;
  TileSpan across_;
};

std::size_t sample_count(const Layout& layout) {
  return static_cast<std::size_t>(layout.height) * layout.width * layout.channels;
}

/// The sizes that the picture passes through, from its own to the target's.
std::vector<Layout> steps_to(const Layout& layout, int height, int width) {
  std::vector<Layout> steps{layout};
  while (steps.back().height < height || steps.back().width < width) {
    steps.push_back({std::min(2 * steps.back().height, height),
                     std::min(2 * steps.back().width, width), layout.channels, layout.depth});
  }
  return steps;
}

}  // namespace
}  // namespace pyfic::enlarging

void pyfic::enlarge(const void* samples, const Layout& layout, int height, int width, void* target,
                    const Execution& execution) {
  using enlarging::sample_count;
  using enlarging::TileSpan;
  codec::check_layout(layout);
  require(height >= layout.height && height <= kMaxEnlargement * layout.height &&
              width >= layout.width && width <= kMaxEnlargement * layout.width,
          "each side must grow by a factor from 1 to 8");
  const std::vector<Layout> steps = enlarging::steps_to(layout, height, width);
  if (steps.size() == 1) std::memcpy(target, samples, sample_count(layout) * (layout.depth / 8));
  double total = 0;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i)
    total += static_cast<double>(sample_count(steps[i]));

  std::vector<std::uint16_t> held;
  double done = 0;
  for (std::size_t i = 1; i < steps.size(); ++i) {
    const Layout& from = steps[i - 1];
    const bool is_last = i + 1 == steps.size();
    std::vector<std::uint16_t> next(is_last ? 0 : (sample_count(steps[i]) * layout.depth + 8) / 16);
    const double share = static_cast<double>(sample_count(from)) / total;
    const std::size_t tiles = static_cast<std::size_t>(TileSpan::tiles_along(from.height)) *
                              TileSpan::tiles_along(from.width);
    parallel_nested(tiles, execution.threads, execution.stage(done, done + share),
                    [&](std::size_t tile, const Execution& inner) {
                      enlarging::TileEnlarger(from, steps[i], tile)
                          .run(i == 1 ? samples : held.data(), is_last ? target : next.data(),
                               inner);
                    });
    held = std::move(next);
    done += share;
  }
}
