#include "engine/panel/panel.hpp"
#include "engine/screen/gains.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

constexpr int kPanelVectors = kPanelLanes / kFloats;
/// 1024 * 2 * 1020^2 is below 2^31.
constexpr int kRowsPerTotal = 1024;

int rows_of(const Panel& panel) { return panel.height * ((panel.width + 1) / 2); }

/// Sets totals[i], for i below kCount, to the sum over the rows of what add(row, sums) adds to
/// sums[i]. The sum is exact until it is made a float.
template <int kCount, class Add>
void sum_rows(int rows, Floats* totals, const Add& add) {
  Ints sums[kCount];
  const auto sum = [&](int first, int last) {
    unroll<kCount>([&](int i) { sums[i] = Ints(0); });
    const auto add_row = [&](std::ptrdiff_t row) {
      add(row, sums);
      unroll<kCount>([&](int i) { sums[i] = in_register(sums[i]); });
    };
    std::ptrdiff_t row = first;
    for (; row + 8 <= last; row += 8) unroll<8>([&](int i) { add_row(row + i); });
    for (; row < last; ++row) add_row(row);
  };
  if (rows <= kRowsPerTotal) {
    sum(0, rows);
    unroll<kCount>([&](int i) { totals[i] = xsimd::to_float(sums[i]); });
    return;
  }
  std::int64_t wholes[kCount * kFloats] = {};
  for (int first = 0; first < rows; first += kRowsPerTotal) {
    sum(first, rows - first < kRowsPerTotal ? rows : first + kRowsPerTotal);
    std::int32_t pieces[kCount * kFloats];
    unroll<kCount>([&](int i) { sums[i].store_unaligned(pieces + i * kFloats); });
    for (int i = 0; i < kCount * kFloats; ++i) wholes[i] += pieces[i];
  }
  float floats[kCount * kFloats];
  for (int i = 0; i < kCount * kFloats; ++i) floats[i] = static_cast<float>(wholes[i]);
  unroll<kCount>([&](int i) { totals[i] = Floats::load_unaligned(floats + i * kFloats); });
}

/// Transposes squares of four blocks by four pairs.
void copy_pairs(const std::int16_t* const* blocks, std::ptrdiff_t stride, const Panel& panel,
                int vector) {
  const int across = (panel.width + 1) / 2;
  const int height = panel.height;
  PanelRow<std::int32_t>* rows = panel.pairs;
  for (std::ptrdiff_t y = 0; y < height; ++y, rows += across) {
    for (std::ptrdiff_t x = 0; x < across; x += 4) {
      Ints square[4];
      unroll<4>([&](int i) {
        square[i] = load_quarters(blocks + vector * kFloats + i, 4, y * stride + 2 * x);
      });
      unroll<4>([&](int i) {
        if (x + i >= across) return;
        set_vector(rows[x + i], vector,
                   zip_quarters(zip_quarters(square[0], square[2], i >= 2),
                                zip_quarters(square[1], square[3], i >= 2), i % 2 != 0));
      });
    }
  }
}

/// Sets the sample after each odd row to `fill`.
void pad_rows(const Panel& panel, int vector, Ints fill) {
  if (panel.width % 2 == 0) return;
  const int across = (panel.width + 1) / 2;
  for (int row = across - 1; row < rows_of(panel); row += across)
    set_vector(panel.pairs[row], vector,
               (vector_of(panel.pairs[row], vector) & 0xFFFF) | fill << 16);
}

void centre(Panel& panel, int vector) {
  const Ints ones(0x00010001);
  const auto area = static_cast<float>(panel.height) * static_cast<float>(panel.width);
  PanelRow<std::int32_t>* pairs = panel.pairs;
  pad_rows(panel, vector, Ints(0));
  Floats totals[2];
  sum_rows<1>(rows_of(panel), totals, [&](std::ptrdiff_t row, Ints* sums) {
    sums[0] += multiply_pairs(vector_of(pairs[row], vector), ones);
  });
  const Floats means = totals[0] / area;
  const Ints rounded = xsimd::nearbyint_as_int(means);
  const Shorts centres = xsimd::bitwise_cast<std::int16_t>(rounded | rounded << 16);
  pad_rows(panel, vector, rounded);
  sum_rows<2>(rows_of(panel), totals, [&](std::ptrdiff_t row, Ints* sums) {
    const Ints samples = xsimd::bitwise_cast<std::int32_t>(
        xsimd::bitwise_cast<std::int16_t>(vector_of(pairs[row], vector)) - centres);
    set_vector(pairs[row], vector, samples);
    sums[0] += multiply_pairs(samples, ones);
    sums[1] += multiply_pairs(samples, samples);
  });
  // Whole numbers whose mean is f, at most a half, vary by f^2 or more. So what is taken from their
  // squares here, or from a product below, is at most half of the whole, and little cancels.
  const Floats leftovers = totals[0] / area;
  set_vector(panel.leftovers, vector, leftovers);
  set_vector(panel.means, vector, means * 0.25F);
  set_vector(panel.energies, vector,
             (totals[1] - totals[0] * leftovers) * ((1 - kScreenSlack) / 16));
}

/// Products stay in sums of four, and so are 16 <r, d>. With t an eighth of the scale, a gain is
/// t (product - 64 t |d|^2).
class PanelSifter {
 public:
  PanelSifter(const Panel& panel, const Probe* probes, unsigned spared, Comparison* kept,
              PanelRow<float>* products)
      : pairs_(panel.pairs),
        rows_(rows_of(panel)),
        probes_(probes),
        spared_(spared),
        kept_(kept),
        products_(products) {
    const Cutoff& cutoff = *probes->cutoff;
    lowest_ = cutoff.scale_step / 8 *
              (cutoff.has_negative_scales ? -cutoff.most_steps : cutoff.least_steps);
    highest_ = cutoff.scale_step / 8 * cutoff.most_positive_steps;
    unroll<kPanelVectors>([&](int v) {
      leftovers_[v] = vector_of(panel.leftovers, v);
      energies_[v] = vector_of(panel.energies, v) * 64;
      inverses_[v] = 0.5F / (energies_[v] + 1e-20F);
    });
  }

  template <int kProbes>
  void sift(const Comparison* comparisons) {
    const std::int16_t* samples[kProbes];
    unroll<kProbes>([&](int i) { samples[i] = probes_[comparisons[i].probe].samples; });
    Floats totals[kProbes * kPanelVectors];
    sum_rows<kProbes * kPanelVectors>(rows_, totals, [&](std::ptrdiff_t row, Ints* sums) {
      unroll<kProbes>([&](int i) {
        const Ints pair(word_at(samples[i] + 2 * row));
        unroll<kPanelVectors>([&](int v) {
          sums[i * kPanelVectors + v] += multiply_pairs(vector_of(pairs_[row], v), pair);
        });
      });
    });
    unroll<kProbes>([&](int i) {
      keep_survivors(comparisons[i].probe, comparisons[i].lanes, totals + i * kPanelVectors);
    });
  }

  std::size_t count = 0;
  std::int64_t compared = 0;

 private:
  void keep_survivors(std::uint16_t number, unsigned listed, const Floats* totals) {
    const Probe& probe = probes_[number];
    const Floats sum(probe.sum);
    const Floats needed(probe.needed_gain);
    std::uint64_t lanes = spared_;
    unroll<kPanelVectors>([&](int v) {
      const Floats product = totals[v] - leftovers_[v] * sum;
      const Floats t = xsimd::clip(product * inverses_[v], lowest_, highest_);
      lanes |= (t * (product - t * energies_[v]) >= needed).mask() << (v * kFloats);
      set_vector(products_[count], v, product);
    });
    compared += std::popcount(listed);
    lanes &= listed;
    kept_[count].probe = number;
    kept_[count].lanes = static_cast<std::uint16_t>(lanes);
    count += lanes != 0 ? 1 : 0;
  }

  const PanelRow<std::int32_t>* pairs_;
  int rows_;
  const Probe* probes_;
  unsigned spared_;
  Comparison* kept_;
  PanelRow<float>* products_;
  Floats lowest_;
  Floats highest_;
  Floats leftovers_[kPanelVectors];
  Floats energies_[kPanelVectors];
  Floats inverses_[kPanelVectors];
};

}  // namespace

PYFIC_FLATTEN void fill_panel(const std::int16_t* const* blocks, std::ptrdiff_t stride,
                              Panel& panel) {
  for (int vector = 0; vector < kPanelVectors; ++vector) {
    copy_pairs(blocks, stride, panel, vector);
    centre(panel, vector);
  }
}

PYFIC_FLATTEN int sift_panel(Panel& panel, const Probe* probes, const Comparison* comparisons,
                             int count, unsigned spared, Comparison* kept,
                             PanelRow<float>* products) {
  constexpr int kAtOnce = kPanelVectors < 4 ? 4 : 2;
  PanelSifter sifter(panel, probes, spared, kept, products);
  int first = 0;
  for (; first + kAtOnce <= count; first += kAtOnce) sifter.sift<kAtOnce>(comparisons + first);
  for (; first < count; ++first) sifter.sift<1>(comparisons + first);
  panel.compared += sifter.compared;
  return static_cast<int>(sifter.count);
}

PYFIC_FLATTEN int weigh_panel(const Panel& panel, const Probe* probes, Comparison* comparisons,
                              int count, PanelRow<float>* products, std::uint8_t* likeliest) {
  Floats margins[kPanelVectors];
  unroll<kPanelVectors>(
      [&](int v) { margins[v] = xsimd::sqrt(vector_of(panel.energies, v)) * 0x1p-20F; });
  int kept = 0;
  for (int i = 0; i < count; ++i) {
    Comparison comparison = comparisons[i];
    const Cutoff& cutoff = *probes[comparison.probe].cutoff;
    std::uint64_t lanes = 0;
    unroll<kPanelVectors>([&](int v) {
      const Floats gain = Gains(cutoff, vector_of(products[i], v) / 16, margins[v] * cutoff.norm,
                                vector_of(panel.energies, v))
                              .of_maps(vector_of(panel.means, v));
      lanes |= (gain >= cutoff.needed_gain).mask() << (v * kFloats);
      set_vector(products[kept], v, gain);
    });
    comparison.lanes &= static_cast<std::uint16_t>(lanes);
    comparisons[kept] = comparison;
    kept += comparison.lanes != 0 ? 1 : 0;
  }
  static constexpr PanelRow<std::int32_t> kBits{
      {1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768}};
  for (int i = 0; i < kept; ++i) {
    Floats most(-kNoDomain);
    unroll<kPanelVectors>([&](int v) {
      const auto is_out = (vector_of(kBits, v) & Ints(comparisons[i].lanes)) == Ints(0);
      most = xsimd::select(xsimd::batch_bool_cast<float>(is_out), most,
                           xsimd::max(most, vector_of(products[i], v)));
    });
    const float top = xsimd::reduce_max(most);
    std::uint64_t tops = 0;
    unroll<kPanelVectors>(
        [&](int v) { tops |= (vector_of(products[i], v) == top).mask() << (v * kFloats); });
    likeliest[i] = static_cast<std::uint8_t>(std::countr_zero(tops & comparisons[i].lanes));
  }
  return kept;
}

}  // namespace pyfic::PYFIC_ISA
