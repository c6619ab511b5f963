#include "engine/domain_pool.hpp"

#include <algorithm>
#include <stdexcept>

namespace pyfic {
namespace {

/// Calls visit(row, column, moments) for each position of a window of the grid, counting from the
/// window's corner. Sums over each column slide down, and their running total gives a row's blocks.
template <class Visit>
void slide(const DomainPool& domains, Shape domain, Rect window, const Visit& visit) {
  const int step = domains.pool().step;
  const int period = 1 + step % 2;  // Grid rows or columns this far apart share a phase.
  const int pitch = step * period / 2;
  for (int phase = 0; phase < period * period; ++phase) {
    const int first_row = phase / 2;
    const int first_column = phase % 2;
    if (first_row >= window.height || first_column >= window.width) continue;
    const std::int16_t* plane =
        domains.block((window.y + first_row) * step, (window.x + first_column) * step);
    const int width = (window.width - 1 - first_column) / period * pitch + domain.width;
    std::vector<Moments> columns(width);
    std::vector<Moments> running(width + 1);
    const auto add_row = [&](int y, int sign) {
      const std::int16_t* samples = plane + y * domains.stride();
      for (int x = 0; x < width; ++x) {
        columns[x].sum += sign * samples[x];
        columns[x].squares += sign * samples[x] * samples[x];
      }
    };
    int top = 0;
    int bottom = 0;
    for (int row = first_row, y = 0; row < window.height; row += period, y += pitch) {
      for (; top < std::min(y, bottom); ++top) add_row(top, -1);
      top = y;
      for (bottom = std::max(bottom, y); bottom < y + domain.height; ++bottom) add_row(bottom, 1);
      Moments total;
      for (int x = 0; x < width; ++x) {
        running[x + 1] = total = {total.sum + columns[x].sum, total.squares + columns[x].squares};
      }
      for (int column = first_column, x = 0; column < window.width; column += period, x += pitch) {
        const Moments& right = running[x + domain.width];
        visit(row, column, {right.sum - running[x].sum, right.squares - running[x].squares});
      }
    }
  }
}

}  // namespace

DomainPool::DomainPool(GrayView image, const Pool& pool, Shape largest)
    : image_(image), pool_(pool) {
  if (pool.step < 1 || pool.step > (1 << 28))
    throw std::invalid_argument("step must be from 1 to 2^28");
  if (pool.isometries != 1 && pool.isometries != 8) {
    throw std::invalid_argument("isometries must be 1 or 8");
  }
  largest = enclosing(largest, largest.turned(pool.isometries - 1));
  rows_ = (image.height + 1) / 2 + (pool.wrap ? largest.height : 0);
  stride_ = (image.width + 1) / 2 + (pool.wrap ? largest.width : 0);
  // Only the transpose of a very long range in a thin image can need so much.
  if (rows_ * stride_ > (std::int64_t{1} << 26) + std::int64_t{8} * image.height * image.width) {
    throw std::invalid_argument(
        "partition has a range too long to wrap round this image when transposed; use shorter "
        "ranges, or a pool with wrap off or one isometry");
  }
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
  slide(*this, domain, {0, 0, positions.rows, positions.columns},
        [&](std::size_t row, int column, const Moments& moments) {
          result[row * positions.columns + column] = moments;
        });
  return result;
}

void DomainPool::norms(Shape domain, Rect window, View<float> result) const {
  const double unit = 1 / (16 * static_cast<double>(domain.area()));
  slide(*this, domain, window, [&](int row, int column, const Moments& moments) {
    result(row, column) = static_cast<float>(spread(domain.area(), moments) * unit);
  });
  for (int row = 0; row < window.height; ++row) {
    float* norms = result.row(row);
    for (int column = 0; column < window.width; ++column) norms[column] = std::sqrt(norms[column]);
  }
}

std::size_t DomainPool::bytes() const {
  std::size_t samples = 0;
  for (const auto& plane : phases_) samples += plane.size();
  return samples * sizeof(std::int16_t);
}

}  // namespace pyfic
