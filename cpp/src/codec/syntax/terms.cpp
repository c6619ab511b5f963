#include "codec/syntax/terms.hpp"

namespace pyfic::codec {
namespace {

CosineBasis make_basis(int side) {
  const auto value = [side](int k, int i) {
    if (k >= side || i >= side) return 0;
    const double angle = std::numbers::pi * (k == 0 ? 0.25 : k * (i + 0.5) / side);
    return static_cast<int>(std::lround(2048 * std::cos(angle)));
  };
  CosineBasis basis{};
  for (int k = 0; k < kMostTerms; ++k) {
    for (int i = 0; i < side; ++i) {
      if (i % 2 == 0) basis.by_pixel[i / 2][k] = word_of(value(k, i), value(k, i + 1));
      if (k % 2 == 0) basis.by_frequency[k / 2][i] = word_of(value(k, i), value(k + 1, i));
      if (k % 4 < 2 && 2 * i < side)
        basis.by_parity[i][k / 4 * 2 + k % 2] = word_of(value(k, i), value(k + 2, i));
    }
  }
  return basis;
}

std::vector<Band> make_bands(const Pair& log) {
  std::vector<Band> bands(kFrequencies);
  for (int u = 0; u < std::min(1 << log[kY], kMostTerms); ++u) {
    for (int v = u == 0 ? 1 : 0; v < std::min(1 << log[kX], kMostTerms); ++v) {
      const int frequency = frequency_of(log, u, v);
      bands[frequency].frequency = frequency;
      bands[frequency].places.push_back(static_cast<std::int16_t>(u * kTermStride + v));
    }
  }
  std::erase_if(bands, [](const Band& band) { return band.places.empty(); });
  for (Band& band : bands) {
    band.weight = 192 / static_cast<int>(band.places.size());
    band.group = &band == bands.data()  ? 0
                 : band.frequency <= 16 ? 1
                 : band.frequency <= 40 ? 2
                                        : 3;
  }
  return bands;
}

struct Geometry {
  std::array<CosineBasis, kTermSides> bases;
  std::array<std::vector<Band>, kShapes> bands;

  Geometry() {
    for (int log = kLeastMappedLog; log <= kMaxLog; ++log) {
      bases[log - kLeastMappedLog] = make_basis(1 << log);
      for (int other = kLeastMappedLog; other <= kMaxLog; ++other)
        bands[shape_of({log, other})] = make_bands({log, other});
    }
  }
};

const Geometry& geometry() {
  static const Geometry kGeometry;
  return kGeometry;
}

const CosineBasis& basis_of(int log) { return geometry().bases[log - kLeastMappedLog]; }

}  // namespace

constexpr std::array<std::uint8_t, 1024> TermModel::kLevelOf = [] {
  std::array<std::uint8_t, 1024> levels{};
  for (unsigned value = 2; value < levels.size() + 2; ++value) {
    const auto cubed = std::uint64_t{value} * value * value;
    levels[value - 2] =
        static_cast<std::uint8_t>(std::min<int>(std::bit_width(cubed) - 4, kTermLevels - 1));
  }
  return levels;
}();

constexpr std::array<std::uint8_t, std::size_t{kMostTerms} * kTermStride> TermModel::kKindOf = [] {
  std::array<std::uint8_t, std::size_t{kMostTerms} * kTermStride> flags{};
  for (std::size_t k = 0; k < kMostTerms; ++k) flags[k] = 1, flags[k * kTermStride] = 2;
  return flags;
}();

PYFIC_NOINLINE void TermModel::start(const Node& node, Borders& borders, const StepTable& steps,
                                     int shade, int guess) {
  log_ = node.block.log;
  bands_ = &geometry().bands[shape_of(log_)];
  steps_ = &steps;
  step_ = steps.of_shade(shade)[shape_of(log_)].of_terms;
  guess_ = guess;
  is_large_ = node.block.area_log() >= 8 ? 1 : 0;
  const BorderSums sums = borders.before(node.block);
  int totals[2][kPredictedTerms][kPredictedTerms]{};
  for (const int axis : {kY, kX}) {
    std::int16_t* border = borders_[axis];
    PYFIC_DISPATCH(transform_border)(axis == kY ? sums.left : sums.top, log_[axis], node.mean,
                                     basis_of(log_[axis]), border);
    const int beyond = (static_cast<int>(node.beyond_means[1 - axis]) - node.mean) >> kMeanShift;
    const int across = log_[1 - axis] - kLeastMappedLog;
    const int along = log_[axis] - kLeastMappedLog;
    for (int depth = 0; depth < 4; ++depth) {
      for (int k = 0; k < kPredictedTerms; ++k)
        totals[axis][depth][k] = kTermTables.predictions[across][along][depth][k] * border[k];
      totals[axis][depth][0] += kTermTables.beyond[across][along][depth] * beyond;
    }
    amplitudes_.used[axis] = std::min(count(axis), kPredictedTerms);
  }
  std::fill_n(amplitudes_.values, count(kY) * kTermStride, 0);
  for (int u = 0; u < amplitudes_.used[kY]; ++u) {
    for (int v = 0; v < kPredictedTerms; ++v) {
      amplitudes_.values[u * kTermStride + v] = static_cast<std::int16_t>(
          std::clamp((totals[kX][u][v] + totals[kY][v][u] + 128) >> 8, -32767, 32767));
    }
  }
}

PYFIC_NOINLINE void TermModel::expect() {
  const int inverse_step = (1 << 25) / std::max(step_, 512);
  std::int16_t sizes[2][kMostTerms + 2]{};
  for (const int axis : {kY, kX}) {
    for (int k = 0; k < count(axis); ++k)
      sizes[axis][k + 1] = static_cast<std::int16_t>(
          std::min(std::abs(borders_[axis][k]) * inverse_step >> 16, 255));
  }
  const auto echo = [&, &echoes = kTermTables.echoes[is_large_]](int axis, int k, int depth) {
    const std::int16_t* near = &sizes[axis][k];
    return static_cast<std::uint16_t>(
        static_cast<std::uint16_t>(near[1] * echoes[0][depth] +
                                   (near[0] + near[2]) * echoes[1][depth]) >>
        4);
  };
  for (int u = 0; u < count(kY); ++u) {
    std::uint16_t* __restrict row = &expected_[kMargin + u * kTermStride];
    if (u < kPredictedTerms) {
      for (int v = 0; v < kMostTerms; ++v) row[v] = echo(kX, v, u);
    } else {
      std::fill_n(row, kMostTerms, 0);
    }
    for (int v = 0; v < kPredictedTerms; ++v) row[v] += echo(kY, u, v);
  }
  activity_ = scaled_step(64, 5 * guess_);
  band_sum_ = total_ = 0;
}

PYFIC_NOINLINE Mark TermModel::finish(const Node& node, Borders& borders,
                                      std::vector<Sample>& details) const {
  const Block& leaf = node.block;
  const std::size_t start = details.size();
  details.resize(start + leaf.detail_size());
  PYFIC_DISPATCH(sum_cosines)(amplitudes_, leaf.side(kY), leaf.side(kX), basis_of(log_[kY]),
                              basis_of(log_[kX]), &details[start], leaf.detail_stride());
  const unsigned density = 64U * total_ >> leaf.area_log();
  const Mark mark = mark_of(node.mean, log_, 3, std::min<int>(std::bit_width(density), 8));
  add_detailed(borders, leaf, mark, &details[start]);
  return mark;
}

PYFIC_NOINLINE void add_detailed(Borders& borders, const Block& leaf, Mark mark,
                                 const Sample* detail) {
  const BorderSums sums = borders.before(leaf);
  const int mean = static_cast<int>(mark.means >> 32);
  const auto extend_by = [&](Mark* line, int count, const Sample* pixels, std::ptrdiff_t stride) {
    for (int i = 0; i < count; ++i) {
      const auto value = static_cast<std::uint64_t>(
          std::clamp(mean + pixels[i * stride] * (1 << kMeanShift), 0, kMaxMean));
      extend<1>(line + i, 1, {2 * value | value << 32, mark.traits});
    }
  };
  const auto [y, x, height, width] = leaf.box();
  extend_by(sums.moved(0, width).left, height, detail + width - 1, leaf.detail_stride());
  extend_by(sums.moved(height, 0).top, width, detail + (height - 1) * leaf.detail_stride(), 1);
}

}  // namespace pyfic::codec
