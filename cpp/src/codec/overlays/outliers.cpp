#include "codec/overlays/outliers.hpp"

#include "codec/overlays/numbers.hpp"

namespace pyfic::codec {
namespace {

void make_room(Outliers& outliers, const Pair& size) {
  if (!outliers.mask.empty()) return;
  outliers = {CoverageMask(size[kY], size[kX]), Grid<std::uint16_t>(size[kY], size[kX])};
  outliers.mask.fill(Coverage::kClear);
  outliers.values.fill(0);
}

}  // namespace

template <class Coder>
void code_outliers(Coder& coder, const Pair& size, int depth, Outliers& outliers) {
  if (coder.code_uniform(2, outliers.mask.empty() ? 0 : 1) == 0) return;
  make_room(outliers, size);
  code_coverage(coder, outliers.mask);
  GammaModel changes;
  std::int64_t last = 0;
  for (int y = 0; y < size[kY]; ++y) {
    for (int x = 0; x < size[kX]; ++x) {
      if (outliers.mask.row(y)[x] == Coverage::kClear) continue;
      std::uint16_t& value = outliers.values.row(y)[x];
      last += changes.code_signed(coder, value - last);
      if (last < 0 || last >= 1 << depth) throw DecodeError("damaged: a sample is out of range");
      value = static_cast<std::uint16_t>(last);
    }
  }
}

template void code_outliers(RangeReader&, const Pair&, int, Outliers&);
template void code_outliers(RangeWriter&, const Pair&, int, Outliers&);

void Outliers::add(const Pair& size, int y, int x, int value) {
  make_room(*this, size);
  mask.row(y)[x] = Coverage::kOpaque;
  values.row(y)[x] = static_cast<std::uint16_t>(value);
}

}  // namespace pyfic::codec
