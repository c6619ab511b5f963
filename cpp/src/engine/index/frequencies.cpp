#include "engine/index/frequencies.hpp"

#include "base/cosine.hpp"

namespace pyfic::indexed {
namespace {

int whole_tiles(int count) { return (count + kTileSide - 1) / kTileSide * kTileSide; }

/// See Cosines.
std::vector<float> half_cosines(int length, int count, double gain) {
  std::vector<float> matrix;
  for (int frequency = 0; frequency < count + count % 2; ++frequency) {
    for (int i = 0; 2 * i < length; ++i) {
      const bool is_zero = frequency % 2 != 0 && 2 * i + 1 == length;
      matrix.push_back(is_zero ? 0 : static_cast<float>(gain * cosine_basis(length, frequency, i)));
    }
  }
  return matrix;
}

}  // namespace

Frequencies::Frequencies(Shape block, int side)
    : block_(block),
      kept_{std::min(block.height, side), std::min(block.width, side)},
      padded_{whole_tiles(kept_.height), whole_tiles(kept_.width)},
      down_(half_cosines(block.height, kept_.height, 1)),
      across_(half_cosines(block.width, kept_.width, 0.25)) {}

void Frequencies::transform(const Panel& panel, std::vector<PanelRow<float>>& work) const {
  work.resize(padded_.area() + block_.width + 1 + Shape{block_.height, kept_.width}.area());
  PYFIC_DISPATCH(transform_panel)(panel, {down_.data(), kept_.height},
                                  {across_.data(), kept_.width}, &work[size()], work.data(),
                                  stride());
}

std::vector<float> Frequencies::points_of(std::size_t count,
                                          const std::function<BlockView(std::size_t)>& block_of,
                                          const Execution& execution) const {
  std::vector<float> points(count * size());
  parallel_runs(count, 1024, execution, [&](std::size_t first, std::size_t last, Worker&) {
    PanelStore store(block_);
    std::vector<PanelRow<float>> work;
    for (float* point = &points[first * size()]; first < last; first += kPanelLanes) {
      const std::size_t lanes = std::min<std::size_t>(last - first, kPanelLanes);
      transform(store.fill(first_lanes(lanes), [&](int i) { return block_of(first + i); }), work);
      work[0] = {};
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        for (const PanelRow<float>& row : std::span(work).first(size())) *point++ = row.lanes[lane];
      }
    }
  });
  return points;
}

bool normalize(std::span<float> point) {
  float squares = 0;
  for (const float value : point) squares += value * value;
  // One sample off by a quarter of a grey level gives about 1 / 16.
  if (squares < 1e-4F) return false;
  const float inverse = 1 / std::sqrt(squares);
  for (float& value : point) value *= inverse;
  return true;
}

}  // namespace pyfic::indexed
