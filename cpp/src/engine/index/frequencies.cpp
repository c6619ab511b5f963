#include "engine/index/frequencies.hpp"

#include <algorithm>

#include <xsimd/xsimd.hpp>

#include "base/cosine.hpp"
#include "base/parallel.hpp"

namespace pyfic::indexed {

Frequencies::Frequencies(Shape block, int side)
    : tiles_{(std::min(block.height, side) + 3) / 4, (std::min(block.width, side) + 3) / 4},
      down_(basis(block.height, tiles_.height, 1)),
      across_(basis(block.width, tiles_.width, 0.25)),
      mean_weight_(1 / static_cast<double>(block.area())) {}

std::vector<Frequencies::Cosines> Frequencies::basis(int length, int tiles, double gain) {
  std::vector<Cosines> cosines(static_cast<std::size_t>(length) * tiles);
  for (int frequency = 0; frequency < std::min(4 * tiles, length); ++frequency) {
    for (int i = 0; i < length; ++i) {
      cosines[frequency / 4 * length + i][frequency % 4] =
          static_cast<float>(gain * cosine_basis(length, frequency, i));
    }
  }
  return cosines;
}

void Frequencies::transform(Block block, std::int64_t sum, float* coefficients) const {
  using Line = xsimd::make_sized_batch_t<float, 4>;
  const auto mean = static_cast<float>(static_cast<double>(sum) * mean_weight_);
  float* line_out = coefficients;
  for (int tile_y = 0; tile_y < tiles_.height; ++tile_y) {
    for (int tile_x = 0; tile_x < tiles_.width; ++tile_x) {
      const Cosines* down = &down_[tile_y * block.height];
      const Cosines* across = &across_[tile_x * block.width];
      std::array<Line, 4> lines{Line(0), Line(0), Line(0), Line(0)};
      for (int y = 0; y < block.height; ++y) {
        Line row(0);
        for (int x = 0; x < block.width; ++x) {
          row += Line::load_unaligned(across[x].data()) * (static_cast<float>(block(y, x)) - mean);
        }
        for (int i = 0; i < 4; ++i) lines[i] += row * down[y][i];
      }
      for (const Line& line : lines) {
        line.store_unaligned(line_out);
        line_out += 4;
      }
    }
  }
  coefficients[0] = 0;
}

std::vector<float> Frequencies::transform(const Planes& planes, std::span<const Leaf> leaves,
                                          const Execution& execution) const {
  std::vector<float> coefficients(leaves.size() * size());
  parallel_in_batches(leaves.size(), 1024, execution, [&](std::size_t i) {
    transform(planes.block(leaves[i]), leaves[i].sum, &coefficients[i * size()]);
  });
  return coefficients;
}

}  // namespace pyfic::indexed
