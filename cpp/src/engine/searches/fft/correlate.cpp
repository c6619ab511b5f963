#include "pyfic/correlate.hpp"

#include "base/parallel.hpp"
#include "base/require.hpp"
#include "engine/searches/direct/products.hpp"
#include "fft/overlap_save.hpp"

namespace pyfic {
namespace {

using RealView = View<const double>;

/// The products' kernel works on multiples of this many results.
constexpr int kRun = 64;

/// Fills `target` from (top, left) on, with the image repeated.
void repeat(RealView image, int top, int left, View<double> target) {
  for (int y = 0; y < target.height; ++y) {
    const double* row = image.row((top + y) % image.height);
    for (int x = 0, from = left; x < target.width; x += image.width - std::exchange(from, 0))
      std::copy_n(row + from, std::min(target.width - x, image.width - from), &target(y, x));
  }
}

void correlate_by_sums(RealView image, RealView block, bool on_vectors, View<double> result,
                       const Execution& execution) {
  const Shape size{image.height + block.height - 1, image.width + block.width - 1};
  std::vector<double> samples(size.area() + kRun);
  repeat(image, 0, 0, view_of(samples, size));
  std::vector<std::ptrdiff_t> offsets;
  for (std::ptrdiff_t y = 0; y < block.height; ++y) {
    for (int x = 0; x < block.width; ++x) offsets.push_back(y * size.width + x);
  }
  const std::size_t runs = (image.width + kRun - 1) / kRun;
  parallel_for(image.height * runs, execution, [&](std::size_t task, Worker&) {
    const auto y = static_cast<int>(task / runs);
    const auto x = static_cast<int>(task % runs * kRun);
    const int count = std::min(kRun, image.width - x);
    const double* first = &samples[static_cast<std::size_t>(y) * size.width + x];
    std::array<double, kRun> sums{};
    if (on_vectors) {
      PYFIC_DISPATCH(multiply_directly<double>)(
          {first, offsets.data(), block.data, offsets.size(), 1, kRun, sums.data()});
    } else {
      for (int i = 0; i < count; ++i)
        sums[i] =
            inner_product<double>(block.data, block.height, block.width, first + i, size.width);
    }
    std::copy_n(sums.begin(), count, &result(y, x));
  });
}

/// One worker's correlation of tiles, which continue the image periodically.
class TileCorrelator {
 public:
  TileCorrelator(Fft fft, Shape size) : transform_(fft, size), samples_(size.area()) {}

  void run(RealView image, RealView block, const Rect& tile, View<double> result) {
    const auto [height, width] = transform_.size();
    if (block_spectrum_.empty()) transform_.forward(block, block_spectrum_);
    // A tile of one whole period wraps by itself.
    const View<double> samples{samples_.data(), std::min(height, tile.height + block.height - 1),
                               std::min(width, tile.width + block.width - 1), width};
    repeat(image, tile.y, tile.x, samples);
    transform_.forward({samples.data, samples.height, samples.width, width}, spectrum_);
    transform_.correlate_into(block, block_spectrum_, spectrum_,
                              {samples.data, tile.height, tile.width, width}, false);
    for (int y = 0; y < tile.height; ++y)
      std::copy_n(samples.row(y), tile.width, &result(tile.y + y, tile.x));
  }

 private:
  Transform<double> transform_;
  AlignedVector<double> samples_;
  AlignedVector<double> spectrum_;
  AlignedVector<double> block_spectrum_;
};

void correlate_by_fft(RealView image, RealView block, Fft fft, View<double> result,
                      const Execution& execution) {
  const Tiling tiling(frame_of(image), shape_of(block), shape_of(image));
  const auto run = [&](std::size_t task, TileCorrelator& correlator, Worker&) {
    correlator.run(image, block, tiling.tiles[task], result);
  };
  parallel_with<TileCorrelator>(tiling.tiles.size(), 1, execution, run, fft, tiling.size);
}

}  // namespace

void correlate(RealView image, RealView block, std::string_view method, View<double> result,
               const Execution& execution) {
  require(std::min({image.height, image.width, block.height, block.width}) >= 1 &&
              std::max({image.height, image.width, block.height, block.width}) <= (1 << 28),
          "image or block is empty or too large");
  require(shape_of(result) == shape_of(image), "result must have the image's size");
  std::vector<double> storage;
  const RealView folded = fold(shape_of(block), shape_of(image), storage, block);
  if (method == "brute" || method == "direct")
    return correlate_by_sums(image, folded, method == "direct", result, execution);
  require(method == "fft" || method == "radix2" || method == "radix2-pruned",
          "method must be one of brute, direct, fft, radix2, radix2-pruned, not '" +
              std::string(method) + "'");
  correlate_by_fft(image, folded, method == "radix2" ? Fft::kRadix2 : Fft::kRadix2Pruned, result,
                   execution);
}

}  // namespace pyfic
