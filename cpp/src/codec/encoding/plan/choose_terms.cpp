#include "codec/encoding/plan/choose_terms.hpp"

namespace pyfic::codec {
namespace {

/// No index is worth its price for less than this many steps.
constexpr float kLeastSteps = 0.5F;
constexpr int kMostIndex = 1 << 14;

}  // namespace

const Secants& secants() {
  static const struct Table {
    Secants values{};
    Table() {
      for (unsigned at = 2; at < kRootSide; ++at) {
        const unsigned half = std::bit_floor(at);
        values[at] =
            static_cast<float>(0.5 / std::cos(std::numbers::pi * (at - half + 0.5) / (2 * half)));
      }
    }
  } kTable;
  return kTable.values;
}

float TermChooser::choose(TermModel& model, const Pair& log, float gain, Terms& terms) {
  const auto transform = PYFIC_DISPATCH(transform_columns);
  transform(sums_, 1 << log[kY], 1 << log[kX], log[kY], secants(), half_);
  transform(half_, 1 << log[kX], 1 << log[kY], log[kX], secants(), sums_);
  const float constant = list_wanted(model, log, gain);
  return constant + quantize(model, terms);
}

float TermChooser::list_wanted(const TermModel& model, const Pair& log, float gain) {
  const int width = 1 << log[kX];
  // By symmetry, the table of the transposed shape is by u and then v.
  const float* steps_per_sum = scales_.of_terms({log[kX], log[kY]});
  const auto sum_per_amplitude = static_cast<float>(1 << (log[kY] + log[kX] - 4));
  for (int u = 0; u < model.amplitudes().used[kY]; ++u) {
    for (int v = 0; v < model.amplitudes().used[kX]; ++v) {
      const float norm = u == 0 || v == 0 ? std::numbers::sqrt2_v<float> : 1;
      sums_.rows[u][v] -= norm * sum_per_amplitude *
                          static_cast<float>(model.amplitudes().values[u * kTermStride + v]);
    }
  }
  std::array<float, kRootSide> lost{};
  last_frequency_ = 0;
  for (int u = 0; u < 1 << log[kY]; ++u, steps_per_sum += kRootSide) {
    const int count = u < kMostTerms ? std::min(width, kMostTerms) : 0;
    int end = 0;
    for (int v = 0; v < count; ++v) {
      const float steps = sums_.rows[u][v] * steps_per_sum[v] * gain;
      const float kept = std::abs(steps) < kLeastSteps ? 0 : steps;
      wanted_[u * kTermStride + v] = kept;
      lost[v] += (steps - kept) * (steps - kept);
      end = std::max(end, kept != 0 ? v + 1 : 0);
    }
    if (end > 0) last_frequency_ = std::max(last_frequency_, frequency_of(log, u, end - 1));
    for (int v = count; v < width; ++v) {
      const float steps = sums_.rows[u][v] * steps_per_sum[v] * gain;
      lost[v] += steps * steps;
    }
  }
  return step_cost_ * std::accumulate(lost.begin(), lost.begin() + width, 0.0F);
}

float TermChooser::quantize(TermModel& model, Terms& terms) const {
  BitCounter spent{prices_};
  model.expect();
  // The least cost of ending before the band in hand.
  float best = std::numeric_limits<float>::infinity();
  int done = 0;
  const auto consider_ending = [&](float cost) {
    if (cost >= best) return;
    best = cost;
    terms.bands = done;
  };
  bool may_end = true;
  for (const Band& band : model.bands()) {
    if (may_end) {
      BitCounter ended = spent;
      model.code_more(ended, band, false);
      consider_ending(ended.bits);
      model.code_more(spent, band, true);
    }
    if (band.frequency > last_frequency_) return best;
    for (const int place : band.places) {
      const int context = model.context(band, place);
      const float steps = std::abs(wanted_[place]);
      const float energy = steps * steps * step_cost_;
      float cost = energy + prices_[context][0];
      int chosen = 0;
      const int above = static_cast<int>(std::min(steps + 1 - kLeastSteps, float{kMostIndex}));
      for (int size = above; size > 0 && size >= above - 1; --size) {
        const float miss = steps - static_cast<float>(size);
        BitCounter coded{prices_};
        coded.bits = miss * miss * step_cost_;
        TermModel::code_index(coded, context, size);
        if (coded.bits < cost) {
          cost = coded.bits;
          chosen = size;
        }
        if (miss > 0) break;
      }
      best += energy;
      spent.bits += cost;
      terms.indices[place] = static_cast<std::int16_t>(wanted_[place] < 0 ? -chosen : chosen);
      if (chosen != 0) model.note(place, chosen);
    }
    may_end = model.end_band(band);
    ++done;
  }
  if (may_end) consider_ending(spent.bits);
  return best;
}

}  // namespace pyfic::codec
