#include "engine/searches/sieve/index.hpp"

namespace pyfic {
namespace {

constexpr int kLongestReach = 32767;

std::uint32_t doubled(int value) { return static_cast<std::uint16_t>(value) * 0x00010001U; }

/// The most that moving a unit vector by `distance` can turn it. From a quarter on, lengths are too
/// short to normalize, and the answer lets everything pass.
float turn_by(float distance) { return distance < 0.25F ? 1.011F * distance : 2; }

/// Rounds the unit vectors of a description, which are queries `first` on. The loops over the lanes
/// are left to the compiler to vectorize.
void pack_coefficients(const Description& description, int dimensions, int stages, Queries& queries,
                       int first) {
  Lanes rounding{};
  Lanes rounded_energy{};
  const auto quantize = [&](int k) {
    std::array<int, kLeafLanes> bytes;
    bytes.fill(kRangeUnit);
    if (k >= dimensions) return bytes;
    const Lanes coefficients = description.coefficients[k];
    for (int lane = 0; lane < kLeafLanes; ++lane) {
      const float exact = kRangeUnit * coefficients.lanes[lane];
      bytes[lane] = static_cast<int>(exact + (kRangeUnit + 0.5F));
      const auto rounded = static_cast<float>(bytes[lane] - kRangeUnit);
      rounding.lanes[lane] += (exact - rounded) * (exact - rounded);
      rounded_energy.lanes[lane] += rounded * rounded;
    }
    return bytes;
  };
  for (int stage = 0, k = 0; stage < stages; ++stage) {
    for (int pair = 0; pair < kStagePairs; ++pair) {
      const auto low = quantize(k++);
      const auto high = quantize(k++);
      for (int lane = 0; lane < kLeafLanes; ++lane)
        queries.pairs[stage][first + lane][pair] = doubled(low[lane] | high[lane] << 8);
    }
    for (int lane = 0, query = first; lane < kLeafLanes; ++lane, ++query) {
      const float rest = kRangeUnit * description.rests[stage].lanes[lane];
      const float left_out = stage + 1 < stages ? 0 : rest * rest;
      queries.roundings[query][stage] = std::sqrt(rounding.lanes[lane] + left_out) / kRangeUnit;
      queries.rests[stage][query] = doubled(static_cast<int>(rest) + 1);
    }
  }
  for (int lane = 0, query = first; lane < kLeafLanes; ++lane, ++query) {
    queries.lengths[query] = std::max(std::sqrt(rounded_energy.lanes[lane]), 1.0F) / kRangeUnit;
  }
}

void pack_key(const Description& description, Queries& queries, int query) {
  std::array<int, kKeySize> key;
  for (int k = 0; k < kKeySize; ++k)
    key[k] = (static_cast<int>(2 * description.keys[k].lanes[query % kLeafLanes]) + 1) / 2;
  for (int sign = 0; sign < 2; ++sign) {
    const auto byte = [&](int k) { return sign == 1 && k + 1 < kKeySize ? 256 - key[k] : key[k]; };
    for (int k = 0; k < kKeySize; k += 2) {
      queries.keys[query / kLeafLanes][sign][k / 2].lanes[query % kLeafLanes] =
          static_cast<std::int16_t>(byte(k) | byte(k + 1) << 8);
    }
  }
}

// Sets the reaches and floors of a range's queries from its cutoff.
//
// Let x and y be the unit vectors of a range and a winning domain, at an angle a whose cosine is at
// least needed_product / |r|, and let x + e and y + f be their rounded forms.
// - With g the gain needed, |s d| is within sqrt(|r|^2 - g) of |r|, and s is 0 only if g <= 0.
// - x and y are sqrt(2 - 2 cos a) apart.
// - <x, y> = <x + e, y + f> - <e, y + f> - <x, f> <= <x + e, y + f> + |e| (1 + |f|) + |f|.
// - Rounding turns the two by some t in all, so the cosine of the rounded forms is lower than cos a
//   by at most t times the steepest slope on the way, sin(a + t) <= sin a + t. Where the match is
//   close, that is far less than the margin above. Normalizing rounds by under 2 / kCosineUnit.
void follow_cutoff(const SieveIndex& index, Queries& queries, int query) {
  const Cutoff& cutoff = queries.batch->screen_of(query).cutoff;
  const float needed = cutoff.needed_product;
  const float cosine = std::min(needed / std::max(cutoff.norm, 1e-10F), 2.0F) - queries.float_error;
  const float sine = std::sqrt(std::max(1 - cosine * cosine, 0.0F));
  const float reach = 2 * (1 - cosine) * kDomainUnit * kDomainUnit + 1;
  const auto floor = [](float least) {
    return doubled(static_cast<int>(std::max(least, 0.0F)) - 1);
  };
  const auto upper_bits = [](float norm) {
    return static_cast<std::int16_t>(std::bit_cast<std::int32_t>(norm) >> 16);
  };
  // The index's norms err by far less than the 1% allowed here.
  const float most =
      cutoff.norm + std::sqrt(std::max(cutoff.norm * cutoff.norm - cutoff.needed_gain, 0.0F));
  const float least = needed > 0 ? cutoff.needed_gain / std::max(most, 1e-5F) : 0;
  const std::int16_t least_norm =
      upper_bits(0.99F * least / (cutoff.most_steps * cutoff.scale_step));
  const std::int16_t most_norm =
      upper_bits(needed > 0 ? 1.01F * most / cutoff.scale_step : kNoDomain);
  const int per_range = queries.batch->per_range();
  for (int i = query & -per_range; i < (query & -per_range) + per_range; ++i) {
    const int last = index.stage_count - 1;
    for (int stage = 0; stage < last; ++stage) {
      const float moved = index.roundings[stage];
      queries.floors[stage][i] =
          floor((cosine - queries.roundings[i][stage] * (1 + moved) - moved) * kProductUnit);
    }
    const float turn = turn_by(queries.roundings[i][last]) + turn_by(index.roundings[last]);
    const float margin = turn * (needed > 0 ? std::min(sine + turn, 1.0F) : 1) + 3 / kCosineUnit;
    queries.floors[last][i] = floor((cosine - margin) * queries.lengths[i] * kCosineUnit);
    queries.reaches[i / kLeafLanes].lanes[i % kLeafLanes] = static_cast<std::int16_t>(
        needed > 0 ? std::clamp<float>(reach, -1, kLongestReach) : kLongestReach);
    queries.least_norms[i / kLeafLanes].lanes[i % kLeafLanes] = least_norm;
    queries.most_norms[i / kLeafLanes].lanes[i % kLeafLanes] = most_norm;
  }
}

}  // namespace

void make_queries(const SieveIndex& index, Describer& describer, const RangeBatch& batch,
                  Scanner& scanner, Queries& queries) {
  scanner.load(batch);
  queries.batch = &batch;
  queries.scanner = &scanner;
  queries.count = batch.probes();
  queries.float_error = 8 * describer.error();
  for (Row& reaches : queries.reaches) std::ranges::fill(reaches.lanes, -1);
  for (int first = 0; first < queries.count; first += kLeafLanes) {
    const int count = std::min(kLeafLanes, queries.count - first);
    BlockPointers blocks;
    for (int lane = 0; lane < kLeafLanes; ++lane)
      blocks[lane] = scanner.probe(first + std::min(lane, count - 1)).data;
    const Description& description =
        describer(blocks, scanner.probe(0).stride, /*are_domains=*/false);
    pack_coefficients(description, describer.dimensions(), index.stage_count, queries, first);
    for (int lane = 0; lane < count; ++lane) pack_key(description, queries, first + lane);
  }
  for (int query = 0; query < queries.count; query += batch.per_range())
    follow_cutoff(index, queries, query);
}

void offer_own_leaves(const SieveIndex& index, Queries& queries, const Homes& homes,
                      std::span<const std::size_t> ranges) {
  std::array<Comparison, kMostQueries> comparisons;
  for (std::size_t i = 0; i < ranges.size();) {
    const int leaf = homes.leaves[ranges[i]];
    int count = 0;
    for (; i < ranges.size() && homes.leaves[ranges[i]] == leaf; ++i)
      comparisons[count++] = {
          static_cast<std::uint16_t>(i * queries.batch->per_range() + homes.turns[ranges[i]]),
          0xFFFF};
    for (int panel = 0; panel < kLeafLanes / kPanelLanes; ++panel)
      offer_survivors(index, queries, leaf, panel, comparisons.data(), count);
  }
  queries.home = homes.leaves[ranges[ranges.size() / 2]];
}

void offer_survivors(const SieveIndex& index, Queries& queries, int leaf, int panel,
                     Comparison* comparisons, int count) {
  const std::size_t first = static_cast<std::size_t>(leaf) * kLeafLanes + panel * kPanelLanes;
  if (first >= index.corners.size()) return;
  const auto corners =
      std::span(index.corners)
          .subspan(first, std::min<std::size_t>(index.corners.size() - first, kPanelLanes));
  for (int i = 0; corners.size() < kPanelLanes && i < count; ++i)
    comparisons[i].lanes &= first_lanes(corners.size());
  const auto offer = [&](std::span<const Comparison> listed) {
    for (const int query : queries.scanner->offer(corners, listed))
      follow_cutoff(index, queries, query);
  };
  if (index.posed_lanes.empty()) return offer(std::span(comparisons, count));
  // The domain's own pixels are compared with the range under both isometries together.
  std::array<Comparison, kMostQueries + kPoses> turned;
  std::size_t size = 0;
  for (const auto [query, lanes] : std::span(comparisons, count)) {
    for (int pose = 0; pose < queries.batch->per_range(); ++pose) {
      const auto own =
          static_cast<std::uint16_t>(lanes & index.posed_lanes[first / kPanelLanes][pose]);
      turned[size] = {static_cast<std::uint16_t>(after(query, pose)), own};
      size += static_cast<std::size_t>(own != 0);
    }
    if (size >= kMostQueries) offer(std::span(turned).first(std::exchange(size, 0)));
  }
  offer(std::span(turned).first(size));
}

}  // namespace pyfic
