#include "engine/searches/exact/repeats.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace pyfic {
namespace {

std::uint64_t hash_of(GrayView image, const Rect& box) {
  std::uint64_t hash = 0;
  for (int y = box.y; y < box.y + box.height; ++y) {
    std::uint64_t row = 0;
    for (int x = box.x; x < box.x + box.width; ++x) row = std::rotl(row, 7) ^ image(y, x);
    hash = (hash + row) * 0x9E3779B97F4A7C15;
  }
  return hash;
}

bool are_equal(GrayView image, const Rect& a, const Rect& b) {
  if (a.height != b.height || a.width != b.width) return false;
  for (int y = 0; y < a.height; ++y) {
    const std::uint8_t* row = &image(a.y + y, a.x);
    if (!std::equal(row, row + a.width, &image(b.y + y, b.x))) return false;
  }
  return true;
}

}  // namespace

std::vector<std::size_t> find_originals(const Job& job) {
  const GrayView image = job.domains().image();
  std::vector<std::size_t> originals(job.size());
  std::iota(originals.begin(), originals.end(), 0);
  // A slot holds the latest original with its hash. Forgetting an earlier one costs only time.
  const int bits = std::bit_width(job.size()) + 1;
  std::vector<std::size_t> slots(std::size_t{1} << bits, job.size());
  for (std::size_t index = 0; index < job.size(); ++index) {
    const Range& range = job.range(index);
    if (!range.mask.empty()) continue;
    std::size_t& slot = slots[hash_of(image, range.box) >> (64 - bits)];
    if (slot < job.size() && are_equal(image, range.box, job.range(slot).box)) {
      originals[index] = slot;
    } else {
      slot = index;
    }
  }
  return originals;
}

}  // namespace pyfic
