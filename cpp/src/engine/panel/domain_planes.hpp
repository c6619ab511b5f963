#pragma once

#include "engine/domain_pool.hpp"

namespace pyfic {

/// A block of sums of four, 0..1020.
using BlockView = View<const std::int16_t>;

/// Where a domain starts, which is all that an index keeps of it (Tong and Wong, III-B).
struct Corner {
  std::int32_t y;
  std::int32_t x;
};

/// `sum`, which is not negative, times `weight`: off by at most a half.
inline std::int16_t rounded_mean(std::int64_t sum, double weight) {
  return static_cast<std::int16_t>((static_cast<int>(2 * static_cast<double>(sum) * weight) + 1) /
                                   2);
}

/// Where the domains of one shape are read from: the pool's own four planes, or down-filtered ones
/// in which each sample is the rounded mean of a cell (Tong and Wong, IV-D).
class DomainPlanes {
 public:
  /// Cells are as large as leaves `side` of them each way; samples left over are ignored. With
  /// `side` 0, or too little room for larger ones, a cell is one sample.
  DomainPlanes(const DomainPool& domains, Shape domain, int side = 0);
  DomainPlanes(const DomainPlanes&) = delete;
  DomainPlanes& operator=(const DomainPlanes&) = delete;

  [[nodiscard]] const DomainPool& domains() const { return domains_; }
  [[nodiscard]] Shape cell() const { return cell_; }
  /// The cells in a block.
  [[nodiscard]] Shape shape() const { return shape_; }
  [[nodiscard]] bool is_whole() const { return columns_.empty(); }

  [[nodiscard]] BlockView block(Corner at) const {
    const std::ptrdiff_t across = is_whole() ? at.x >> 1 : columns_[at.x >> 1];
    return {first_[(at.y & 1) * 2 + (at.x & 1)] + (at.y >> 1) * stride_ + across, shape_.height,
            shape_.width, stride_ * cell_.height};
  }

  /// What this adds to the pool's memory.
  [[nodiscard]] std::size_t bytes() const { return filtered_.size() * sizeof(std::int16_t); }

 private:
  void filter(int phase, int rows);

  const DomainPool& domains_;
  Shape cell_;
  Shape shape_;
  std::ptrdiff_t stride_;
  /// Where in a filtered row each column's cell is. The row holds every cell_.width-th cell in a
  /// run, then the next such run, so that the cells of a block's row are neighbours.
  std::vector<int> columns_;
  std::array<const std::int16_t*, 4> first_{};
  std::vector<std::int16_t> filtered_;
};

}  // namespace pyfic
