#include "samples.hpp"

#include <algorithm>
#include <cstdlib>
#include <random>
#include <string>
#include <tuple>

#include "pyfic/attractor.hpp"

namespace pyfic::samples {
namespace {

int level(const Layout& layout, int y, int x, int channel, int noise) {
  const int down = y - layout.height / 2;
  const int across = x - layout.width / 3;
  if (12 * (down * down + across * across) < layout.height * layout.width) return 255 - channel;
  if (4 * x > 3 * layout.width) return 2 * y < layout.height ? 0 : noise;
  if (5 * y > 4 * layout.height) return (x + y + channel) / 3 % 2 * 150 + 40;
  return 30 + 120 * x / layout.width + 20 * channel + y % 32 + noise % 4;
}

FractalCode fit_ranges(const Gray& image, std::span<const Range> ranges, const Setting& setting,
                       std::string_view search, int threads) {
  FractalCode code{image.height, image.width, setting.pool, setting.quantizer, {}, {}};
  code.maps = find_maps(image.view(), ranges, setting.pool, setting.quantizer,
                        {std::string(search)}, {threads})
                  .maps;
  return code;
}

}  // namespace

Bytes picture(const Layout& layout) {
  std::minstd_rand random(1);  // NOLINT(bugprone-random-generator-seed): it must repeat.
  std::vector<std::uint16_t> wide;
  Bytes narrow;
  for (int y = 0; y < layout.height; ++y) {
    for (int x = 0; x < layout.width; ++x) {
      for (int channel = 0; channel < layout.channels; ++channel) {
        const int value = level(layout, y, x, channel, static_cast<int>(random() % 256));
        narrow.push_back(static_cast<std::uint8_t>(value));
        wide.push_back(static_cast<std::uint16_t>(257 * value));
      }
    }
  }
  return layout.depth == 8 ? narrow : bytes_of(wide);
}

std::vector<Setting> settings() {
  return {{{2, true, 1}, ScaleOffset{}},
          {{3, true, 8}, ScaleMean{3, 6, true}},
          {{1, false, 1}, ScaleMean{}},
          {{4, false, 8}, ScaleOffset{4, 5, 1.25}}};
}

std::vector<std::int32_t> rings(int height, int width) {
  std::vector<std::int32_t> labels;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      labels.push_back(std::min(std::max(std::abs(y - 9), std::abs(x - 11)) / 3, 3) % 3);
    }
  }
  return labels;
}

FractalCode fit_squares(const Gray& image, int size, const Setting& setting,
                        std::string_view search, int threads) {
  return fit_ranges(image, uniform_ranges(image.height, image.width, size), setting, search,
                    threads);
}

FractalCode fit_regions(const Gray& image, const std::vector<std::int32_t>& labels,
                        const Setting& setting, std::string_view search, int threads) {
  const auto ranges = labelled_ranges({labels.data(), image.height, image.width, image.width});
  FractalCode code = fit_ranges(image, ranges, setting, search, threads);
  code.labels = labels;
  return code;
}

std::vector<FractalCode> codes() {
  const Gray image(24, 30);
  const std::vector<Range> quadtree{{{0, 0, 16, 16}}, {{0, 16, 8, 8}}, {{0, 24, 8, 6}},
                                    {{8, 16, 8, 8}},  {{8, 24, 8, 6}}, {{16, 0, 8, 16}},
                                    {{16, 16, 8, 14}}};
  const std::vector<Range> bricks{
      {{9, 21, 15, 9}}, {{0, 0, 9, 12}}, {{9, 0, 15, 21}}, {{0, 12, 9, 18}}};
  std::vector<FractalCode> result;
  for (const Setting& setting : settings()) {
    result.push_back(fit_squares(image, 4, setting));
    result.push_back(fit_ranges(image, quadtree, setting, "exact", 1));
    result.push_back(fit_ranges(image, bricks, setting, "exact", 1));
    result.back().maps[1].offset += 0.01;
    result.push_back(fit_regions(image, rings(image.height, image.width), setting));
  }
  return result;
}

Bytes render(const FractalCode& code, int height, int width, int threads) {
  Bytes pixels(static_cast<std::size_t>(height) * width);
  render_attractor(code, {pixels.data(), height, width, width}, {.count = 3}, {threads});
  return pixels;
}

Bytes Encoding::picture() const {
  Bytes bytes = samples::picture(layout);
  const std::size_t pixel = layout.channels * layout.depth / 8;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const std::size_t x = i / pixel % layout.width;
    if (kind == Kind::kRepeating)
      bytes[i] = x < 11 ? bytes[i] ^ (i * i / 7 % 61) : bytes[i - 11 * pixel];
    if (kind == Kind::kFewColours) bytes[i] &= 0xC0;
    if (kind == Kind::kWithOutliers) bytes[i] = i / pixel % 29 == 7 ? 255 : bytes[i] / 16;
  }
  return bytes;
}

std::vector<Encoding> encodings() {
  using enum Encoding::Kind;
  return {{{20, 44, 3, 8}, {Quality{60}, 7}, kRepeating},
          {{17, 23, 1, 8}, {Quality{60}, 3}, kRepeating},
          {{16, 21, 4, 8}, {Quality{95}, 3}, kFewColours},
          {{9, 12, 1, 16}, {Quality{95}, 5}, kFewColours},
          {{12, 18, 3, 16}, {Quality{50}, 2}, kWithOutliers},
          {{1, 1030, 1, 8}, {.effort = 1, .reserved = {3, 255}}, kWithOutliers},
          {{70, 75, 1, 8}, {Quality{60}, 5}},
          {{33, 48, 3, 8}, {Quality{75}, 9}},
          {{66, 20, 4, 8}, {Quality{40}, 1}},
          {{19, 24, 2, 16}, {Quality{100}, 3}},
          {{24, 17, 3, 16}, {MinPsnr{30}, 7}},
          {{1, 1, 4, 16}, {}},
          {{2, 2100, 1, 8}, {MaxBytes{900}, 2}},
          {{1100, 3, 2, 8}, {Quality{20}, 4}}};
}

Bytes decode(std::span<const std::uint8_t> stream, int height, int width, const Rect& region,
             int threads) {
  const Layout layout = read_layout(stream);
  Bytes samples(static_cast<std::size_t>(region.height) * region.width * layout.channels *
                (layout.depth / 8));
  pyfic::decode(stream, height, width, region, samples.data(), {threads});
  return samples;
}

FractalCode plane_code(std::span<const std::uint8_t> stream, int plane) {
  const Layout layout = read_layout(stream);
  return {layout.height, layout.width, {2, false, 8}, ScaleMean{}, read_maps(stream, plane), {}};
}

bool same_maps(const FractalCode& a, const FractalCode& b) {
  const auto fields = [](const Map& m) {
    return std::tuple(m.y, m.x, m.height, m.width, m.domain_y, m.domain_x, m.isometry, m.scale,
                      m.offset);
  };
  return a.labels == b.labels && std::ranges::equal(a.maps, b.maps, {}, fields, fields);
}

}  // namespace pyfic::samples
