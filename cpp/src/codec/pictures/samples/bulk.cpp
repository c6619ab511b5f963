#include "codec/pictures/samples/samples.hpp"

namespace pyfic::codec {
namespace {

struct Bin {
  int value;
  std::int64_t count;
};
/// In rising order of value, and none empty.
using Bins = std::vector<Bin>;

/// At most one sample in this many is trimmed from each end.
constexpr int kRarity = 100;
/// How many frequent values may each be a mark for missing data.
constexpr std::size_t kMostSentinels = 4;
/// Outliers are costly, so they must narrow the range by this factor.
constexpr double kLeastNarrowing = 1.3;

std::int64_t total_of(const Bins& bins) {
  std::int64_t total = 0;
  for (const Bin& bin : bins) total += bin.count;
  return total;
}

/// The values between the tails, and half as far again on each side.
Extent fences_of(const Bins& bins) {
  const std::int64_t tail = total_of(bins) / kRarity;
  const auto past_tail = [&](auto bin) {
    for (std::int64_t seen = bin->count; seen <= tail; seen += bin->count) ++bin;
    return bin->value;
  };
  const Extent core{past_tail(bins.begin()), past_tail(bins.rbegin())};
  const int margin = core.span() / 2 + 2;
  return {core.low - margin, core.high + margin};
}

bool covers(const Extent& extent, int value) { return value >= extent.low && value <= extent.high; }

/// Drops the frequent values that lie far from all the others.
void drop_sentinels(Bins& bins) {
  Bins frequent(std::min(kMostSentinels, bins.size() - 1));
  std::ranges::partial_sort_copy(bins, frequent, std::greater(), &Bin::count, &Bin::count);
  const std::int64_t total = total_of(bins);
  std::erase_if(frequent, [&](const Bin& bin) { return bin.count * kRarity < total; });
  const auto is_frequent = [&](const Bin& bin) {
    return !frequent.empty() && bin.count >= frequent.back().count;
  };
  Bins rest = bins;
  std::erase_if(rest, is_frequent);
  // Where a few values are nearly all there is, they are the data.
  if (rest.empty() || total_of(rest) * kRarity < total) return;
  const Extent fences = fences_of(rest);
  std::erase_if(bins,
                [&](const Bin& bin) { return is_frequent(bin) && !covers(fences, bin.value); });
}

}  // namespace

Extents extents_of(const std::uint16_t* samples, const Layout& layout,
                   std::span<const int> reserved, bool keeps_hidden) {
  const int colours = Header{layout}.colours();
  std::vector<std::int64_t> counts(1 << 16);
  const std::size_t pixels = static_cast<std::size_t>(layout.height) * layout.width;
  for (std::size_t pixel = 0; pixel < pixels; ++pixel, samples += layout.channels) {
    if (!keeps_hidden && colours < layout.channels && samples[colours] == 0) continue;
    for (int channel = 0; channel < colours; ++channel) ++counts[samples[channel]];
  }
  Bins bins;
  for (int value = 0; value < std::ssize(counts); ++value)
    if (counts[value] > 0) bins.push_back({value, counts[value]});
  const auto extent = [&] {
    return bins.empty() ? Extent{} : Extent{bins.front().value, bins.back().value};
  };
  const Extent whole = extent();
  std::erase_if(bins, [&](const Bin& bin) { return std::ranges::count(reserved, bin.value) > 0; });
  const Extent valid = extent();
  if (bins.empty()) return {whole, valid, valid};
  drop_sentinels(bins);
  const Extent fences = fences_of(bins);
  std::erase_if(bins, [&](const Bin& bin) { return !covers(fences, bin.value); });
  return {whole, valid, valid.span() > kLeastNarrowing * extent().span() ? extent() : valid};
}

}  // namespace pyfic::codec
