#include "engine/domain_pool.hpp"

#include "base/require.hpp"

namespace pyfic {
namespace {

/// Calls visit(row, column, moments) for each position of a window of the grid, counting from the
/// window's corner. Sums over each column slide down, and their running total gives a row's blocks.
template <class Visit>
void slide(const DomainPool& domains, Shape domain, Rect window, const Visit& visit) {
  const int step = domains.step();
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

void check_pool(const Pool& pool) {
  require(pool.step >= 1 && pool.step <= (1 << 28), "step must be from 1 to 2^28");
  require(pool.isometries == 1 || pool.isometries == 8, "isometries must be 1 or 8");
  require(pool.shrink == 1 || pool.shrink == 2, "shrink must be 1 or 2");
  require(pool.radius.value_or(0) >= 0, "radius must not be negative");
}

DomainPool::DomainPool(GrayView image, GrayView source, const Pool& pool, Shape largest,
                       std::optional<Rect> part)
    : image_(image),
      source_(source.data != nullptr ? source : image),
      pool_(pool),
      zoom_(pool.shrink == 1 ? 2 : 1),
      wraps_(pool.wrap && !part),
      avoids_ranges_(pool.shrink == 1 && source.data == nullptr),
      part_(part.value_or(frame_of(source_))) {
  check_pool(pool);
  largest = enclosing(largest, largest.turned(pool.isometries - 1));
  rows_ = (extent().height + 1) / 2 + (wraps_ ? largest.height : 0);
  stride_ = (extent().width + 1) / 2 + (wraps_ ? largest.width : 0);
  // Only the transpose of a very long range in a thin image can need so much.
  const std::int64_t pixels = shape_of(image).area() + shape_of(source_).area();
  require(rows_ * stride_ <= (std::int64_t{1} << 26) + 4 * pixels,
          "partition has a range too long to wrap round this image when transposed; use shorter "
          "ranges, or a pool with wrap off or one isometry");
  const int phases = 1 + step() % 2;
  for (int phase_y = 0; phase_y < phases; ++phase_y) {
    for (int phase_x = 0; phase_x < phases; ++phase_x) decimate(phase_y, phase_x);
  }
}

void DomainPool::decimate(int phase_y, int phase_x) {
  std::vector<std::int16_t>& plane = phases_[phase_y * 2 + phase_x];
  plane.resize(rows_ * stride_ + kSlack);
  const int shrink = pool_.shrink;
  const std::ptrdiff_t left = part_.x + phase_x;
  const std::ptrdiff_t inside =
      std::clamp<std::ptrdiff_t>((source_.width - left) / shrink, 0, stride_);
  for (int row = 0; row < rows_; ++row) {
    const int y = part_.y + phase_y + shrink * row;
    const std::uint8_t* upper = source_.row(y % source_.height);
    const std::uint8_t* lower = source_.row((y + shrink - 1) % source_.height);
    const auto quad = [&](std::ptrdiff_t a, std::ptrdiff_t b) {
      return static_cast<std::int16_t>(upper[a] + upper[b] + lower[a] + lower[b]);
    };
    std::int16_t* sums = &plane[row * stride_];
    if (shrink == 1) {
      for (std::ptrdiff_t i = 0; i < inside; ++i) sums[i] = quad(left + i, left + i);
    } else {
      for (std::ptrdiff_t i = 0; i < inside; ++i) sums[i] = quad(left + 2 * i, left + 2 * i + 1);
    }
    for (std::ptrdiff_t i = inside; i < stride_; ++i) {
      const std::ptrdiff_t x = left + shrink * i;
      sums[i] = quad(x % source_.width, (x + shrink - 1) % source_.width);
    }
  }
}

bool DomainPool::overlaps(const Rect& range, const Candidate& domain) const {
  // On a circle, two spans meet if either starts inside the other.
  const auto meet = [](int start, int length, int other, int other_length, int side) {
    const int ahead = other >= start ? other - start : other - start + side;
    return ahead < length || side - ahead < other_length;
  };
  const Shape shape = shape_of(range).turned(domain.isometry);
  return meet(range.y, range.height, domain.y, shape.height, source_.height) &&
         meet(range.x, range.width, domain.x, shape.width, source_.width);
}

DomainGrid DomainPool::grid(Shape domain) const {
  const int last_y = extent().height - (wraps_ ? 1 : 2 * domain.height);
  const int last_x = extent().width - (wraps_ ? 1 : 2 * domain.width);
  if (last_y < 0 || last_x < 0) return {0, 0, step()};
  return {last_y / step() + 1, last_x / step() + 1, step()};
}

std::vector<Moments> DomainPool::moments(Shape domain) const {
  const DomainGrid positions = grid(domain);
  std::vector<Moments> result(positions.size());
  slide(*this, domain, {0, 0, positions.rows, positions.columns},
        [&](std::size_t row, int column, const Moments& moments) {
          result[row * positions.columns + column] = moments;
        });
  return result;
}

void DomainPool::measure(Shape domain, Rect window, View<float> means, View<float> norms) const {
  const double unit = 1 / (4 * static_cast<double>(domain.area()));
  slide(*this, domain, window, [&](int row, int column, const Moments& moments) {
    means(row, column) = static_cast<float>(static_cast<double>(moments.sum) * unit);
    norms(row, column) = static_cast<float>(spread(domain.area(), moments) * (unit / 4));
  });
  for (int row = 0; row < window.height; ++row) {
    for (float& norm : std::span(norms.row(row), window.width)) norm = std::sqrt(norm);
  }
}

}  // namespace pyfic
