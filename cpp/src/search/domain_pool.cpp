#include "search/domain_pool.hpp"

#include <algorithm>
#include <stdexcept>

namespace pyfic {

DomainPool::DomainPool(GrayView image, const Pool& pool, Shape largest)
    : image_(image), pool_(pool) {
  if (pool.step < 1) throw std::invalid_argument("step must be at least 1");
  if (pool.isometries != 1 && pool.isometries != 8) {
    throw std::invalid_argument("isometries must be 1 or 8");
  }
  if (pool.isometries == 8)
    largest.height = largest.width = std::max(largest.height, largest.width);
  rows_ = (image.height + 1) / 2 + (pool.wrap ? largest.height : 0);
  stride_ = (image.width + 1) / 2 + (pool.wrap ? largest.width : 0);
  const int phases = 1 + pool.step % 2;
  for (int phase_y = 0; phase_y < phases; ++phase_y) {
    for (int phase_x = 0; phase_x < phases; ++phase_x) decimate(phase_y, phase_x);
  }
}

void DomainPool::decimate(int phase_y, int phase_x) {
  std::vector<std::int16_t>& plane = phases_[phase_y * 2 + phase_x];
  plane.resize(rows_ * stride_ + kSlack);
  const std::ptrdiff_t inside = (image_.width - phase_x) / 2;
  for (int row = 0; row < rows_; ++row) {
    const std::uint8_t* upper = image_.row((phase_y + 2 * row) % image_.height);
    const std::uint8_t* lower = image_.row((phase_y + 2 * row + 1) % image_.height);
    const auto quad = [&](std::ptrdiff_t left, std::ptrdiff_t right) {
      return static_cast<std::int16_t>(upper[left] + upper[right] + lower[left] + lower[right]);
    };
    std::int16_t* sums = &plane[row * stride_];
    for (std::ptrdiff_t i = 0; i < inside; ++i)
      sums[i] = quad(phase_x + 2 * i, phase_x + 2 * i + 1);
    for (std::ptrdiff_t i = inside; i < stride_; ++i) {
      sums[i] = quad((phase_x + 2 * i) % image_.width, (phase_x + 2 * i + 1) % image_.width);
    }
  }
}

Grid DomainPool::grid(Shape domain) const {
  const int last_y = image_.height - (pool_.wrap ? 1 : 2 * domain.height);
  const int last_x = image_.width - (pool_.wrap ? 1 : 2 * domain.width);
  if (last_y < 0 || last_x < 0) return {0, 0, pool_.step};
  return {last_y / pool_.step + 1, last_x / pool_.step + 1, pool_.step};
}

std::vector<Moments> DomainPool::moments(Shape domain) const {
  const Grid positions = grid(domain);
  std::vector<Moments> result(positions.size());
  const int step = pool_.step;
  const int period = 1 + step % 2;  // Grid rows or columns this far apart share a phase.
  // Entry x + 1 of `running` covers columns 0..x of the plane's rows top..bottom.
  std::vector<Moments> running;
  const auto add_row = [&](const std::int16_t* samples, std::int64_t sign) {
    Moments row;
    for (std::ptrdiff_t x = 0; x < stride_; ++x) {
      row.sum += samples[x];
      row.squares += samples[x] * samples[x];
      running[x + 1].sum += sign * row.sum;
      running[x + 1].squares += sign * row.squares;
    }
  };
  for (int phase = 0; phase < period * period; ++phase) {
    const std::int16_t* plane = block(phase / 2, phase % 2);
    running.assign(stride_ + 1, {});
    int top = 0;
    int bottom = 0;
    for (int row = phase / 2; row < positions.rows; row += period) {
      const int first = row * step / 2;
      for (; top < std::min(first, bottom); ++top) add_row(plane + top * stride_, -1);
      top = first;
      for (bottom = std::max(bottom, top); bottom < top + domain.height; ++bottom) {
        add_row(plane + bottom * stride_, 1);
      }
      for (int column = phase % 2; column < positions.columns; column += period) {
        const Moments& left = running[column * step / 2];
        const Moments& right = running[column * step / 2 + domain.width];
        result[static_cast<std::size_t>(row) * positions.columns + column] = {
            right.sum - left.sum, right.squares - left.squares};
      }
    }
  }
  return result;
}

std::size_t DomainPool::bytes() const {
  std::size_t samples = 0;
  for (const auto& plane : phases_) samples += plane.size();
  return samples * sizeof(std::int16_t);
}

}  // namespace pyfic
