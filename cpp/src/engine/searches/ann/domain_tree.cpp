#include "engine/searches/ann/domain_tree.hpp"

#include "base/memory.hpp"
#include "engine/index/distinct.hpp"

namespace pyfic::ann {
namespace {

/// The byte of a domain that holds the top of its norm.
constexpr int kNormAxis = kKeyBytes + 3;

int panels_for(std::int64_t lanes) {
  return static_cast<int>((lanes + kPanelLanes - 1) / kPanelLanes);
}

}  // namespace

DomainTree::DomainTree(const Job& job, const KeyMaker& keys, const Execution& execution,
                       int first_row, int rows)
    : keys_(keys), grid_(job.domains().grid(keys.shape())), first_row_(first_row) {
  grid_.rows = std::min(grid_.rows, rows);
  require(grid_.size() <= 1U << (32 - kPoseBits),
          "search 'ann' takes up to 2^29 domains; give the pool a larger step or a radius");
  panels_ = std::make_unique_for_overwrite<KeyPanel[]>(panels_for(grid_.size()) + kLeafPanels);
  prefer_huge_pages(panels_.get(), grid_.size() * sizeof(Cuts::Item));
  auto* items = reinterpret_cast<Cuts::Item*>(panels_.get());
  constexpr int kDomainsPerBand = 1 << 15;
  const int band_rows = std::max(kDomainsPerBand / grid_.columns, 1);
  std::vector<std::size_t> kept((grid_.rows + band_rows - 1) / band_rows);
  const auto start_of = [&](std::size_t band) { return items + band * band_rows * grid_.columns; };
  parallel_runs(grid_.rows, band_rows, execution.stage(0, 0.4), [&](int first, int last, Worker&) {
    kept[first / band_rows] = describe_rows(job, first, last, start_of(first / band_rows));
  });
  for (std::size_t band = 0; band < kept.size(); size_ += static_cast<std::int64_t>(kept[band++])) {
    if (items + size_ != start_of(band)) std::copy_n(start_of(band), kept[band], items + size_);
  }
  Cuts::Weights weights{};
  std::fill_n(weights.begin(), kKeyBytes, 1);
  // An octave of the norm then counts as much as a fifth of a direction's unit.
  weights[kNormAxis] = 8;
  cuts_ = Cuts({items, items + size_}, weights, execution.stage(0.4, 0.9));
  std::fill(items + size_, items + std::int64_t{leaf_count()} * kLeafSize, items[size_ - 1]);
  pack_leaves(execution.stage(0.9, 1));
  while (levels_.back().boxes > kPanelLanes) add_box_level();
}

/// Leaves out the repeats, and returns how many domains remain.
std::size_t DomainTree::describe_rows(const Job& job, int first, int last,
                                      Cuts::Item* items) const {
  const DomainPool& domains = job.domains();
  const KeyRecipe recipe = keys_.recipe();
  // With an odd step, every other domain lies in another plane.
  const int planes = 1 + grid_.step % 2;
  std::vector<float> work(kWorkRows * (domains.stride() + kWorkSlack));
  indexed::Repeats repeats(job, keys_.shape());
  Cuts::Item* end = items;
  for (int row = first; row < last; ++row) {
    const int y = (first_row_ + row) * grid_.step;
    Cuts::Item* described = end;
    for (int column = 0; column < std::min(planes, grid_.columns); ++column) {
      const DomainRun run{domains.block(y, column * grid_.step),
                          domains.stride(),
                          (grid_.columns - column + planes - 1) / planes,
                          grid_.step * planes / 2,
                          static_cast<std::uint32_t>(row * grid_.columns + column),
                          planes};
      PYFIC_DISPATCH(describe_run)(recipe, run, work.data(),
                                   reinterpret_cast<std::uint32_t*>(described + column));
    }
    for (int column = 0; column < grid_.columns; ++column, ++described) {
      std::uint64_t halves[2];
      std::uint32_t measures;
      std::memcpy(halves, described->key.data(), kKeyBytes);
      std::memcpy(&measures, &described->key[kKeyBytes], sizeof measures);
      const std::uint64_t digest = halves[0] + std::rotl(halves[1], 4) * 3 + measures;
      if (!repeats.is_spare({y, column * grid_.step}, digest, measures == 0)) *end++ = *described;
    }
  }
  return end - items;
}

void DomainTree::pack_leaves(const Execution& execution) {
  // The levels above take a fifteenth more, and one part-filled panel each.
  boxes_.reserve(panels_for(leaf_count()) * 16 / 15 + 8);
  boxes_.resize(panels_for(leaf_count()));
  levels_ = {{boxes_.data(), leaf_count()}};
  parallel_in_batches(leaf_count(), 256, execution, [&](std::size_t leaf) {
    KeyPanel* panels = &panels_[leaf * kLeafPanels];
    for (KeyPanel& panel : std::span(panels, kLeafPanels)) {
      std::uint32_t by_domain[kPanelLanes][kDomainWords];
      std::uint32_t by_word[kDomainWords][kPanelLanes];
      std::memcpy(by_domain, &panel, sizeof panel);
      for (int lane = 0; lane < kPanelLanes; ++lane) {
        for (int word = 0; word < kDomainWords; ++word) by_word[word][lane] = by_domain[lane][word];
      }
      std::memcpy(&panel, by_word, sizeof panel);
    }
    PYFIC_DISPATCH(box_leaf)(panels, boxes_[leaf / kPanelLanes],
                             static_cast<int>(leaf % kPanelLanes));
  });
}

void DomainTree::add_box_level() {
  const auto [children, count] = levels_.back();
  const std::size_t start = boxes_.size();
  boxes_.resize(start + panels_for(panels_for(count)));
  levels_.push_back({&boxes_[start], panels_for(count)});
  for (int child = 0; child < count; ++child) {
    const BoxPanel& inner = children[child / kPanelLanes];
    BoxPanel& outer = boxes_[start + child / kPanelLanes / kPanelLanes];
    const int from = child % kPanelLanes;
    const int to = child / kPanelLanes % kPanelLanes;
    const auto widen = [&](auto& own, auto other, bool is_low) {
      if (from == 0 || (other < own) == is_low) own = other;
    };
    const auto widen_bytes = [&](std::int32_t& own, std::int32_t other, bool is_low) {
      using Quad = std::array<std::uint8_t, 4>;
      auto bytes = std::bit_cast<Quad>(own);
      for (int k = 0; k < 4; ++k) widen(bytes[k], std::bit_cast<Quad>(other)[k], is_low);
      own = std::bit_cast<std::int32_t>(bytes);
    };
    for (int word = 0; word < kKeyWords; ++word) {
      widen_bytes(outer.low[word].lanes[to], inner.low[word].lanes[from], true);
      widen_bytes(outer.high[word].lanes[to], inner.high[word].lanes[from], false);
    }
    widen(outer.weakest.lanes[to], inner.weakest.lanes[from], true);
    widen(outer.strongest.lanes[to], inner.strongest.lanes[from], false);
  }
}

void DomainTree::descend(const Query& query, Finds& finds) const {
  const TreeArrays arrays{panels_.get(), size_, levels_.data(), static_cast<int>(levels_.size())};
  PYFIC_DISPATCH(descend)(arrays, query, finds);
}

void DomainTree::report(Job& job, const Finds& finds) const {
  job.count("nodes_visited", finds.nodes_visited);
  // Without a rest, a key is the whole block.
  job.count("candidates_scored", keys_.has_rest() ? 0 : finds.keys_compared);
  job.count("coarse_comparisons", keys_.has_rest() ? finds.keys_compared : 0);
}

std::uint64_t DomainTree::admitted(const Matcher& matcher, int variant, std::int64_t leaf,
                                   std::uint64_t lanes) const {
  for (std::uint64_t bits = lanes; bits != 0; bits &= bits - 1) {
    const int lane = std::countr_zero(bits);
    if (!matcher.admits(candidate(variant, place(leaf, lane)))) lanes ^= std::uint64_t{1} << lane;
  }
  return lanes;
}

int DomainTree::home_of(const Query& query) const {
  Cuts::Key key{};
  const std::int8_t* posed = query.keys[keys_.posed_variant(query)];
  for (int k = 0; k < kKeyBytes; ++k) key[k] = static_cast<std::uint8_t>(128 + posed[k]);
  // Maps lower the contrast, so the best domain is usually somewhat stronger than its range.
  const std::int32_t bits = std::bit_cast<std::int32_t>(1.4F * query.norm) - kLeastNormBits;
  key[kNormAxis] = static_cast<std::uint8_t>(std::clamp(bits >> (kNormShift + 8), 0, 255));
  return cuts_.leaf_of(key);
}

}  // namespace pyfic::ann
