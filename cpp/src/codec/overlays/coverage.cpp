#include "codec/overlays/coverage.hpp"

namespace pyfic::codec {
namespace {

struct VisibleSum {
  std::int64_t sum = 0;
  int count = 0;
};

struct Filler {
  /// Fills the square, unless nothing in it shows.
  VisibleSum fill(int y, int x, int side) {
    if (y >= plane.height() || x >= plane.width()) return {};
    if (side == 1) return is_hidden(mask.row(y)[x]) ? VisibleSum{} : VisibleSum{plane.row(y)[x], 1};
    const int half = side / 2;
    VisibleSum quarters[4];
    VisibleSum total;
    for (int i = 0; i < 4; ++i) {
      quarters[i] = fill(y + i / 2 * half, x + i % 2 * half, half);
      total = {total.sum + quarters[i].sum, total.count + quarters[i].count};
    }
    for (int i = 0; i < 4 && total.count > 0; ++i)
      if (quarters[i].count == 0)
        paint(y + i / 2 * half, x + i % 2 * half, half,
              static_cast<Sample>(total.sum / total.count));
    return total;
  }

  void paint(int top, int left, int side, Sample value) {
    for (int y = top; y < std::min(top + side, plane.height()); ++y)
      for (int x = left; x < std::min(left + side, plane.width()); ++x) plane.row(y)[x] = value;
  }

  Plane& plane;
  const CoverageMask& mask;
  bool (*is_hidden)(Coverage);
};

}  // namespace

void fill_hidden(Plane& plane, const CoverageMask& mask, bool (*is_hidden)(Coverage)) {
  const auto side = static_cast<int>(std::bit_ceil(1U * std::max(plane.height(), plane.width())));
  if (Filler{plane, mask, is_hidden}.fill(0, 0, side).count == 0) plane.fill(kMaxSample / 2);
}

void merge_coverage(Plane& alpha, const CoverageMask& mask) {
  for (int y = 0; y < alpha.height(); ++y) {
    for (int x = 0; x < alpha.width(); ++x) {
      if (mask.row(y)[x] == Coverage::kClear) alpha.row(y)[x] = 0;
      if (mask.row(y)[x] == Coverage::kOpaque) alpha.row(y)[x] = kWhite;
    }
  }
}

}  // namespace pyfic::codec
