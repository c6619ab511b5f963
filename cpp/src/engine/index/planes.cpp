#include "engine/index/planes.hpp"

#include <algorithm>
#include <stdexcept>

namespace pyfic::indexed {
namespace {

// What the two halves of a Leaf can hold.
constexpr std::int64_t kMostPixels = 1 << 21;
constexpr std::int64_t kMostOffsets = 1 << 30;

int cell_length(int length, int side) { return side > 0 ? std::max(length / side, 1) : 1; }

}  // namespace

Planes::Planes(const DomainPool& domains, Shape domain, int side)
    : domains_(domains),
      cell_{cell_length(domain.height, side), cell_length(domain.width, side)},
      shape_{domain.height / cell_.height, domain.width / cell_.width},
      stride_(domains.stride()),
      run_(stride_) {
  const Grid grid = domains.grid(domain);
  const Candidate last = grid.candidate(grid.size() - 1);
  const int rows = last.y / 2 + domain.height;
  if (domain.area() > kMostPixels || rows * (stride_ + cell_.width) > kMostOffsets) {
    throw std::invalid_argument(
        "this search takes ranges of up to 2^21 pixels in images of up to 2^31; use 'exact'");
  }
  if (is_whole()) {
    for (int phase = 0; phase < (grid.step % 2 == 0 ? 1 : 4); ++phase) {
      first_[phase] = domains.block(phase / 2, phase % 2);
    }
  } else {
    filter(grid, rows, last.x / 2 + domain.width);
  }
  list_chunks();
}

void Planes::filter(const Grid& grid, int rows, int columns) {
  run_ = (columns + cell_.width - 1) / cell_.width;
  stride_ = run_ * cell_.width;
  const int phases = grid.step % 2 == 0 ? 1 : 4;
  filtered_.resize(phases * rows * stride_ + kChunkSize);
  const double weight = 1 / static_cast<double>(cell_.area());
  std::vector<std::int64_t> column_sums;
  for (int phase = 0; phase < phases; ++phase) {
    const Block source{domains_.block(phase / 2, phase % 2), rows, columns, domains_.stride()};
    std::int16_t* plane = filtered_.data() + phase * rows * stride_;
    first_[phase] = plane;
    column_sums.assign(columns + 1, 0);
    for (int bottom = 0; bottom < rows; ++bottom) {
      for (int x = 0; x < columns; ++x) column_sums[x] += source(bottom, x);
      const int top = bottom + 1 - cell_.height;
      if (top < 0) continue;
      std::int64_t sum = 0;
      for (int x = 0; x < cell_.width; ++x) sum += column_sums[x];
      for (int x = 0; x + cell_.width <= columns; ++x) {
        plane[top * stride_ + x % cell_.width * run_ + x / cell_.width] = rounded_mean(sum, weight);
        sum += column_sums[x + cell_.width] - column_sums[x];
      }
      for (int x = 0; x < columns; ++x) column_sums[x] -= source(top, x);
    }
  }
}

void Planes::list_chunks() {
  const std::ptrdiff_t down = stride_ * cell_.height;
  const int rows = shape_.width <= kChunkSize / 2 ? 2 : 1;
  const int columns = kChunkSize / rows;
  for (int y = 0; y < shape_.height; y += rows) {
    for (int x = 0; x < shape_.width; x += columns) {
      Chunk chunk{{}, y * down + x, std::min(y + 1, shape_.height - 1) * down};
      for (int i = 0; i < kChunkSize; ++i) {
        const bool is_inside = y + i / columns < shape_.height && x + i % columns < shape_.width;
        chunk.mask[i] = is_inside ? -1 : 0;
      }
      chunks_.push_back(chunk);
    }
  }
}

std::uint32_t Planes::position(const Candidate& domain) const {
  const int x = domain.x / 2;
  const std::ptrdiff_t across = is_whole() ? x : x % cell_.width * run_ + x / cell_.width;
  const std::ptrdiff_t offset = domain.y / 2 * stride_ + across;
  return static_cast<std::uint32_t>(offset * 4 + domain.y % 2 * 2 + domain.x % 2);
}

Leaf Planes::leaf(const Candidate& domain) const {
  Leaf leaf{position(domain), 0};
  const Block samples = block(leaf);
  for (int y = 0; y < samples.height; ++y) {
    for (int x = 0; x < samples.width; ++x) leaf.sum += samples(y, x);
  }
  return leaf;
}

Candidate Planes::candidate(Leaf leaf, int isometry) const {
  const std::uint32_t offset = leaf.position >> 2;
  const auto stride = static_cast<std::uint32_t>(stride_);
  const auto run = static_cast<std::uint32_t>(run_);
  const std::uint32_t across = offset % stride;
  const std::uint32_t x = is_whole() ? across : across % run * cell_.width + across / run;
  return {isometry, static_cast<int>(offset / stride * 2 + (leaf.position >> 1 & 1)),
          static_cast<int>(x * 2 + (leaf.position & 1))};
}

Probe Planes::probe() const {
  return {{first_[0], first_[1], first_[2], first_[3]},
          chunks_.data(),
          static_cast<int>(chunks_.size()),
          shape_.width <= kChunkSize / 2,
          nullptr,
          static_cast<double>(shape_.area()),
          0,
          0};
}

}  // namespace pyfic::indexed
