#pragma once

// A leaf's cosine terms: their order, their predictions, their contexts and their symbols.

#include "codec/syntax/borders.hpp"
#include "codec/syntax/cosines.hpp"
#include "codec/syntax/step_table.hpp"

namespace pyfic::codec {

/// A band is the terms of one frequency, counted as the sum of those along both axes.
struct Band {
  /// In 64ths of the highest along one axis.
  int frequency;
  /// 0 to 3. Each group has contexts of its own.
  int group;
  /// 192 over the number of its places.
  int weight;
  std::vector<std::int16_t> places;
};

/// All that the stream says of a leaf's terms.
struct Terms {
  int bands = 0;
  /// By place.
  std::array<std::int16_t, std::size_t{kMostTerms} * kTermStride> indices{};
};

/// Fitted by tools/train_terms.py.
struct TermTables {
  /// By the logs of the sides across and along a border, less 2. In units of 1/256, how much of
  /// each frequency of the border goes to each of the lowest four across it.
  std::int16_t predictions[kTermSides][kTermSides][4][kPredictedTerms];
  /// The same for the mean of the block beyond.
  std::int16_t beyond[kTermSides][kTermSides][4];
  /// A strong frequency along a leaf's border makes the terms of that frequency likely to be large.
  /// This says by how much. Its indices are: whether the leaf is large; 0 for the border's very
  /// frequency and 1 for the two beside it; and the term's frequency across the border.
  std::int16_t echoes[2][2][kPredictedTerms];
  /// An index adds these, times its size, to the expectations from one row above it and two columns
  /// before it. There are three sets: for the inside, the first row and the first column.
  std::int16_t spreads[2][3][4][8];
  /// Those that the contexts start at.
  std::int8_t guesses[kTermContexts];
};
extern const TermTables kTermTables;

/// The state of one leaf at a time, while its terms are coded.
class TermModel {
 public:
  /// Sets the amplitudes to what the borders predict. `guess` is the network's, at their size.
  void start(const Node& node, Borders& borders, const StepTable& steps, int shade, int guess);
  /// Sets the expectations to those before any term.
  void expect();

  [[nodiscard]] const std::vector<Band>& bands() const { return *bands_; }
  [[nodiscard]] const Amplitudes& amplitudes() const { return amplitudes_; }
  [[nodiscard]] std::span<const std::int16_t> border(int axis) const { return borders_[axis]; }
  [[nodiscard]] int step() const { return step_; }
  /// In 32nds of an amplitude's unit.
  [[nodiscard]] int step_of(const Band& band) const {
    return steps_->term_step(step_, band.frequency);
  }

  /// Whether any term is left, asked before the first band and after each that is not all 0.
  template <class Coder>
  PYFIC_INLINE bool code_more(Coder& coder, const Band& band, bool is_more) const {
    const int level = kLevelOf[std::min(activity_, 1023)];
    return coder.guided_bit(kMoreContext + (2 * band.group + is_large_) * kTermLevels + level,
                            is_more);
  }

  /// The first of the contexts for a term's size.
  [[nodiscard]] PYFIC_INLINE int context(const Band& band, int place) const {
    const int level = kLevelOf[std::min(expected_[kMargin + place] >> 2, 1023)];
    return kSizeContext +
           kSizeQuestions *
               (kTermLevels * (2 * band.group + (kKindOf[place] != 0 ? 1 : 0)) + level);
  }

  /// Zero, one, two, or else the excess over one as an Elias gamma code; then the sign.
  template <class Coder>
  PYFIC_INLINE static int code_index(Coder& coder, int context, int index) {
    constexpr int kMaxLength = 13;
    if (!coder.guided_bit(context, index != 0)) return 0;
    int size = 1;
    if (const int excess = std::abs(index) - 1; coder.guided_bit(context + 1, excess > 0)) {
      int length = 0;
      while (length < kMaxLength &&
             coder.guided_bit(context + std::min(2 + length, kSizeQuestions - 1),
                              excess >> (length + 1) != 0))
        ++length;
      while (length-- > 0) size = 2 * size + coder.even_bit(excess >> length & 1);
      ++size;
    }
    return size * (1 - 2 * coder.even_bit(index < 0 ? 1 : 0));
  }

  /// Takes in an index that is not 0.
  PYFIC_INLINE void add(int place, int index, int step) {
    const std::int64_t change = (std::int64_t{index} * step + 16) >> 5;
    std::int16_t& amplitude = amplitudes_.values[place];
    amplitude =
        static_cast<std::int16_t>(std::clamp<std::int64_t>(amplitude + change, -32767, 32767));
    amplitudes_.used[kY] = std::max(amplitudes_.used[kY], place / kTermStride + 1);
    amplitudes_.used[kX] = std::max(amplitudes_.used[kX], place % kTermStride + 1);
    note(place, index);
  }

  /// As add(), for the contexts alone.
  PYFIC_INLINE void note(int place, int index) {
    const auto size = static_cast<std::int16_t>(std::min(std::abs(index), kMostNoted));
    band_sum_ += size;
    const auto& weights = kTermTables.spreads[is_large_][kKindOf[place]];
    for (int row = 0; row < 4; ++row) {
      std::uint16_t* __restrict target = &expected_[kMargin + place + (row - 1) * kTermStride - 2];
      for (int i = 0; i < 8; ++i)
        target[i] = static_cast<std::uint16_t>(target[i] + size * weights[row][i]);
    }
  }

  /// Returns whether the band had an index that is not 0.
  PYFIC_INLINE bool end_band(const Band& band) {
    activity_ = (activity_ * 5 + band_sum_ * band.weight) >> 3;
    total_ += band_sum_;
    return std::exchange(band_sum_, 0) != 0;
  }

  /// Appends the sum of the terms to `details`, and marks the far borders. Returns the mark.
  Mark finish(const Node& node, Borders& borders, std::vector<Sample>& details) const;

 private:
  [[nodiscard]] int count(int axis) const { return std::min(1 << log_[axis], kMostTerms); }

  static constexpr int kMostNoted = 31;
  static constexpr int kMargin = kTermStride + 8;
  static const std::array<std::uint8_t, 1024> kLevelOf;
  static const std::array<std::uint8_t, std::size_t{kMostTerms} * kTermStride> kKindOf;

  Amplitudes amplitudes_{};
  /// By place, about 256 times the size that each index is expected to have.
  std::array<std::uint16_t, kMargin + (kMostTerms + 5) * kTermStride> expected_{};
  /// The spectra of the left border and of the top one.
  std::int16_t borders_[2][kMostTerms]{};
  Pair log_{};
  const std::vector<Band>* bands_ = nullptr;
  const StepTable* steps_ = nullptr;
  int step_ = 0;
  int guess_ = 0;
  int is_large_ = 0;
  /// 64 times the mean size in the last few bands.
  int activity_ = 0;
  int band_sum_ = 0;
  int total_ = 0;
};

/// Leaves the amplitudes in `model`, which must have been started, and what was coded in `terms`.
template <class Coder>
PYFIC_INLINE void code_terms(Coder& coder, TermModel& model, Terms& terms) {
  model.expect();
  int done = 0;
  bool may_end = true;
  for (const Band& band : model.bands()) {
    if (may_end && !model.code_more(coder, band, done < terms.bands)) break;
    const int step = model.step_of(band);
    for (const int place : band.places) {
      const int index =
          TermModel::code_index(coder, model.context(band, place), terms.indices[place]);
      terms.indices[place] = static_cast<std::int16_t>(index);
      if (index != 0) model.add(place, index, step);
    }
    may_end = model.end_band(band);
    ++done;
  }
  terms.bands = done;
}

/// Marks the far sides of a leaf with its own last pixels.
void add_detailed(Borders& borders, const Block& leaf, Mark mark, const Sample* detail);

}  // namespace pyfic::codec
