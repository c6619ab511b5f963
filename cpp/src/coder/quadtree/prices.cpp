#include "coder/quadtree/prices.hpp"

#include "codec/syntax/contexts.hpp"

namespace pyfic::coder {
namespace {

/// The guesses count as much as this many symbols.
constexpr float kGuessWeight = 16;
/// More than the bit length of any rank.
constexpr int kLengths = 26;

/// Lengths up to `usual` are as likely as each other, and each further one half as likely.
Odds lengths_up_to(int usual, float weight_of_zero) {
  std::vector<float> weights(kLengths);
  for (int length = 0; length < kLengths; ++length)
    weights[length] = std::ldexp(1.0F, std::min(usual - length, 0));
  weights[0] = weight_of_zero;
  return Odds(std::move(weights));
}

}  // namespace

Odds::Odds(std::vector<float> weights)
    : guesses_(std::move(weights)), bits_(guesses_.size()), counts_(guesses_.size()) {
  const float total = std::accumulate(guesses_.begin(), guesses_.end(), 0.0F);
  for (float& guess : guesses_) guess /= total;
  learn();
}

void Odds::learn(double doubt) {
  const double counted = std::accumulate(counts_.begin(), counts_.end(), 0.0);
  const double guessed = kGuessWeight + doubt * counted;
  for (std::size_t symbol = 0; symbol < bits_.size(); ++symbol) {
    const double bits =
        std::log2((guessed + counted) / (guessed * guesses_[symbol] + counts_[symbol]));
    // Libraries differ in the last digit of a logarithm, and the file must not.
    bits_[symbol] = static_cast<float>(std::round(bits * 256) / 256);
  }
}

double Odds::excess_bits() const {
  Odds taught = *this;
  taught.learn();
  double excess = 0;
  for (std::size_t symbol = 0; symbol < bits_.size(); ++symbol)
    excess += counts_[symbol] * double{bits_[symbol] - taught.bits_[symbol]};
  return excess;
}

Distance::Distance(int count, int guess, int value)
    : length(stream::bit_length(stream::rank_of(count, guess, value))),
      plain_bits(codec::BitCounter::rough_log2(
          static_cast<float>(stream::ranks_of_length(count, length)))) {}

Prices::Prices(const Levels& levels, int isometry_count, int depths, bool has_grid)
    : splits(depths, {Odds({3, 1}), Odds({1, 1}), Odds({1, 3})}),
      is_on_grid(has_grid ? Odds({8, 1}) : Odds({1.0F})) {
  const int offset_bits = stream::bit_length(levels.offset_count() - 1);
  on_levels.scales.fill(Odds(std::vector<float>(levels.scale_count(), 1)));
  on_grid.scales.fill(Odds({1, 1, 1, 1, 2, 2, 2, 2, 16, 16, 16, 16, 16, 4, 2, 1, 1}));
  for (int contrast = 0; contrast < stream::kContrasts; ++contrast) {
    const int usual = contrast * 2 / 3 + 1;
    on_levels.offsets[contrast] = lengths_up_to(usual + offset_bits - 6, 1);
    on_grid.offsets[contrast] = lengths_up_to(usual + 2, 1);
  }
  std::vector<float> poses(isometry_count, 1);
  poses[0] = 8;
  isometries = Odds(std::move(poses));
  rows.fill(lengths_up_to(9, 2));
  for (int kind = 0; kind < stream::kColumnClasses; ++kind)
    columns[kind] = lengths_up_to(std::array{2, 4, 6, 9}[kind], kind == 0 ? 3 : 1);
}

template <class Act>
void Prices::for_each_model(const Act& act) {
  const auto act_on_all = [&](std::span<Odds> models, bool is_of_address) {
    for (Odds& odds : models) act(odds, is_of_address);
  };
  for (auto& models : splits) act_on_all(models, false);
  for (CoefficientPrices* kind : {&on_levels, &on_grid}) {
    act_on_all(kind->scales, false);
    act_on_all(kind->offsets, false);
  }
  act(is_on_grid, false);
  act(isometries, true);
  act_on_all(rows, true);
  act_on_all(columns, true);
}

void Prices::forget_counts() {
  for_each_model([](Odds& odds, bool /*is_of_address*/) { odds.forget_counts(); });
}

double Prices::excess_bits() {
  double excess = 0;
  for_each_model([&](Odds& odds, bool /*is_of_address*/) { excess += odds.excess_bits(); });
  return excess;
}

void Prices::learn(bool is_before_search) {
  for_each_model([&](Odds& odds, bool is_of_address) {
    odds.learn(is_before_search && is_of_address ? 1 : 0);
  });
}

}  // namespace pyfic::coder
