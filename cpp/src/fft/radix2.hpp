#pragma once

// A two-dimensional radix-2 FFT of real input, written once for any vector of numbers.
//
// Rows come first, a strip of as many as there are lanes at a time, each as a complex transform of
// half its length. The strips are then transposed, and the columns follow. Spectra stay in
// bit-reversed order, which the inverse takes as it is. Several stages share each trip to memory.

#include "fft/butterflies.hpp"
#include "fft/kernels.hpp"

namespace pyfic {

/// Beside what Butterflies needs, `Lanes` gives their number kCount, transpose(Vector*), and
/// kStages, the most stages whose points fit in registers: 2 or 3.
template <class Lanes>
class Radix2 {
 public:
  using Real = typename Lanes::Real;

  Radix2(const Radix2Plan<Real>& plan, Real* work)
      : plan_(plan),
        rows_(plan.rows),
        half_(plan.columns / 2),
        strips_(half_ / kLanes + 1),
        line_(as_complex(work)),
        block_rows_(line_ + (rows_ > half_ ? rows_ : half_) + kLanes) {}

  void forward(View<const Real> block, Real* spectrum) {
    const Index live = transform_rows(block);
    for (Index strip = 0; strip < strips_; ++strip) {
      spread(block_rows_ + strip * padded(live), live, 1, as_complex(spectrum) + strip * rows_, 0,
             rows_);
    }
  }

  /// The inverse transform of conj(block's spectrum) * image_spectrum. Without a block_spectrum it
  /// is made piece by piece, each used while the cache still holds it.
  void correlate(const Operands<Real>& operands) {
    const Index live = operands.block_spectrum == nullptr ? transform_rows(operands.block) : 0;
    Complex* result = as_complex(operands.result);
    const Index wanted = operands.rows.data != nullptr ? operands.rows.height : rows_;
    for (Index strip = 0; strip < strips_; ++strip) {
      invert_columns(operands, strip, live);
      for (Index y = 0; y < wanted; y += kLanes) {
        Complex* target = result + y / kLanes * (half_ + 1) + strip * kLanes;
        strip + 1 < strips_ ? transpose<kLanes>(line_ + y, target)
                            : transpose<1>(line_ + y, target);
      }
    }
    for (Index strip = 0; strip * kLanes < wanted; ++strip) {
      untangle_and_merge(result + strip * (half_ + 1));
      merge(result + strip * (half_ + 1), half_, 4, half_);
      if (operands.sink != nullptr)
        operands.sink->read(strip * 2 * (half_ + 1) * kLanes, 2 * half_ * kLanes);
      if (operands.rows.data != nullptr) write_rows(result + strip * (half_ + 1), strip, operands);
    }
  }

 private:
  using Stages = Butterflies<Lanes>;
  using Complex = typename Stages::Complex;
  using Vector = typename Lanes::Vector;
  using Index = std::ptrdiff_t;
  static constexpr Index kLanes = Lanes::kCount;
  static constexpr int kStages = Lanes::kStages;
  static constexpr int kPoints = 1 << kStages;
  /// This many points and their factors fit the first-level cache with room to spare.
  static constexpr Index kPiece = 64;

  static Complex* as_complex(Real* values) { return reinterpret_cast<Complex*>(values); }
  static const Complex* as_complex(const Real* values) {
    return reinterpret_cast<const Complex*>(values);
  }
  static Index padded(Index rows) { return rows < kLanes ? kLanes : rows; }

  /// The length from which a transform of `length` points starts, if only `used` are not zero.
  [[nodiscard]] Index live_length(Index used, Index length) const {
    Index live = plan_.is_pruned ? 4 : length;
    while (live < used) live *= 2;
    return live;
  }

  /// Points first..last of the forward transform of `live` points followed by zeros, stopping at
  /// blocks of length `stop`, which is less. Splitting a block whose upper half is zero only copies
  /// it, so those stages are skipped, and each block of the live length starts from the input.
  void spread(const Complex* input, Index live, Index stop, Complex* line, Index first,
              Index last) const {
    for (Index length = live; length > stop; input = nullptr) {
      if (kStages == 3 && length >= 8 * stop && length != 16 * stop) {
        length = split_blocks<kStages>(input, length, line, first, last);
      } else if (length >= 4 * stop) {
        length = split_blocks<2>(input, length, line, first, last);
      } else {
        length = split_blocks<1>(input, length, line, first, last);
      }
    }
  }

  /// Works in place if `input` is null. Returns the new blocks' length.
  template <int kCount>
  PYFIC_FLATTEN Index split_blocks(const Complex* input, Index length, Complex* line, Index first,
                                   Index last) const {
    const Index stride = length >> kCount;
    const Real* roots = plan_.reversed_roots;
    for (Index block = static_cast<int>(first) / static_cast<int>(length); first < last;
         ++block, first += length) {
      Complex* target = line + first;
      const Complex* source = input != nullptr ? input : target;
      for (Index i = 0; i < stride; ++i) {
        Complex points[1 << kCount];
        load<1 << kCount>(source + i, stride, points);
        Stages::template split<kCount>(points, roots, block);
        store<1 << kCount>(points, target + i, stride);
      }
    }
    return stride;
  }

  /// Leaves in line_ one strip of the product, transformed back along the columns.
  void invert_columns(const Operands<Real>& operands, Index strip, Index live) {
    const Complex* image = as_complex(operands.image_spectrum) + strip * rows_;
    const Complex* input = block_rows_ + strip * padded(live);
    const Index merged = rows_ < kPiece ? rows_ : kPiece;
    const Index piece = live > merged ? live : merged;
    for (Index first = 0; first < rows_; first += piece) {
      if (live == 0) {
        multiply<false>(as_complex(operands.block_spectrum) + strip * rows_, -1, image, first,
                        first + piece);
      } else if (live == 4) {
        multiply<true>(input, 3, image, first, first + piece);
      } else {
        spread(input, live, 4, line_, first, first + piece);
        multiply<true>(line_, -1, image, first, first + piece);
      }
      for (Index start = first; start < first + piece; start += merged)
        merge(line_ + start, merged, kPoints, merged);
    }
    merge(line_, rows_, merged, rows_);
  }

  /// The last two forward stages if kSplits, the product, and the first stages of the inverse. The
  /// block's point i is block[i & mask].
  template <bool kSplits>
  PYFIC_FLATTEN void multiply(const Complex* block, Index mask, const Complex* image, Index first,
                              Index last) {
    const Radix2Plan<Real> plan = plan_;
    Complex* line = line_;
    for (; first < last; first += kPoints) {
      Complex points[kPoints];
      unroll<kPoints / 4>([&](int four) {
        load<4>(block + ((first + 4 * four) & mask), 1, points + 4 * four);
        if (kSplits)
          Stages::template split<2>(points + 4 * four, plan.reversed_roots, (first >> 2) + four);
      });
      unroll<kPoints>(
          [&](int i) { points[i] = Stages::conjugate_times(points[i], image[first + i]); });
      Stages::template merge<kStages, true>(points, plan.roots);
      store<kPoints>(points, line + first, 1);
    }
  }

  /// The stages of the inverse that join transforms of length `from` into ones of length `to`.
  void merge(Complex* line, Index count, Index from, Index to) const {
    while (from < to) {
      if (kStages == 3 && to >= 8 * from && to != 16 * from) {
        from = merge_blocks<kStages>(line, count, from);
      } else if (to >= 4 * from) {
        from = merge_blocks<2>(line, count, from);
      } else {
        from = merge_blocks<1>(line, count, from);
      }
    }
  }

  /// Returns the new transforms' length.
  template <int kCount>
  PYFIC_FLATTEN Index merge_blocks(Complex* line, Index count, Index from) const {
    const Real* roots = plan_.roots;
    for (Complex* block = line; block < line + count; block += from << kCount) {
      for (Index i = 0; i < from; ++i) {
        Complex points[1 << kCount];
        load<1 << kCount>(block + i, from, points);
        Stages::template merge<kCount>(points, roots, from, i);
        store<1 << kCount>(points, block + i, from);
      }
    }
    return from << kCount;
  }

  /// In bit-reversed order, frequencies k and -k mirror each other within an octave. The zeroth is
  /// paired with Nyquist's, which comes last. This serves the octaves below `end`.
  void untangle(Complex* line, Index end, bool is_forward) const {
    const auto untangle_pair = [&](Index low, Index high) {
      const Complex w = Stages::root(plan_.untangling_roots, low);
      Stages::untangle(line[low], line[high], is_forward ? Complex{w.re, -w.im} : w);
    };
    if (is_forward) line[half_] = line[0];
    untangle_pair(0, half_);
    for (Index octave = 1; octave < end; octave *= 2) {
      for (Index low = octave, high = 2 * octave - 1; low <= high; ++low, --high)
        untangle_pair(low, high);
    }
  }

  /// Untangles a spectrum, and does the first two stages of the inverse on the same trip.
  PYFIC_FLATTEN void untangle_and_merge(Complex* line) const {
    const Radix2Plan<Real> plan = plan_;
    untangle(line, 8, false);
    for (const Index first : {0, 4}) Stages::template merge<2, true>(line + first, plan.roots);
    for (Index octave = 8; octave < half_; octave *= 2) {
      for (Index low = octave, high = 2 * octave - 4; low < high; low += 4, high -= 4) {
        Complex lows[4];
        Complex highs[4];
        load<4>(line + low, 1, lows);
        load<4>(line + high, 1, highs);
        unroll<4>([&](int i) {
          Stages::untangle(lows[i], highs[3 - i], Stages::root(plan.untangling_roots, low + i));
        });
        Stages::template merge<2, true>(lows, plan.roots);
        store<4>(lows, line + low, 1);
        Stages::template merge<2, true>(highs, plan.roots);
        store<4>(highs, line + high, 1);
      }
    }
  }

  template <int kCount>
  static void load(const Complex* source, Index stride, Complex* points) {
    unroll<kCount>([&](int i) { points[i] = {source[i * stride].re, source[i * stride].im}; });
  }
  template <int kCount>
  static void store(const Complex* points, Complex* target, Index stride) {
    unroll<kCount>([&](int i) {
      target[i * stride].re = points[i].re;
      target[i * stride].im = points[i].im;
    });
  }

  /// Transposes the square of kLanes points at `source`, and keeps the first kKept.
  template <int kKept>
  PYFIC_FLATTEN static void transpose(const Complex* source, Complex* target) {
    for (const auto part : {&Complex::re, &Complex::im}) {
      Vector square[kLanes];
      unroll<kLanes>([&](int i) { square[i] = source[i].*part; });
      Lanes::transpose(square);
      unroll<kKept>([&](int i) { target[i].*part = square[i]; });
    }
  }

  PYFIC_FLATTEN static void write_rows(const Complex* results, Index strip,
                                       const Operands<Real>& operands) {
    const View<Real> rows = operands.rows;
    const Vector gain(operands.row_gain);
    for (Index x = 0; x < rows.width; x += kLanes) {
      Vector square[kLanes];
      unroll<kLanes>([&](int i) { square[i] = reinterpret_cast<const Vector*>(results)[x + i]; });
      Lanes::transpose(square);
      unroll<kLanes>([&](int i) {
        auto* target =
            reinterpret_cast<Vector*>(rows.data + (strip * kLanes + i) * rows.stride + x);
        *target = operands.adds_to_rows ? Lanes::fma(square[i], gain, *target) : square[i] * gain;
      });
    }
  }

  /// Transposes the whole squares of kLanes rows from `first` on, and returns the columns done.
  PYFIC_FLATTEN static Index read_squares(const Real* first, View<const Real> block,
                                          Vector* columns) {
    Index x = 0;
    for (; x + kLanes <= block.width; x += kLanes) {
      Vector square[kLanes];
      unroll<kLanes>([&](int i) {
        std::memcpy(static_cast<void*>(&square[i]), first + i * block.stride + x, sizeof(Vector));
      });
      Lanes::transpose(square);
      unroll<kLanes>([&](int i) { columns[x + i] = square[i]; });
    }
    return x;
  }

  /// Fills block_rows_, strip after strip of frequencies, and returns the live length of a column.
  /// When pruning, rows of zeros are not transformed.
  Index transform_rows(View<const Real> block) {
    const Index live_rows = live_length(block.height, rows_);
    const Index live = live_length((block.width + 1) / 2, half_);
    const Complex zero{Vector(0), Vector(0)};
    Complex* input = block_rows_ + strips_ * padded(live_rows);
    auto* columns = reinterpret_cast<Vector*>(input);
    for (Index top = 0; top < live_rows; top += kLanes) {
      const Index done = top + kLanes <= block.height
                             ? read_squares(block.data + top * block.stride, block, columns)
                             : 0;
      for (Index i = done; i < 2 * live; ++i) columns[i] = zero.re;
      Real* samples = reinterpret_cast<Real*>(input);
      for (Index y = top; y < top + kLanes && y < block.height; ++y) {
        const Real* row = block.data + y * block.stride;
        for (Index x = done; x < block.width; ++x) samples[x * kLanes + y - top] = row[x];
      }
      const bool is_skipped = top >= block.height && plan_.is_pruned;
      for (Index i = is_skipped ? 0 : half_; i < half_ + kLanes; ++i) line_[i] = zero;
      if (!is_skipped) {
        spread(input, live, 1, line_, 0, half_);
        untangle(line_, half_, true);
      }
      for (Index strip = 0; strip < strips_; ++strip) {
        transpose<kLanes>(line_ + strip * kLanes, block_rows_ + strip * padded(live_rows) + top);
      }
    }
    return live_rows;
  }

  const Radix2Plan<Real>& plan_;
  Index rows_;
  Index half_;
  Index strips_;
  Complex* line_;
  Complex* block_rows_;
};

}  // namespace pyfic
