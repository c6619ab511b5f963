#include <cstring>

#include "codec/attractor.hpp"
#include "codec/paint.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

using namespace codec;

template <int Width>
void read_domain(const Sample* __restrict corner, std::ptrdiff_t stride, int height,
                 Sample* __restrict sums) {
  for (int y = 0; y < height; ++y, corner += 2 * stride, sums += Width) {
    std::uint32_t upper[Width];
    std::uint32_t lower[Width];
    std::memcpy(upper, corner, sizeof upper);
    std::memcpy(lower, corner + stride, sizeof lower);
    for (int x = 0; x < Width; ++x) {
      const std::uint32_t columns = upper[x] + lower[x];
      sums[x] = static_cast<Sample>((columns & 0xFFFF) + (columns >> 16));
    }
  }
}

void turn(int isometry, int height, int width, Sample* sums) {
  Sample plain[kRootSide * kRootSide];
  std::memcpy(plain, sums, sizeof(Sample) * height * width);
  const int flip =
      ((isometry & 1) != 0 ? width - 1 : 0) + ((isometry & 2) != 0 ? (height - 1) * width : 0);
  const int down = (isometry & 4) != 0 ? 1 : width;
  const int along = (isometry & 4) != 0 ? width : 1;
  for (int y = 0; y < height; ++y)
    for (int x = 0; x < width; ++x) *sums++ = plain[(y * down + x * along) ^ flip];
}

template <int Width>
void apply_map(const Leaf& leaf, Canvas plane, const Sample* luma) {
  const int height = 1 << leaf.log_height;
  const int area = height * Width;
  const std::ptrdiff_t corner = leaf.y * plane.stride + leaf.x;
  const Mapping& mapping = leaf.mapping;
  alignas(64) Sample sums[kRootSide * Width];
  if (mapping.source == Source::kLuma) {
    for (int y = 0; y < height; ++y)
      for (int x = 0; x < Width; ++x)
        sums[y * Width + x] = static_cast<Sample>(4 * luma[corner + y * plane.stride + x]);
  } else {
    const std::int16_t* domain = mapping.domain;
    read_domain<Width>(plane.origin + 2 * (domain[0] * plane.stride + domain[1]), plane.stride,
                       height, sums);
    if (mapping.isometry != 0) turn(mapping.isometry, height, Width, sums);
  }

  int total = area / 2;
  for (int i = 0; i < area; i += 16)
    for (int lane = 0; lane < 16; ++lane) total += sums[i + lane];
  const auto domain_mean = static_cast<Sample>(total >> (leaf.log_height + leaf.log_width));
  const auto gain = static_cast<Sample>(mapping.scale * 512);
  const Sample mean = leaf.mean;
  for (int i = 0; i < area; i += 16) {
    for (int lane = 0; lane < 16; ++lane) {
      const auto detail = static_cast<Sample>(sums[i + lane] - domain_mean);
      const auto scaled = static_cast<Sample>(((detail * gain >> 14) + 1) >> 1);
      const auto value = static_cast<Sample>(mean + scaled);
      sums[i + lane] = value < 0 ? Sample{0} : value > kMaxSample ? Sample{kMaxSample} : value;
    }
  }
  for (int y = 0; y < height; ++y)
    std::memcpy(plane.origin + corner + y * plane.stride, sums + y * Width, sizeof(Sample) * Width);
}

}  // namespace

void paint_means(const Leaf* leaves, std::size_t count, Canvas plane) {
  paint(leaves, count, plane.origin, plane.stride, [](const Leaf& leaf) { return leaf.mean; });
}

void apply_maps(const Leaf* leaves, std::size_t count, Canvas plane, const Sample* luma) {
  static constexpr decltype(&apply_map<4>) kByWidth[] = {apply_map<4>, apply_map<8>, apply_map<16>,
                                                         apply_map<32>, apply_map<64>};
  for (const Leaf* leaf = leaves; leaf != leaves + count; ++leaf)
    kByWidth[leaf->log_width - kLeastMappedLog](*leaf, plane, luma);
}

std::uint64_t sum_squared_differences(const Sample* first, const Sample* second,
                                      std::ptrdiff_t stride, int height, int width) {
  constexpr int kRun = 32;  // As many squares as fit in 31 bits.
  const auto sum_of = [](const Sample* a, const Sample* b, int count) {
    int sum = 0;
    for (int i = 0; i < count; ++i) {
      const auto difference = static_cast<Sample>(a[i] - b[i]);
      sum += difference * difference;
    }
    return static_cast<std::uint64_t>(sum);
  };
  std::uint64_t total = 0;
  for (int y = 0; y < height; ++y, first += stride, second += stride) {
    int x = 0;
    for (; x + kRun <= width; x += kRun) total += sum_of(first + x, second + x, kRun);
    total += sum_of(first + x, second + x, width - x);
  }
  return total;
}

}  // namespace pyfic::PYFIC_ISA
